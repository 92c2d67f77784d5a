package dataset

import (
	"cmp"
	"math"
	"slices"
)

// This file is the one way to hold out rows.

const (
	// Parts is how many a table is cut into.
	Parts = 5
	// MostHeld is the most rows in a part. A larger table is cut into more parts.
	MostHeld = 6000
	// smallTable is the number of rows up to which one part is too few to judge by.
	smallTable = 2500
	// fewGroups is likewise for the groups of one part, in a middling table.
	fewGroups, middlingTable = 30, 10000
)

// A Fold is the places of the rows that are held out, and of the others. Both are in random order, so the first few are a sample.
type Fold struct {
	Training, Held []int
	// Rest has any that can be neither: with times, those that come after the training rows and are not
	// held out, and the early rows of held-out groups.
	Rest []int
}

// Folds returns a fold for each part of a small table, and one for a large table. With times, the first fold has the latest rows.
// It returns none if there are too few rows, groups or times.
func (l Labels) Folds(seed uint64) (folds []Fold) {
	n := l.Len()
	parts := max(Parts, (n+MostHeld-1)/MostHeld)
	switch {
	case n < Parts:
	case l.Times != nil:
		folds = l.latest(seed)
	default:
		count := 1
		if n <= smallTable || l.Groups != nil && n <= middlingTable && len(l.members(seed)) < Parts*fewGroups {
			count = Parts
		}
		for part := range count {
			folds = append(folds, l.Fold(part, parts, seed))
		}
	}
	if folds = slices.DeleteFunc(folds, func(f Fold) bool { return f.Held == nil || len(f.Training) < 2 }); len(folds) == 0 {
		return nil
	}
	return folds
}

// Fold cuts the rows at random into parts that share each class evenly, and holds out one part. It cuts no group.
func (l Labels) Fold(part, parts int, seed uint64) Fold {
	of := l.dealRows(parts, seed)
	groups := l.members(seed)
	if groups != nil && 10*len(groups) < 9*l.Len() {
		of = l.dealGroups(groups, parts)
	}
	for _, rows := range groups { // If few rows are in groups, they just follow their first.
		for _, i := range rows {
			of[i] = of[rows[0]]
		}
	}
	return l.split(seed, func(i int) bool { return of[i] != part }, func(i int) bool { return of[i] == part })
}

// dealRows returns the part of each row.
func (l Labels) dealRows(parts int, seed uint64) []int {
	byClass, of := Shuffled(l.Len(), seed), make([]int, l.Len())
	if l.Class != nil {
		slices.SortStableFunc(byClass, func(a, b int) int { return l.Class[a] - l.Class[b] })
	}
	for place, i := range byClass {
		of[i] = place % parts
	}
	return of
}

func (l Labels) split(seed uint64, trains, isHeld func(row int) bool) (f Fold) {
	for _, i := range Shuffled(l.Len(), seed) {
		switch {
		case isHeld(i):
			f.Held = append(f.Held, i)
		case trains(i):
			f.Training = append(f.Training, i)
		default:
			f.Rest = append(f.Rest, i)
		}
	}
	return f
}

// members returns the rows of each group. The groups are in random order, whatever their sizes.
func (l Labels) members(seed uint64) (shuffled [][]int) {
	var groups [][]int
	places := map[int]int{}
	for i, group := range l.Groups {
		if _, seen := places[group]; !seen {
			places[group], groups = len(groups), append(groups, nil)
		}
		groups[places[group]] = append(groups[places[group]], i)
	}
	for _, g := range Shuffled(len(groups), seed) {
		shuffled = append(shuffled, groups[g])
	}
	return shuffled
}

// dealGroups is dealRows for whole groups. A group goes to the part that is shortest of its classes, and
// otherwise of rows. Those that are large beside a part go first, so that small ones can even the parts out.
func (l Labels) dealGroups(groups [][]int, parts int) []int {
	of := make([]int, l.Len())
	large := func(rows []int) int { return 8 * parts * len(rows) / l.Len() }
	slices.SortStableFunc(groups, func(a, b []int) int { return large(b) - large(a) })
	counts, sizes, has := l.Counts(), make([]int, parts), make([][]float64, parts)
	for part := range has {
		has[part] = make([]float64, len(counts))
	}
	for _, rows := range groups {
		best, least := 0, math.Inf(1)
		for part := range parts {
			crowding := 0.0
			for k := 0; k < len(rows) && counts != nil; k++ {
				crowding += has[part][l.Class[rows[k]]] / float64(counts[l.Class[rows[k]]])
			}
			if cmp.Or(cmp.Compare(crowding, least), sizes[part]-sizes[best]) < 0 {
				best, least = part, crowding
			}
		}
		for _, i := range rows {
			of[i], sizes[best] = best, sizes[best]+1
			if counts != nil {
				has[best][l.Class[i]]++
			}
		}
	}
	return of
}

// latest holds out the last part, and trains on the rows before it. One stretch of time may be an easy one, so up to a middling
// table it does the same for the two parts before that. A part of a large table keeps its length in time, and is sampled.
func (l Labels) latest(seed uint64) (folds []Fold) {
	const most = 3
	until := math.Inf(1)
	for part := 0; part == 0 || part < most && l.Len() <= middlingTable; part++ {
		from := l.cutBefore(until, float64(part+1)/Parts)
		f := l.between(from, until, seed)
		if len(f.Held) > MostHeld {
			f.Held, f.Rest = f.Held[:MostHeld:MostHeld], append(f.Rest, f.Held[MostHeld:]...)
		}
		folds, until = append(folds, f), from
	}
	return folds
}

// Stretches cuts rows with times into up to so many runs of about as many rows, and returns the run of each.
func (l Labels) Stretches(count int) []int {
	sorted, stretches := slices.Sorted(slices.Values(l.Times)), make([]int, l.Len())
	for i, time := range l.Times {
		earlier, _ := slices.BinarySearch(sorted, time)
		stretches[i] = earlier * count / len(sorted)
	}
	return stretches
}

// cutBefore returns the time, before some other, from which on the rows are nearest to a share of all. It is never the first time.
func (l Labels) cutBefore(until, share float64) (cut float64) {
	times := slices.Sorted(slices.Values(slices.DeleteFunc(slices.Clone(l.Times), math.IsNaN)))
	cut, miss := until, math.Inf(1)
	for i := 1; i < len(times) && times[i] < until; i++ {
		if off := math.Abs(math.Log(float64(len(times)-i) / float64(len(times)) / share)); times[i] > times[i-1] && off < miss {
			cut, miss = times[i], off
		}
	}
	return cut
}

// between holds out the rows from one time up to another, and trains on the earlier ones. With groups, it holds out only
// those that have no earlier rows, and as many more as cost a fifth of all rows.
func (l Labels) between(from, until float64, seed uint64) Fold {
	isEarly := func(i int) bool { return !(l.Times[i] >= from) }
	isWithin := func(i int) bool { return from <= l.Times[i] && l.Times[i] < until }
	if l.Groups == nil {
		return l.split(seed, isEarly, isWithin)
	}
	held, budget, found := make([]bool, l.Len()), l.Len()/Parts, false
	for _, rows := range l.members(seed) {
		early := len(rows) - len(slices.DeleteFunc(slices.Clone(rows), isEarly))
		if slices.ContainsFunc(rows, isWithin) && (early <= max(budget, 0) || !found) {
			budget, found = budget-early, true
			for _, i := range rows {
				held[i] = true
			}
		}
	}
	return l.split(seed, func(i int) bool { return !held[i] && isEarly(i) }, func(i int) bool { return held[i] && isWithin(i) })
}

// Held returns the held-out rows of one fold after another.
func Held(folds []Fold) (index []int) {
	for _, f := range folds {
		index = append(index, f.Held...)
	}
	return index
}

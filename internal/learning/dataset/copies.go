package dataset

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// This file tells copies of a row, which a join or oversampling makes, from rows that are equal by chance.
//
// A table of a few categories has each combination many times, and so will new rows. To hold out all rows of a
// combination would ask the model for what it never has to do. So equal rows are copies only if their cells are
// too rare to have met by chance, and if the labels of such rows agree, as those of separate observations would not.

// Copies returns the [Labels.Groups] and [Labels.Repeats] that keep them together, or nil if there are none.
// columns are those that have made the inputs, if any.
func Copies(s Set, columns []prepare.Column) (groups []int, repeats []bool, err error) {
	sets, err := equalRows(s.Rows)
	if !slices.ContainsFunc(sets, func(rows []int) bool { return len(rows) > 1 }) || err != nil {
		return nil, nil, err
	}
	if sets, err = unlikely(s.Rows, sets, columns); err != nil || !s.agreeWithin(sets) {
		return nil, nil, err
	}
	groups, repeats = make([]int, s.Len()), make([]bool, s.Len())
	for i := range groups {
		groups[i] = i
	}
	for _, rows := range sets {
		for _, i := range rows[1:] {
			groups[i], repeats[i] = rows[0], true
		}
	}
	return groups, repeats, nil
}

// Copies returns how many rows are copies of earlier ones.
func (l Labels) Copies() (n int) {
	for _, repeats := range l.Repeats {
		if repeats {
			n++
		}
	}
	return n
}

// HasCopies reports whether enough rows are copies to mislead a model.
func (l Labels) HasCopies() bool { return l.Copies() > l.Len()/100 }

// Recurs reports whether so many rows are copies that new rows will often be copies too.
func (l Labels) Recurs() bool { return l.Copies() > l.Len()/20 }

// eachCell passes on the place of each input that a row stores, and a hash of that with its value.
func eachCell(row data.Row, use func(input int, hash uint64)) {
	for k, v := range row.Value {
		if row.Index != nil {
			k = int(row.Index[k])
		}
		use(k, mix(math.Float64bits(v+0)^mix(uint64(k))))
	}
}

func mix(x uint64) uint64 {
	high, low := bits.Mul64(x^0x9e3779b97f4a7c15, bits.RotateLeft64(x, 32)^0xbf58476d1ce4e5b9)
	return (high ^ low ^ x) * 0x94d049bb133111eb
}

// equalRows returns the places of each different row.
func equalRows(rows Rows) (sets [][]int, err error) {
	read, places := rows.Reader(), map[uint64]int{}
	for i := range rows.Len() {
		row, err := read(i)
		if err != nil {
			return nil, err
		}
		var sum uint64
		eachCell(row, func(_ int, hash uint64) { sum += hash })
		if _, seen := places[sum]; !seen {
			places[sum], sets = len(sets), append(sets, nil)
		}
		sets[places[sum]] = append(sets[places[sum]], i)
	}
	return sets, nil
}

// unlikely returns the sets of several rows that independent columns would seldom give.
func unlikely(rows Rows, sets [][]int, columns []prepare.Column) (found [][]int, err error) {
	const fewSets, mostSampled = 50, 5000
	f, err := countCells(rows, sets, columns)
	if err != nil {
		return nil, err
	}
	// Where far more rows are equal than chance makes, each set needs less to show. But a few different rows may be all that there are.
	var equal, byChance float64
	sample := evenly(len(sets), mostSampled)
	for _, k := range sample {
		_, amongRows := f.expected(sets[k])
		size := float64(len(sets[k]))
		equal, byChance = equal+size*(size-1), byChance+size*amongRows
	}
	seldom, largest := 0.05, rows.Len()/Parts
	if len(sets) >= fewSets && equal > 3*byChance {
		seldom = 0.5
	}
	if rows.Len() <= smallTable { // A larger set could not be held out without filling the one fold of a large table.
		largest = rows.Len() / 2
	}
	for _, set := range sets {
		if len(set) == 1 || len(set) > largest {
			continue
		}
		if amongSets, amongRows := f.expected(set); max(amongSets, amongRows/float64(len(set))) < seldom {
			found = append(found, set)
		}
	}
	return found, f.err
}

// frequencies counts the rows and the sets of equal rows that have each cell, by its hash. A collision makes a cell look a little commoner.
type frequencies struct {
	counts     []struct{ rows, sets int32 }
	rows, sets float64
	values     map[int]int // how many different ones each input has
	isCategory []bool      // by input

	read func(int) (data.Row, error)
	err  error // the first of a read
}

const hashBits = 22

func countCells(rows Rows, sets [][]int, columns []prepare.Column) (*frequencies, error) {
	f := &frequencies{rows: float64(rows.Len()), sets: float64(len(sets)), values: map[int]int{}, read: rows.Reader()}
	f.counts = make([]struct{ rows, sets int32 }, 1<<hashBits)
	for _, c := range columns {
		f.isCategory = append(f.isCategory, slices.Repeat([]bool{c.Categories != nil}, c.Inputs())...)
	}
	for _, set := range sets {
		row, err := f.read(set[0])
		if err != nil {
			return nil, err
		}
		eachCell(row, func(input int, hash uint64) {
			c := &f.counts[hash>>(64-hashBits)]
			c.rows, c.sets = c.rows+int32(len(set)), c.sets+1
			if c.sets == 1 {
				f.values[input]++
			}
		})
	}
	return f, nil
}

// expected returns how often chance would give the row of a set: among the different rows, and among the other rows by what those show.
func (f *frequencies) expected(set []int) (amongSets, amongRows float64) {
	row, err := f.read(set[0])
	f.err = cmp.Or(f.err, err)
	others := f.rows - float64(len(set))
	amongSets, amongRows = f.sets, others
	eachCell(row, func(input int, hash uint64) {
		c, least := f.counts[hash>>(64-hashBits)], 0.0
		if input < len(f.isCategory) && f.isCategory[input] || f.values[input] <= 2 {
			least = 0.25 // Categories often imply each other, as a city does its country.
		}
		amongSets *= min(1, max(least, float64(c.sets)/f.sets))
		amongRows *= min(1, max(least, float64(int(c.rows)-len(set))/others))
	})
	return amongSets, amongRows
}

// agreeWithin reports whether the rows of some sets have the label of their first, at least half as often as chance leaves room for.
func (l Labels) agreeWithin(sets [][]int) bool {
	var rows, agreeing float64
	for _, set := range sets {
		for _, i := range set[1:] {
			differs := l.Class != nil && l.Class[i] != l.Class[set[0]] || slices.ContainsFunc(l.Values, func(y []float64) bool { return y[i] != y[set[0]] })
			if rows++; !differs {
				agreeing++
			}
		}
	}
	return rows > 0 && agreeing/rows >= (1+l.agreement())/2
}

// agreement returns the chance that two rows have the same label, or the same first one. Counts that are mostly 0 often do.
func (l Labels) agreement() float64 {
	var labels []float64
	for _, class := range l.Class {
		labels = append(labels, float64(class))
	}
	if labels == nil {
		labels = slices.Clone(l.Values[0])
	}
	slices.Sort(labels)
	pairs, run := 0.0, 0.0
	for i, label := range labels {
		if i == 0 || label != labels[i-1] {
			run = 0
		}
		pairs, run = pairs+2*run+1, run+1
	}
	return pairs / float64(len(labels)) / float64(len(labels))
}

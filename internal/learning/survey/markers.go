package survey

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// This file finds the columns that may say which rows belong together, or when each was recorded.

// A Marker is such a column, with the groups or the times that it gives the rows.
type Marker struct {
	Column
	Groups []int
	Times  []float64
}

// Markers returns the likeliest few of either sort. It looks at columns that are left out too, so call it before [Table.LeaveOut].
func (t *Table) Markers() (times, groups []Marker) {
	const mostColumns, most = 300, 3 // A wider table is one of measurements.
	if t.Sparse || len(t.Columns) > mostColumns {
		return nil, nil
	}
	near := sync.OnceValue(t.nearestRows)
	for column, c := range t.Columns {
		if c.Why == prepare.Constant || c.Why == prepare.FreeText || c.Plain.Words {
			continue
		}
		if m := (Marker{Column: c, Times: t.timesOf(column)}); m.Times != nil {
			times = append(times, m)
		} else if m.Groups = t.groupsOf(column, near); m.Groups != nil {
			groups = append(groups, m)
		}
	}
	first := func(markers []Marker, is func(Marker) bool) []Marker {
		slices.SortStableFunc(markers, func(a, b Marker) int { return cmp.Compare(count(is(b)), count(is(a))) })
		return markers[:min(len(markers), most)]
	}
	return first(times, func(m Marker) bool { return m.Plain.IsText() }), first(groups, func(m Marker) bool { return namesGroups(m.Plain.Name) })
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

// texts and numbers return the first so many cells of a column.
func (t *Table) texts(column, rows int) []string {
	texts, view := make([]string, rows), cells{t, column, nil}
	for i := range texts {
		texts[i] = view.Text(i)
	}
	return texts
}

func (t *Table) numbers(column, rows int) []float64 {
	numbers, view := make([]float64, rows), cells{t, column, nil}
	for i := range numbers {
		numbers[i] = view.Number(i)
	}
	return numbers
}

// momentName matches a name that is a time and nothing else, unlike lead_time or year_built.
var momentName = regexp.MustCompile(`(?i)^(t|time|day|week|month|quarter|year|period|step)([ _.]?(num|number|no|index|idx|id))?$|(^|\PL)(date|datetime|timestamp|ts)($|\PL)|_at$`)

// timesOf returns nil unless a column has dates, or numbers that are named for a time and do not go round as months and hours do.
func (t *Table) timesOf(column int) []float64 {
	const fewest, longestCycle = 4, 60
	c, view := t.Columns[column], cells{t, column, nil}
	isDate := false
	for i := 0; i < min(t.Len(), 50) && !isDate; i++ {
		isDate = slices.ContainsFunc(spelling.DateOrders, func(order string) bool { return !math.IsNaN(spelling.Days(view.Text(i), order)) })
	}
	if r := c.Plain.Range; c.Plain.Date != "" && r != nil && r[0] > -1 && r[1] < 2 { // They are times of day, which go round.
		return nil
	}
	var times []float64
	if isDate {
		times, _, _ = spelling.ReadDates(t.texts(column, t.Len()), c.Plain.Date)
	}
	if r := c.Plain.Range; times == nil && r != nil && !c.Plain.IsText() && (prepare.IsTimeName(c.Plain.Name) || momentName.MatchString(c.Plain.Name)) {
		numbers := t.numbers(column, t.Len())
		with, against := steps(numbers)
		if len(against) <= len(with)/50 || momentName.MatchString(c.Plain.Name) && r[1] > longestCycle {
			times = numbers
		}
	}
	for _, i := range prepare.Strays(times) {
		times[i] = math.NaN()
	}
	known := slices.DeleteFunc(slices.Sorted(slices.Values(times)), math.IsNaN)
	if 2*len(known) < t.Len() || len(slices.Compact(known)) < fewest {
		return nil
	}
	return times
}

var groupName = regexp.MustCompile(`(?i)^(patient|subject|participant|person|user|customer|client|account|household|session|device|speaker|author|student|group)s?$`)

func namesGroups(name string) bool { return spelling.IsIDName(name) || groupName.MatchString(name) }

// groupsOf returns nil unless a column has many texts or whole numbers that recur, and something says that they are not just categories:
// its name, that equal cells stand together in the file, or that a row is most like the others of its group.
func (t *Table) groupsOf(column int, near func() neighbours) []int {
	const fewest, fewestNumbers = 8, 30
	c, n := t.Columns[column], min(t.Len(), mostNear)
	isID := c.Why == prepare.AnID || namesGroups(c.Plain.Name)
	if isID { // Its cells may recur only far apart.
		n = t.Len()
	}
	if c.Plain.Range != nil && slices.ContainsFunc(t.numbers(column, n), func(x float64) bool { return math.Abs(x-math.Round(x)) > 0 }) {
		return nil
	}
	groups, sizes, runs := dataset.GroupsOf(t.texts(column, n)), make([]float64, n), 0
	for i, group := range groups {
		sizes[group]++
		runs += count(i == 0 || group != groups[i-1])
	}
	distinct := floats.Count(func(size float64) bool { return size > 0 }, sizes)
	byChance := floats.Dot(sizes, sizes) / float64(n) / float64(n) // that two rows are of one group
	switch {
	case distinct < fewest || 10*distinct > 9*n || byChance > 0.15:
	case !isID && c.Plain.Range != nil && distinct < fewestNumbers: // Rows that are alike also share a coarse measurement.
	case isID || 10*runs <= 11*distinct || near().shareWithin(column, groups) > (1+byChance)/2:
		return dataset.GroupsOf(t.texts(column, t.Len()))
	}
	return nil
}

// mostNear is how many rows at the start of a file show whether a column marks groups.
const mostNear = 20000

// neighbours has the inputs of the rows, to find the nearest to each of a few.
type neighbours struct {
	rows   []int
	inputs [][]float64
	starts []int // of each column's inputs, and then their end
	// distances has the squared one from each of the first rows to all.
	distances [][]float64
}

// nearestRows takes a stretch of a large file, and not a sample, which would seldom have two rows of one group.
func (t *Table) nearestRows() (n neighbours) {
	const mostQueries, mostNumbers = 100, 1 << 21
	entries := t.Standardised()
	for c := range len(entries) + 1 {
		n.starts = append(n.starts, prepare.Inputs(entries[:c]))
	}
	read := t.Prepared(entries).Reader()
	n.rows = dataset.Shuffled(min(t.Len(), mostNear, mostNumbers/max(1, prepare.Inputs(entries))), 0)
	for _, i := range n.rows {
		row, _ := read(i) // The table is in memory.
		n.inputs = append(n.inputs, slices.Clone(row.Value))
	}
	for _, x := range n.inputs[:min(len(n.inputs), mostQueries)] {
		distances := make([]float64, len(n.inputs))
		for k, y := range n.inputs {
			distances[k] = squaredDistance(x, y)
		}
		n.distances = append(n.distances, distances)
	}
	return n
}

func squaredDistance(x, y []float64) (sum float64) {
	for i, v := range x {
		sum += (v - y[i]) * (v - y[i])
	}
	return sum
}

// shareWithin returns how often the row that is nearest by the other columns is of the same group.
func (n neighbours) shareWithin(column int, groups []int) float64 {
	from, to, within := n.starts[column], n.starts[column+1], 0
	for q, distances := range n.distances {
		nearest, least := q, math.Inf(1)
		for k, d := range distances {
			if d -= squaredDistance(n.inputs[q][from:to], n.inputs[k][from:to]); d < least && k != q {
				nearest, least = k, d
			}
		}
		within += count(groups[n.rows[nearest]] == groups[n.rows[q]])
	}
	return float64(within) / float64(len(n.distances))
}

// MarkClocks leaves out the columns of numbers that rise or fall with some times, and say nothing else.
// They would leave their range as time goes on. A column that was asked for stays.
func (t *Table) MarkClocks(times []float64) {
	const mostRows = 5000
	for column := range t.Columns {
		c := &t.Columns[column]
		if c.Why != "" || c.Asked != prepare.Unasked || c.Plain.Range == nil {
			continue
		}
		var x, when []float64
		for i := 0; i < len(times); i += 1 + len(times)/mostRows {
			if v := t.Number(i, column); !math.IsNaN(v + times[i]) {
				x, when = append(x, v), append(when, times[i])
			}
		}
		if len(x) > 2 && math.Abs(stat.Correlation(ranks(x), ranks(when), nil)) > 0.999 {
			c.Why, c.Plain = prepare.TheTime, prepare.Numbers.Unused(c.Plain.Name)
		}
	}
}

// ranks returns how many of some numbers lie below each.
func ranks(numbers []float64) []float64 {
	sorted, all := slices.Sorted(slices.Values(numbers)), make([]float64, len(numbers))
	for i, x := range numbers {
		below, _ := slices.BinarySearch(sorted, x)
		all[i] = float64(below)
	}
	return all
}

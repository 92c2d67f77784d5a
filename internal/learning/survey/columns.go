package survey

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/parallel"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// A Column is one of a table, with what [Table.Judge] has found in it.
type Column struct {
	// Plain standardises it, or lists its categories.
	Plain prepare.Column
	// Why says why it is left out, if it is.
	Why string
	// Quantiles are some distinct numbers of the column, from its least to its greatest.
	Quantiles []float64
	// Ranks has the share of its numbers that lie below each of those.
	Ranks []float64
	// Common has its categories in order, with more than Plain has room for.
	Common []string
	// Coarse says that float32 would blur its numbers.
	Coarse bool

	at, number int // in a row, and among the columns of the file from 1
	texts      *dictionary
	doubt      string // a warning
	asked      request
	rareRows   int  // whose texts are too rare to be categories
	counts     bool // it is taken for an id only because it counts the rows
}

func (t *Table) newColumn(at int, texts []dictionary) Column {
	c := Column{at: at, number: at + 1}
	if t.Numbers != nil {
		c.number = t.Numbers[at]
	}
	if t.Contents.Columns != nil {
		c.Plain.Name = t.Contents.Columns[at]
	}
	if texts != nil {
		c.texts = &texts[at]
	}
	return c
}

// String returns its name, or else its number.
func (c Column) String() string { return cmp.Or(c.Plain.Name, fmt.Sprint("column ", c.number)) }

// A request is how the user has asked for a column.
type request int

const (
	unasked request = iota
	asInput
	asCategories
)

// Judge tells what each column is. If picked is set, the user has asked for every column, and none is taken for an id.
func (t *Table) Judge(picked bool) error {
	errs := make([]error, len(t.Columns))
	parallel.For(len(t.Columns), func(c int) {
		switch {
		case slices.Contains(t.Categorical, c):
			t.Columns[c].asked = asCategories
		case picked:
			t.Columns[c].asked = asInput
		}
		errs[c] = t.judge(c)
	})
	shareRoom(t.Columns)
	for _, c := range t.Columns {
		if c.doubt != "" {
			t.warnf("%s", c.doubt)
		}
	}
	return cmp.Or(errs...)
}

// LeaveOut removes the columns that nothing can be learnt from, and returns them. Some stay as unused ones: a constant,
// and any that only its place tells from a kept column, as it has the same name or none has a name.
func (t *Table) LeaveOut() (leftOut []Column, err error) {
	kept := map[string]bool{}
	for _, c := range t.Columns {
		if c.Why != "" {
			leftOut = append(leftOut, c)
		} else {
			kept[c.Plain.Name] = true
		}
	}
	if len(kept) == 0 {
		return nil, fmt.Errorf("%s: no column is left to learn from: %s", t.Source, strings.Join(Account(leftOut), "; "))
	}
	t.Columns = slices.DeleteFunc(t.Columns, func(c Column) bool { return c.Why != "" && c.Why != constant && !kept[c.Plain.Name] })
	for i, c := range t.Columns {
		if c.Why == anID { // It was measured, in case it carried a trend.
			t.Columns[i].Plain, t.Columns[i].Coarse = prepare.Column{Name: c.Plain.Name, Unused: true}, false
		}
	}
	return leftOut, nil
}

// The reasons to leave a column out.
const (
	constant = "constant"
	anID     = "looks like an id"
	freeText = "looks like free text"
)

// fewValues is how many a column may have, and be categories although most are numbers, as in 1, 2, 3+.
const fewValues = 32

func (t *Table) judge(column int) error {
	c := &t.Columns[column]
	numbers := make([]float64, 0, t.Len())
	var words, infinite []int // their rows
	for i := range t.rows {
		switch x := t.Number(i, column); {
		case math.IsInf(x, 0):
			infinite = append(infinite, i)
		case !math.IsNaN(x):
			numbers = append(numbers, x)
		case !data.IsGap(t.Text(i, column)):
			words = append(words, i)
		}
	}
	if words == nil && c.asked < asCategories {
		c.judgeNumbers(numbers, t.Len(), c.asked == asInput || t.Sparse || len(t.Columns) == 1)
		if infinite != nil && !c.Plain.Unused {
			c.Plain.InfiniteGap = true
			c.doubt = fmt.Sprintf("the infinite numbers of %.40q count as gaps: %d, from row %d on.", c, len(infinite), t.rows[infinite[0]].Line)
		}
		return nil
	}

	spellings := map[string]int{}
	for i := range t.rows {
		spellings[t.Text(i, column)]++
	}
	if c.asked < asCategories {
		if err := t.checkWords(column, words, len(numbers), len(spellings)); err != nil {
			return err
		}
	}
	c.judgeTexts(spellings)
	if i := slices.IndexFunc(c.Common, func(text string) bool { return !utf8.ValidString(text) }); i >= 0 {
		return fmt.Errorf("%s: column %d: %s", t.Source, c.number, data.NotUnicode(c.Common[i]))
	}
	c.doubt = cmp.Or(c.doubtOfSpellings(spellings), c.doubt)
	return nil
}

// checkWords refuses a column whose words, which are in the given rows, are amounts or slips among numbers.
func (t *Table) checkWords(column int, words []int, numbers, distinct int) error {
	c, amounts := &t.Columns[column], 0
	for _, i := range words[:min(len(words), 100)] {
		if data.Unit(t.Text(i, column)) != "" {
			amounts++
		}
	}
	word := t.Text(words[0], column)
	place := fmt.Sprintf("row %d, column %d: %.40q in %.40q", t.rows[words[0]].Line, c.number, word, c)
	switch few, rare := distinct <= fewValues, 10*len(words) <= numbers; {
	case 2*amounts > min(len(words), 100) && !few:
		return fmt.Errorf("%s: %s is not a number, as it has %q in it: save plain numbers, or leave the column out with -drop", t.Source, place, data.Unit(word))
	case strings.HasPrefix(word, "#") && 10*distinct > 9*t.Len(): // Some ids are written as #1042.
	case rare && few && 3*distinct <= t.Len():
		c.doubt = place + " is not a number, so the column is taken for categories: mend the cell if it is a slip."
	case rare:
		return fmt.Errorf("%s: %s is not a number, as the others are: mend it or empty it, or name the column with -categories or -drop", t.Source, place)
	}
	return nil
}

// judgeNumbers takes those of a column of so many rows, in the order of the file.
func (c *Column) judgeNumbers(numbers []float64, rows int, wanted bool) {
	counting := len(numbers) == rows && rows >= 20
	for i := 1; i < len(numbers) && counting; i++ {
		counting = numbers[i] > numbers[i-1]
	}
	sorted := slices.Sorted(slices.Values(numbers))
	distinct := len(slices.Compact(numbers[:copy(numbers, sorted)]))
	gaps, n := rows-len(sorted), len(sorted)
	if n == 0 || distinct == 1 && gaps == 0 {
		c.Why, c.Plain.Unused = constant, true
		return
	}
	if whole := !slices.ContainsFunc(sorted, func(x float64) bool { return x != math.Round(x) }); whole && !wanted && n >= 10 {
		// Numbers that count the rows are all different, and have few holes between them.
		numbering := distinct == rows && n >= 20 && (sorted[n-1]-sorted[0] < 1.5*float64(n) || counting && sorted[n-1]-sorted[0] < 10*float64(n))
		named := data.IsIDName(c.Plain.Name) && 2*distinct > n
		if numbering || named {
			c.Why, c.Plain.Unused, c.counts = anID, true, !named || numbering && isTimeName(c.Plain.Name)
		}
	}
	largest, mean, deviation := measure(sorted)
	c.Coarse = IsCoarse(sorted)
	c.Plain.Scale = Rounded(cmp.Or(deviation*largest, 1), 4)
	c.Plain.Center = roundedBeside(mean*largest, c.Plain.Scale)
	if gaps > 0 {
		c.Plain.Gap, c.Plain.Flag = new(sorted[n/2]), 1
	}
	c.Quantiles, c.Ranks = quantiles(sorted)
}

// measure returns the largest magnitude of some numbers, and their mean and deviation as shares of it,
// since their squares may be beyond the range. Numbers that are all equal get a deviation of 1.
func measure(numbers []float64) (largest, mean, deviation float64) {
	least, most := slices.Min(numbers), slices.Max(numbers)
	largest = max(-least, most)
	shares := make([]float64, len(numbers))
	for i, x := range numbers {
		shares[i] = x / cmp.Or(largest, 1)
	}
	mean, deviation = stat.PopMeanStdDev(shares, nil)
	if least == most {
		deviation = 1
	}
	return largest, mean, deviation
}

// IsCoarse reports whether float32 would blur some numbers, which are finite and at least one.
func IsCoarse(numbers []float64) bool {
	largest, _, deviation := measure(numbers)
	return deviation < 1e-4 || largest > 1e30 || 0 < largest && largest < 1e-30
}

// levels are the ranks of the quantiles. The tails have some of their own, as they may be long.
var levels = []float64{0, 0.02, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.98, 1}

// quantiles lets no number count for more than a tenth of the rows, so that a column of mostly zeros still has several.
func quantiles(sorted []float64) (values, ranks []float64) {
	n, most := len(sorted), len(sorted)/10+1
	var capped []float64
	for i, x := range sorted {
		if i < most || sorted[i-most] != x {
			capped = append(capped, x)
		}
	}
	spread := sorted[n-1]/2 - sorted[0]/2
	for _, level := range levels {
		x := capped[int(level*float64(len(capped)-1))]
		below, _ := slices.BinarySearch(sorted, x)
		notAbove, _ := slices.BinarySearch(sorted, math.Nextafter(x, math.Inf(1)))
		// A segment that float32 could not resolve would make a model depend on rounding.
		if last := len(values) - 1; last < 0 || x-values[last] > 1e-4*min(math.Abs(x), spread) {
			values, ranks = append(values, x), append(ranks, float64(below+notAbove)/2/float64(n))
		}
	}
	return values, ranks
}

// Rounded returns x with so many significant digits.
func Rounded(x float64, digits int) float64 {
	r, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	return r
}

// roundedBeside rounds x to about a thousandth of a scale.
func roundedBeside(x, scale float64) float64 {
	if math.Abs(x) < scale/1000 {
		return 0
	}
	return Rounded(x, min(17, 4+int(math.Floor(math.Log10(math.Abs(x)))-math.Floor(math.Log10(scale)))))
}

// Account returns a line for each reason that columns were left out. It advises no flag that was given already.
func Account(leftOut []Column) (lines []string) {
	for _, why := range []string{anID, freeText, constant} {
		var names []string
		least := asCategories
		for _, c := range leftOut {
			if c.Why == why {
				names, least = append(names, fmt.Sprintf("%.40q", c.String())), min(least, c.asked)
			}
		}
		if names == nil {
			continue
		}
		lines = append(lines, fmt.Sprintf("left out %s (%s)%s", inBrief(names), why, advice(why, least)))
	}
	return lines
}

// inBrief lists the first few items, and counts the rest.
func inBrief(items []string) string {
	const most = 8
	if len(items) > most {
		return fmt.Sprintf("%s, and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}

// advice returns the end of a line of [Account].
func advice(why string, asked request) string {
	const noText = "; sketchgen cannot learn from it, and copies none of it into a spec"
	switch {
	case why == constant:
		return ""
	case why == freeText && asked < asCategories:
		return noText + "; if its texts are categories, give -categories"
	case why == freeText:
		return noText
	case asked == unasked:
		return "; -columns or -categories keeps a column"
	}
	return "; none of its texts comes often enough to be a category"
}

// CheckWhole refuses gaps and texts in a table that is taken as it is.
func (t *Table) CheckWhole() error {
	for _, r := range t.rows {
		if k := slices.IndexFunc(r.Value, func(x float64) bool { return x-x != 0 }); k >= 0 {
			return fmt.Errorf("%s: row %d: it has a gap, a text or an infinite number, but %d columns are too many to prepare: fill it in, or pick fewer with -columns",
				t.Source, r.Line, t.Width)
		}
	}
	return nil
}

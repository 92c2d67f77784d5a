package prepare

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/spelling"
)

// This file finds the scale and the quantiles of a column of numbers.

// Recognise implements [Kind].
func (numbers) Recognise(c *Profile, cells Cells) (bool, error) {
	if c.Asked == AsCategories {
		return false, nil
	}
	finite := make([]float64, 0, cells.Len())
	var infinite []int // their rows
	for i := range cells.Len() {
		switch x := cells.Number(i); {
		case math.IsInf(x, 0):
			infinite = append(infinite, i)
		case !math.IsNaN(x):
			finite = append(finite, x)
		case !spelling.IsGap(cells.Text(i)):
			return false, nil
		}
	}
	if !c.takeUnit() {
		return false, nil
	}
	c.describeNumbers(c.tame(finite, cells), cells.Len())
	if c.Plain.Range != nil {
		c.Plain.Typical = new(spelled(c.median))
	}
	if infinite != nil && !c.Plain.Unused {
		c.Plain.InfiniteGap = true
		c.Doubt = fmt.Sprintf("the infinite numbers of %.40q count as gaps: %d, from row %d on.", c, len(infinite), cells.Line(infinite[0]))
	}
	return true, nil
}

// describeNumbers takes the finite numbers of a column of so many rows, in the order of the file.
func (c *Profile) describeNumbers(numbers []float64, rows int) {
	counting := len(numbers) == rows && rows >= 20
	for i := 1; i < len(numbers) && counting; i++ {
		counting = numbers[i] > numbers[i-1]
	}
	sorted := slices.Sorted(slices.Values(numbers))
	distinct := len(slices.Compact(numbers[:copy(numbers, sorted)]))
	gaps, n := rows-len(sorted), len(sorted)
	if n == 0 || distinct == 1 && gaps == 0 {
		c.Why, c.Plain = Constant, Numbers.Unused(c.Plain.Name)
		return
	}
	whole := !slices.ContainsFunc(sorted, func(x float64) bool { return x != math.Round(x) })
	if whole && c.Asked == Unasked && !c.Needed && n >= 10 {
		// Numbers that count the rows are all different, and have few holes between them.
		numbering := distinct == rows && n >= 20 && (sorted[n-1]-sorted[0] < 1.5*float64(n) || counting && sorted[n-1]-sorted[0] < 10*float64(n))
		named := spelling.IsIDName(c.Plain.Name) && 2*distinct > n
		if numbering || named {
			c.Why, c.Plain.Unused, c.Counts = AnID, true, !named || numbering && IsTimeName(c.Plain.Name)
		}
	}
	largest, mean, deviation := measure(sorted)
	c.Coarse = IsCoarse(sorted)
	c.Plain.Scale = Rounded(cmp.Or(deviation*largest, 1), 4)
	c.Plain.Center = roundedBeside(mean*largest, c.Plain.Scale)
	c.Plain.Range, c.median = &[2]float64{sorted[0], sorted[n-1]}, sorted[n/2]
	if gaps > 0 {
		c.Plain.Gap, c.Plain.Flag = new(c.median), 1
	}
	if c.Asked != AsTime { // A curve would not go on as it had.
		c.Quantiles, c.Ranks = quantiles(sorted)
	}
}

// Widen adds a tenth of its width to each end of a column's range, so that a regression follows a number a little beyond
// all that it has seen. A range that ends at 0 or before it stays on that side.
func (c *Profile) Widen() {
	r := c.Plain.Range
	if r == nil || len(c.Quantiles) < 3 {
		return
	}
	margin := r[1]/10 - r[0]/10
	least, most := roundedBeside(r[0]-margin, 100*margin), roundedBeside(r[1]+margin, 100*margin)
	if r[0] >= 0 {
		least = max(least, 0)
	} else if r[1] <= 0 {
		most = min(most, 0)
	}
	if least-least == 0 && most-most == 0 {
		c.Plain.Range = &[2]float64{min(least, r[0]), max(most, r[1])}
	}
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

var (
	timeWord = regexp.MustCompile(`(?i)(^|\PL)(t|time|timestamp|step|period|epoch|date|(sec|second|minute|hour|day|week|month|quarter|year)s?)($|\PL)`)
	hump     = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
)

// IsTimeName reports whether a name, such as day or weekNumber, says that each row is a moment.
func IsTimeName(name string) bool { return timeWord.MatchString(hump.ReplaceAllString(name, "$1 $2")) }

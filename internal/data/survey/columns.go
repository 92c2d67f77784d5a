package survey

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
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

// Judge tells what each column is. categories lists some that hold categories, whatever they look like.
// If picked is set, the user has asked for every column, and none is taken for an id.
func (t *Table) Judge(categories string, picked bool) (leftOut []Column, err error) {
	forced, err := t.find(categories)
	if err != nil {
		return nil, fmt.Errorf("%s: -categories: %w", t.Source, err)
	}
	errs := make([]error, len(t.Columns))
	parallel.For(len(t.Columns), func(c int) { errs[c] = t.judge(c, slices.Contains(forced, c), picked || len(t.Columns) == 1) })
	if err := cmp.Or(errs...); err != nil {
		return nil, err
	}
	for _, c := range t.Columns {
		if c.doubt != "" {
			t.Warnings = append(t.Warnings, c.doubt)
		}
		if c.Why != "" {
			leftOut = append(leftOut, c)
		}
	}
	if len(leftOut) == len(t.Columns) {
		return nil, fmt.Errorf("%s: no column is left to learn from, as each is constant or looks like an id or free text: "+
			"name those to keep with -columns", t.Source)
	}
	if t.Contents.Columns != nil { // Columns without names go by their order, so all must stay.
		t.Columns = slices.DeleteFunc(t.Columns, func(c Column) bool { return c.Why != "" && c.Why != constant })
	}
	return leftOut, nil
}

// find returns the columns of a list of names and numbers.
func (t *Table) find(list string) (found []int, err error) {
	for item := range strings.SplitSeq(list, ",") {
		item = strings.TrimSpace(item)
		c := slices.IndexFunc(t.Columns, func(c Column) bool { return data.Fold(c.Plain.Name) == data.Fold(item) })
		if number, err := strconv.Atoi(item); c < 0 && err == nil {
			c = slices.IndexFunc(t.Columns, func(c Column) bool { return c.number == number })
		}
		switch {
		case item == "":
		case c < 0:
			return nil, fmt.Errorf("no input is named or numbered %q: give names from the header, or numbers from 1", item)
		default:
			found = append(found, c)
		}
	}
	return found, nil
}

// The reasons to leave a column out.
const (
	constant = "constant"
	anID     = "looks like an id"
	freeText = "looks like an id or free text"
)

const (
	// fewValues is how many a column may have, and be categories although most are numbers, as in 1, 2, 3+.
	fewValues = 32
	// These are how many of the commonest a column keeps, as inputs and at all. The others count as unseen.
	mostInputs, mostCategories = 128, 2000
)

func (t *Table) judge(column int, forced, picked bool) error {
	c := &t.Columns[column]
	numbers, words, amounts, firstWord := make([]float64, 0, t.Len()), 0, 0, -1
	for i := range t.rows {
		if x := t.Number(i, column); !math.IsNaN(x) {
			numbers = append(numbers, x)
		} else if text := t.Text(i, column); !data.IsGap(text) {
			if words++; firstWord < 0 {
				firstWord = i
			}
			if words <= 100 && data.Unit(text) != "" {
				amounts++
			}
		}
	}
	if words == 0 && !forced {
		c.judgeNumbers(numbers, t.Len(), picked || t.Sparse)
		return nil
	}

	counts := map[string]int{}
	for i := range t.rows {
		counts[t.Text(i, column)]++
	}
	few := len(counts) <= fewValues && counts[unlisted] == 0
	if !forced {
		word := t.Text(firstWord, column)
		place := fmt.Sprintf("%s: row %d, column %d: %.40q in %.40q", t.Source, t.rows[firstWord].Line, c.number, word, c.String())
		switch rare := 10*words <= len(numbers); {
		case 2*amounts > min(words, 100) && !few:
			return fmt.Errorf("%s is not a number, as it has %q in it: save plain numbers, or leave the column out with -drop", place, data.Unit(word))
		case rare && few && 3*len(counts) <= t.Len():
			c.doubt = place + " is not a number, so the column is taken for categories: mend the cell if it is a slip."
		case rare:
			return fmt.Errorf("%s is not a number, as the others are: mend it or empty it, or name the column with -categories or -drop", place)
		}
	}
	c.judgeTexts(counts, words+len(numbers), forced || picked)
	if i := slices.IndexFunc(c.Common, func(text string) bool { return !utf8.ValidString(text) }); i >= 0 {
		return fmt.Errorf("%s: column %d: %s", t.Source, c.number, data.NotUnicode(c.Common[i]))
	}
	if a, b := lookalikes(c.Common); a != b {
		c.doubt = fmt.Sprintf("%s: the categories %+.40q and %+.40q of %.40q differ only in case, spacing or Unicode form: spell them alike if they are one.",
			t.Source, a, b, c.String())
	}
	return nil
}

// lookalikes returns the first two texts that may be spellings of one, or else two empty ones.
func lookalikes(texts []string) (a, b string) {
	seen := map[string]string{}
	for _, text := range texts {
		if first, found := seen[data.Fold(text)]; found {
			return first, text
		}
		seen[data.Fold(text)] = text
	}
	return "", ""
}

// judgeTexts takes the rows of each text, and how many cells are filled.
func (c *Column) judgeTexts(counts map[string]int, filled int, wanted bool) {
	all := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	single, length := counts[unlisted], 0
	for _, text := range all {
		if length += len(strings.Fields(text)); counts[text] == 1 {
			single++
		}
	}
	many := len(all) > fewValues
	switch {
	case len(all) == 1:
		c.Why = constant
	case !wanted && (2*single > filled && filled >= 10 || many && length > 5*len(all) || many && 2*len(all) > filled):
		c.Why = freeText
	}
	// In a column of many, a category of one or two rows teaches nothing.
	all = slices.DeleteFunc(all, func(text string) bool { return text == unlisted || many && counts[text] < 3 && !wanted })
	if c.Why == "" && len(all) == 0 {
		c.Why = freeText
	}
	if c.Plain.Unused = c.Why != ""; c.Why != freeText && len(all) > 0 {
		c.Plain.Categories = slices.Sorted(slices.Values(all[:min(len(all), mostInputs)]))
		c.Common = slices.Sorted(slices.Values(all[:min(len(all), mostCategories)]))
	}
}

// idName matches id, user_id, userId, ID 2 and the like, but not paid.
var idName = regexp.MustCompile(`(?i:(^|[^\pL])(id|uuid|index|idx|key|row|rownames|no|nr)($|[^\pL]))|\p{Ll}I[dD]$`)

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
		if numbering || idName.MatchString(c.Plain.Name) && 2*distinct > n {
			c.Why, c.Plain.Unused = anID, true
			return
		}
	}
	largest := max(-sorted[0], sorted[n-1])
	for i, x := range sorted { // Their squares may be beyond the range.
		numbers[i] = x / cmp.Or(largest, 1)
	}
	mean, deviation := stat.PopMeanStdDev(numbers, nil)
	if distinct == 1 {
		deviation = 1
	}
	c.Coarse = deviation < 1e-4 || largest > 1e30 || 0 < largest && largest < 1e-30
	c.Plain.Scale = Rounded(cmp.Or(deviation*largest, 1), 4)
	c.Plain.Center = roundedBeside(mean*largest, c.Plain.Scale)
	if gaps > 0 {
		c.Plain.Gap, c.Plain.Flag = new(sorted[n/2]), 1
	}
	c.Quantiles, c.Ranks = quantiles(sorted)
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

// Account returns a line for each reason that columns were left out.
func Account(leftOut []Column) (lines []string) {
	const mostNamed = 8
	for _, why := range []string{anID, freeText, constant} {
		var names []string
		for _, c := range leftOut {
			if c.Why == why {
				names = append(names, fmt.Sprintf("%.40q", c.String()))
			}
		}
		if len(names) > mostNamed {
			names = append(names[:mostNamed], fmt.Sprintf("and %d more", len(names)-mostNamed))
		}
		switch line := fmt.Sprintf("left out %s (%s)", strings.Join(names, ", "), why); {
		case names == nil:
		case why == constant:
			lines = append(lines, line)
		default:
			lines = append(lines, line+"; -columns or -categories keeps a column")
		}
	}
	return lines
}

// CheckWhole refuses gaps and texts in a table that is taken as it is.
func (t *Table) CheckWhole() error {
	for _, r := range t.rows {
		if k := slices.IndexFunc(r.Value, math.IsNaN); k >= 0 {
			return fmt.Errorf("%s: row %d: it has a gap or a text, but %d columns are too many to prepare: fill it in, or pick fewer with -columns",
				t.Source, r.Line, t.Width)
		}
	}
	return nil
}

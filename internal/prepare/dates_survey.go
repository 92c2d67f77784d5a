package prepare

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/support"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// This file finds a column of dates, and its cycles.

// Recognise implements [Kind]. Unless it is asked for, a column must have dates in nine cells of ten, and they must not be numbers too.
// Among many different dates, one other text such as "unknown" may come more often, and is a gap.
func (k dates) Recognise(c *Profile, cells Cells) (bool, error) {
	const manyDates = 20
	if c.Asked == AsCategories || c.Asked == AsText {
		return false, nil
	}
	texts, odd, others, seen := make([]string, cells.Len()), []int(nil), map[string]int{}, map[string]bool{}
	filled, numbers, commonest := 0, 0, ""
	for i := range texts {
		if c.Asked != AsDates && c.DateOrder == "" && !math.IsNaN(cells.Number(i)) {
			if numbers++; c.Asked != AsTime && numbers > len(texts)/10 {
				c.DateDigits = areDateDigits(cells)
				return false, nil
			}
		}
		text := cells.Text(i)
		if texts[i] = text; spelling.IsGap(text) {
			continue
		}
		if filled++; others[text] > 0 || !isDate(text) || c.Asked < AsTime && version.MatchString(text) {
			if odd, others[text] = append(odd, i), others[text]+1; others[text] > others[commonest] {
				commonest = text
			}
		} else if len(seen) < manyDates {
			seen[text] = true
		}
		if c.Asked != AsDates && len(odd)-others[commonest] > len(texts)/10 {
			return false, nil
		}
	}
	strays := len(odd)
	if len(seen) == manyDates && others[commonest] > 1 {
		strays -= others[commonest]
	}
	switch {
	case c.Asked == AsDates && 10*strays > filled:
		return true, fmt.Errorf("%s is not a date such as 2021-12-31: mend it, name it with -gaps, or take the column out of -dates", c.place(cells, odd[0]))
	case c.Asked != AsDates && (10*strays > filled || filled == 0 || c.Asked < AsTime && 2*numbers > filled):
		return false, nil
	case odd != nil:
		c.Doubt = fmt.Sprintf("%s is not a date, as the column's other cells are: it counts as a gap, and so do %d more.", c.place(cells, odd[0]), len(odd)-1)
	}
	if strays < len(odd) {
		c.Plain.AddGap(commonest)
	}
	for _, i := range odd {
		texts[i] = ""
	}
	all, order, err := spelling.ReadDates(texts, c.DateOrder)
	if wrong, ok := errors.AsType[*spelling.DateError](err); ok {
		return true, fmt.Errorf("%s %s", c.place(cells, wrong.Place), wrong.Advice(c.flagName()))
	}
	c.Plain.Date = order
	k.describe(c, texts, all)
	return true, nil
}

// areDateDigits reports whether the first cells of a column of numbers are all dates too.
func areDateDigits(cells Cells) bool {
	for i := range min(cells.Len(), 200) {
		if x := cells.Number(i); !math.IsNaN(x) && !(1.9e7 < x && x < 2.1e7 && isDate(fmt.Sprintf("%.0f", x))) {
			return false
		}
	}
	return !math.IsNaN(cells.Number(0))
}

// version matches 1.2.10, which could be a date of 2010 but seldom is.
var version = regexp.MustCompile(`^(\d\.\d\d?|\d\d\.\d)\.\d\d$`)

func isDate(text string) bool {
	return slices.ContainsFunc(spelling.DateOrders, func(order string) bool { return !math.IsNaN(spelling.Days(text, order)) })
}

// place names a cell, for a message.
func (c *Profile) place(cells Cells, row int) string {
	return fmt.Sprintf("row %d, column %d: %.40q in %.40q", cells.Line(row), c.Number, cells.Text(row), c)
}

// flagName returns what a flag calls the column.
func (c *Profile) flagName() string {
	if c.Plain.Name == "" {
		return fmt.Sprint(c.Number)
	}
	return c.Plain.Name
}

// describe takes the texts of a column, and their days.
func (k dates) describe(c *Profile, texts []string, all []float64) {
	for _, i := range Strays(all) {
		c.Plain.AddGap(texts[i])
		all[i], c.Placeholders = math.NaN(), c.Placeholders+1
	}
	c.Needed = true // A date for each row is no id.
	c.describeNumbers(slices.DeleteFunc(slices.Clone(all), math.IsNaN), len(all))
	if c.Why != "" {
		c.Plain = k.Unused(c.Plain.Name)
		return
	}
	c.Plain.Typical, c.Coarse = new(dateOf(c.median)), false // Generated code reads days into a float64.
	weekdays, hours := map[float64]bool{}, map[float64]bool{}
	for _, text := range texts[:min(len(texts), 100000)] {
		if _, local := c.Plain.moment(text); !math.IsNaN(local) {
			weekdays[support.Weekday(local)], hours[math.Floor(support.Minute(local)/60)] = true, true
		}
	}
	// A cycle that the rows do not go round would only restate the time.
	span := c.Plain.Range[1] - c.Plain.Range[0]
	if span >= 330 {
		c.Plain.Yearly = 1
	}
	if span >= 13 && len(weekdays) > 2 {
		c.Plain.Weekly = 1
	}
	if span >= 0.9 && len(hours) > 2 {
		c.Plain.Daily = 1
	}
}

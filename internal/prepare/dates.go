package prepare

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/sketchgen/sketchgen/internal/compiler/support"
	"github.com/sketchgen/sketchgen/internal/quote"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// Dates is the kind whose cells are dates or times. It reads each as a number of days, does what [Numbers] would, and adds the cycles.
var Dates = Register(dates{})

type dates struct{ numbers }

var datesInfo = Info{Name: "dates", Text: true, Ordered: true, Marker: "date", Keys: slices.Concat(
	[]EntryKey{{"date", func(c *Column) any { return Word{&c.Date, spelling.DateOrders} }}},
	slices.DeleteFunc(slices.Clone(numbersInfo.Keys), func(k EntryKey) bool { return k.Name == "infinite" || k.Name == "unit" || k.Name == "decimal" }),
	[]EntryKey{
		{"yearly", func(c *Column) any { return Positive{&c.Yearly} }},
		{"weekly", func(c *Column) any { return Positive{&c.Weekly} }},
		{"daily", func(c *Column) any { return Positive{&c.Daily} }},
	},
)}

// A cycle gives two inputs, from the local time.
type cycle struct {
	weight *float64
	turns  func(local float64) float64
	code   string // for those, with a verb for the prefix of private names
}

// cycles returns those that a column has, in the order of their inputs.
func (c *Column) cycles() []cycle {
	return slices.DeleteFunc([]cycle{
		{&c.Yearly, func(local float64) float64 { return local / 365.2425 }, "%.0slocal/365.2425"},
		{&c.Weekly, func(local float64) float64 { return support.Weekday(local) / 7 }, "%sWeekday(local)/7"},
		{&c.Daily, func(local float64) float64 { return local }, "%.0slocal"},
	}, func(cycle cycle) bool { return *cycle.weight == 0 })
}

// dateParts are functions of the local time. Generated code has each under its name, with a capital.
var dateParts = map[string]func(local float64) float64{
	"yearday": support.Yearday, "monthday": support.Monthday, "weekday": support.Weekday, "minute": support.Minute,
}

func (dates) Parts() []string { return append([]string{""}, slices.Sorted(maps.Keys(dateParts))...) }

// Cycles reports whether the rows of a surveyed column go round a part of its dates, or else that is "".
func (c Column) Cycles(part string) bool {
	return map[string]float64{"": 1, "yearday": c.Yearly, "monthday": c.Yearly, "weekday": c.Weekly, "minute": c.Daily}[part] != 0
}

func (k dates) Inputs(c Column) int { return k.numbers.Inputs(c) + 2*len(c.cycles()) }

func (k dates) Gains(c *Column) []Gain {
	gains, first := k.numbers.Gains(c), k.numbers.Inputs(*c)
	for i, cycle := range c.cycles() {
		gains = append(gains, Gain{cycle.weight, first + 2*i, first + 2*i + 2})
	}
	return gains
}

// moment returns the days of a cell and its local time, or NaN for both.
func (c *Column) moment(text string) (days, local float64) {
	days, offset := spelling.Moment(c.UnlessGap(text), c.Date)
	return days, days + offset
}

func (dates) Reading(c Column, part string) Reading {
	return func(_ float64, text string) float64 {
		days, local := c.moment(text)
		if part == "" {
			return days
		}
		return dateParts[part](local)
	}
}

func (dates) Info() *Info       { return &datesInfo }
func (dates) Has(c Column) bool { return c.Date != "" }
func (dates) Unused(name string) Column {
	return Column{Name: name, Unused: true, Date: spelling.DateOrders[0]}
}

func (dates) Validate(c Column) string {
	if c.Typical != nil && !c.IsGap(*c.Typical) && math.IsNaN(spelling.Days(*c.Typical, c.Date)) {
		return fmt.Sprintf("typical %.40q is not a date: write one such as 2021-12-31", *c.Typical)
	}
	return validateTrend(c)
}

// dateOf undoes [spelling.Days], to the second.
func dateOf(days float64) string {
	moment := time.Unix(int64(math.Round(86400*min(max(days, -7e5), 2.9e6))), 0).UTC()
	if days == math.Round(days) {
		return moment.Format(time.DateOnly)
	}
	return moment.Format(time.DateTime)
}

// counted returns the entry for the days, among which no number stands for a gap.
func (dates) counted(c Column) Column {
	c.GapNumbers, c.GapWords = nil, nil
	return c
}

func (k dates) Encoder(c Column) Encoder {
	encode, first, cycles := k.numbers.Encoder(k.counted(c)), k.numbers.Inputs(c), c.cycles()
	return func(dst []float64, _ float64, text string) Doubt {
		days, local := c.moment(text)
		for i := 0; i < len(cycles) && !c.NoInput; i++ {
			support.PutCycle(dst[first+2*i:], *cycles[i].weight, cycles[i].turns(local))
		}
		if doubt := encode(dst, days, ""); !math.IsNaN(days) || c.IsGap(text) {
			return doubt
		}
		return Unreadable
	}
}

func (k dates) Example(c Column, place, n int, offset float64) (float64, string) {
	days, _ := k.numbers.Example(k.counted(c), place, n, offset)
	switch gaps := c.Gaps(); {
	case n == 1:
		return 0, "no date"
	case n == 3 && gaps != nil:
		return 0, gaps[0]
	case math.IsNaN(days):
		return 0, ""
	}
	return 0, dateOf(days)
}

// Code has a table like that of numbers, to which it passes the days of each cell.
func (k dates) Code(g Generator, fields []Field) Code {
	code, plain := Code{Doc: "\n// A date that cannot be read is a gap."}, slices.Clone(fields)
	for i, f := range fields {
		plain[i].Column = k.counted(f.Column)
		arguments := fmt.Sprintf("row.%s, %q", f.Field, f.Date)
		if gaps := f.Gaps(); gaps != nil {
			arguments = fmt.Sprintf("%sUnlessGap(row.%s, %s), %q", g.Private, f.Field, quote.All(gaps), f.Date)
		}
		days := fmt.Sprintf("%sDays(%s)", g.Private, arguments)
		code.Statements = append(code.Statements, k.statement(g, f, i, arguments))
		code.Checks = append(code.Checks, fmt.Sprintf("%sDates[%d].check(&%[1]sFields[%[3]d], row.%s, %s)", g.Private, i, f.Place, f.Field, days))
		code.Remarks = append(code.Remarks, "a date, such as 2021-12-31")
	}
	table := numberTable{Generator: g, Type: g.Private + "Date", Days: true}
	code.Declarations = table.declare(plain)
	if g.Serves {
		far := ""
		if slices.ContainsFunc(fields, func(f Field) bool { return f.Range != nil }) {
			far = "\ncase c.isFar(days):\nreturn fmt.Errorf(\"%s: %.40q is far from the dates that the model was trained on\", f.column, text)"
		}
		code.Declarations += fmt.Sprintf(checkDate, g.Private, far)
	}
	return code
}

// statement returns a block that reads a field once, with the arguments of Moment, for entry i of that table.
func (k dates) statement(g Generator, f Field, i int, arguments string) string {
	var lines []string
	if !f.NoInput {
		lines = append(lines, fmt.Sprintf("%sDates[%d].put(dst, days)", g.Private, i))
	}
	for n, cycle := range f.cycles() {
		input, turns := f.Input+k.numbers.Inputs(f.Column)+2*n, fmt.Sprintf(cycle.code, g.Private)
		if !f.NoInput {
			lines = append(lines, fmt.Sprintf("%sPutCycle(dst[%d:], %v, %s)", g.Private, input, *cycle.weight, turns))
		}
	}
	for _, a := range f.Axes {
		x := "days"
		if a.Part != "" {
			x = g.Private + strings.ToUpper(a.Part[:1]) + a.Part[1:] + "(local)"
		}
		lines = append(lines, a.binned(x))
	}
	switch body := strings.Join(lines, "\n"); {
	case body == "":
		return ""
	case strings.Contains(body, "local"):
		return fmt.Sprintf("{\ndays, offset := %sMoment(%s)\nlocal := days + offset\n%s\n}", g.Private, arguments, body)
	default:
		return fmt.Sprintf("{\ndays := %sDays(%s)\n%s\n}", g.Private, arguments, body)
	}
}

const checkDate = `
func (c *%sDate) check(f *%[1]sField, text string, days float64) error {
	switch {
	case math.IsNaN(days) && !f.isGap(text):
		return fmt.Errorf("%%s: %%.40q is not a date such as 2021-12-31", f.column, text)
	case math.IsNaN(days) && !c.hadGaps:
		return f.newGap()%s
	}
	return nil
}
`

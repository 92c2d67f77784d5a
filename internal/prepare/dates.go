package prepare

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/sketchgen/sketchgen/internal/quote"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// Dates is the kind whose cells are dates. It reads each as a number of days, and then does what [Numbers] would.
// train takes only the column of -order for one.
var Dates = Register(dates{})

type dates struct{ numbers }

var datesInfo = Info{Name: "dates", Text: true, Marker: "date", Keys: slices.Concat(
	[]Key{{"date", func(c *Column) any { return Word{&c.Date, spelling.DateOrders} }}},
	slices.DeleteFunc(slices.Clone(numbersInfo.Keys), func(k Key) bool { return k.Name == "infinite" || k.Name == "unit" || k.Name == "decimal" }),
)}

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

func (k dates) Recognise(c *Profile, cells Cells) (bool, error) {
	if c.Asked != AsTime {
		return false, nil
	}
	texts := make([]string, cells.Len())
	for i := range texts {
		texts[i] = cells.Text(i)
	}
	all, order, err := spelling.ReadDates(texts)
	if err != nil { // They are numbers, or their reader has refused them.
		return false, nil //nolint:nilerr // Another kind takes them.
	}
	c.Plain.Date = order
	for _, i := range Strays(all) {
		c.Plain.AddGap(texts[i])
		all[i], c.Placeholders = math.NaN(), c.Placeholders+1
	}
	c.describeNumbers(slices.DeleteFunc(slices.Clone(all), math.IsNaN), len(all))
	if c.Why != "" {
		c.Plain = k.Unused(c.Plain.Name)
		return true, nil
	}
	c.Plain.Typical, c.Coarse = new(dateOf(c.median)), false // Generated code reads days into a float64.
	return true, nil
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
	encode := k.numbers.Encoder(k.counted(c))
	return func(dst []float64, _ float64, text string) Doubt {
		if c.IsGap(text) {
			return encode(dst, math.NaN(), "")
		}
		days := spelling.Days(text, c.Date)
		if doubt := encode(dst, days, ""); !math.IsNaN(days) {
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
		days := fmt.Sprintf("%sDays(row.%s, %q)", g.Private, f.Field, f.Date)
		if gaps := f.Gaps(); gaps != nil {
			days = fmt.Sprintf("%sDays(%[1]sUnlessGap(row.%s, %s), %q)", g.Private, f.Field, quote.All(gaps), f.Date)
		}
		code.Statements = append(code.Statements, fmt.Sprintf("%sDates[%d].put(dst, %s)", g.Private, i, days))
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

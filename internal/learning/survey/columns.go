package survey

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/parallel"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// A Column is one of a table, with what [Table.Survey] has found in it.
type Column struct {
	prepare.Profile
	at    int // in a row
	texts *dictionary
	given prepare.Column // with the gaps of -gaps
}

func (t *Table) newColumn(at int, texts []dictionary) Column {
	c := Column{at: at}
	c.Number = at + 1
	if t.Numbers != nil {
		c.Number = t.Numbers[at]
	}
	if t.Contents.Columns != nil {
		c.Plain.Name = t.Contents.Columns[at]
	}
	for i := 0; t.Gaps != nil && i < len(t.Gaps[at]); i++ {
		c.Plain.AddGap(t.Gaps[at][i])
	}
	if t.Seen != nil {
		c.Units = t.Seen[at]
	}
	c.given = c.Plain
	if texts != nil {
		c.texts = &texts[at]
	}
	return c
}

// Survey tells what each column is. If picked is set, the user has asked for every column, and none is taken for an id.
// tables says that the model may have those, which take words and any number of categories.
func (t *Table) Survey(picked, tables bool) error {
	errs, profiles := make([]error, len(t.Columns)), make([]*prepare.Profile, len(t.Columns))
	standOut := t.standingOut()
	t.readWarnings = len(t.Warnings)
	parallel.For(len(t.Columns), func(c int) {
		p := &t.Columns[c].Profile
		order, isDate := t.Dates[c]
		switch p.DateOrder, p.Wordless = order, !tables; {
		case slices.Contains(t.Categorical, c):
			p.Asked = prepare.AsCategories
		case slices.Contains(t.Prose, c):
			p.Asked = prepare.AsText
		case t.OrderInput == c+1:
			p.Asked = prepare.AsTime
		case isDate:
			p.Asked = prepare.AsDates
		case picked:
			p.Asked = prepare.AsInput
		}
		p.Needed, p.Sparse, p.StandOut = t.Sparse || len(t.Columns) == 1, t.Sparse, standOut
		profiles[c], errs[c] = p, p.Survey(cells{t, c, nil})
	})
	if err := cmp.Or(errs...); err != nil {
		return fmt.Errorf("%s: %w", t.Source, err)
	}
	prepare.ShareRoom(profiles)
	for _, c := range t.Columns {
		if c.Doubt != "" {
			t.warnf("%s", c.Doubt)
		}
	}
	t.warnOfOutliers()
	return nil
}

// Resurvey is [Table.Survey] once more, for a model that turns out to have no tables.
func (t *Table) Resurvey(picked bool) error {
	for c := range t.Columns {
		column := &t.Columns[c]
		column.Profile = prepare.Profile{Number: column.Number, Units: column.Units, Plain: column.given}
	}
	t.Warnings = t.Warnings[:t.readWarnings]
	return t.Survey(picked, false)
}

// Recount counts the rows of each category again, without those that repeat another.
func (t *Table) Recount(repeats []bool) {
	var index []int
	for row, repeat := range repeats {
		if !repeat {
			index = append(index, row)
		}
	}
	for c := range t.Columns {
		t.Columns[c].Recount(cells{t, c, index})
	}
}

// KindsTaken returns a line that names the columns which were taken for dates or for free text, and another for those that might be dates.
func (t *Table) KindsTaken() (lines []string) {
	var taken []string
	for _, c := range t.Columns {
		switch name := fmt.Sprintf("%.40q", c.String()); {
		case c.Why != "" || c.Asked > prepare.AsInput:
		case c.Plain.Words:
			taken = append(taken, name+" for free text")
		case c.Plain.Date != "":
			taken = append(taken, name+" for dates")
		case c.DateDigits:
			lines = append(lines, "took "+name+" for numbers; if they are dates, give -dates")
		}
	}
	if taken != nil {
		lines = append(lines, "took "+inBrief(taken))
	}
	return lines
}

// WidenRanges suits the ranges of the columns to a regression.
func (t *Table) WidenRanges() {
	for c := range t.Columns {
		t.Columns[c].Widen()
	}
}

// cells is one column of a table: in all rows, or else in those at some places. A cell that -gaps names is empty.
type cells struct {
	*Table
	column int
	index  []int
}

func (c cells) row(i int) int {
	if c.index == nil {
		return i
	}
	return c.index[i]
}

func (c cells) Len() int       { return cmp.Or(len(c.index), c.Table.Len()) }
func (c cells) Line(i int) int { return c.rows[c.row(i)].Line }

func (c cells) Number(i int) float64 {
	x := c.Table.Number(c.row(i), c.column)
	if slices.Contains(c.Columns[c.column].given.GapNumbers, x) {
		return math.NaN()
	}
	return x
}

func (c cells) Text(i int) string {
	text := c.Table.Text(c.row(i), c.column)
	if c.Gaps != nil && c.Columns[c.column].given.IsGap(text) && !spelling.IsGap(text) {
		return ""
	}
	return text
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
	t.Columns = slices.DeleteFunc(t.Columns, func(c Column) bool { return c.Why != "" && c.Why != prepare.Constant && !kept[c.Plain.Name] })
	for i, c := range t.Columns {
		if c.Why == prepare.AnID { // It was measured, in case it carried a trend.
			t.Columns[i].Plain, t.Columns[i].Coarse = prepare.Column{Name: c.Plain.Name, Unused: true}, false
		}
	}
	return leftOut, nil
}

// Account returns a line for each reason that columns were left out. It advises no flag that was given already.
func Account(leftOut []Column) (lines []string) {
	for _, why := range []string{prepare.AnID, prepare.FreeText, prepare.TheTime, prepare.Constant} {
		var names []string
		least := prepare.AsCategories
		for _, c := range leftOut {
			if c.Why == why {
				names, least = append(names, fmt.Sprintf("%.40q", c.String())), min(least, c.Asked)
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
func advice(why string, asked prepare.Request) string {
	const noText = "; only a model with tables learns from it, which these flags or so many columns rule out"
	switch {
	case why == prepare.Constant:
		return ""
	case why == prepare.TheTime:
		return "; -columns keeps a column"
	case why == prepare.FreeText && asked < prepare.AsCategories:
		return noText + "; if its texts are categories, give -categories"
	case why == prepare.FreeText:
		return "; if its words count, give -text in place of -categories"
	case asked == prepare.Unasked:
		return "; -columns, -categories or -text keeps a column"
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

// RareTexts returns a line that names the columns with texts that were too rare to be categories, or "".
func (t *Table) RareTexts() string {
	var items []string
	for _, c := range t.Columns {
		if c.Why == "" && c.RareRows > 0 && c.Wordless {
			items = append(items, fmt.Sprintf("%d of %.40q", c.RareRows, c.String()))
		}
	}
	if items == nil {
		return ""
	}
	return "some cells are too rare to be categories, and count as unseen: " + inBrief(items)
}

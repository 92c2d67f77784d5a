package data

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// This file reads the columns that say how a row is to count, and the flag -gaps.

// Roles names those columns. Each field is a flag.
type Roles struct{ Group, Order, SampleWeight string }

// BindScoring defines the flags that matter wherever labels are scored.
func (o *Options) BindScoring(flags *flag.FlagSet) {
	flags.StringVar(&o.SampleWeight, "sample-weight", "", "the `column` that says how much each row counts; it is no input")
	flags.StringVar(&o.Gaps, "gaps", "", "a `list` of more ways to write a gap, such as 365243,unknown; age=0 is for one column")
}

// A Standing is a row's cells in those columns. Each is zero if there is no such column, or for a gap.
type Standing struct {
	Group, Time string
	Weight      float64
	weightless  bool // its weight is 0
}

// roleColumns are the places of the [Roles] in a file, from 1. 0 stands for none.
type roleColumns struct{ group, order, weight int }

// pickRoles also takes the columns of groups and weights out of the inputs. A test file with names needs only its weights, and may lack them.
func (l *layout) pickRoles(o Options, byName bool) error {
	if byName {
		c, err := pickColumn("name:"+o.Training.WeightName, l.columns, l.columnNames)
		if o.Training.WeightName != "" && err == nil {
			l.weight = c + 1
		}
		return nil
	}
	for _, role := range []struct {
		flag, text string
		place      *int
	}{{"-group", o.Group, &l.group}, {"-order", o.Order, &l.order}, {"-sample-weight", o.SampleWeight, &l.weight}} {
		if role.text == "" {
			continue
		}
		c, err := pickColumn(role.text, l.columns, l.columnNames)
		if err == nil && l.isLabel(c) {
			err = fmt.Errorf("column %s is the label: name another", l.name(c))
		}
		if err != nil {
			return fmt.Errorf("%s: %w", role.flag, err)
		}
		*role.place = c + 1
	}
	if l.group+l.weight > 0 && l.inputs == nil {
		l.inputs = l.allBut(nil)
	}
	l.inputs = slices.DeleteFunc(l.inputs, func(c int) bool { return c+1 == l.group || c+1 == l.weight })
	return nil
}

// pickGaps reads the list of -gaps. The labels also keep those of the training file.
func (l *layout) pickGaps(list string, ofLabels []string) error {
	if list == "" && ofLabels == nil {
		return nil
	}
	l.gaps = make([]prepare.Column, l.columns)
	for _, c := range l.labels() {
		for _, text := range ofLabels {
			l.gaps[c].AddGap(text)
		}
	}
	for item := range strings.SplitSeq(list, ",") {
		name, text, scoped := strings.Cut(item, "=")
		for c := 0; c < l.columns && !scoped; c++ {
			l.gaps[c].AddGap(item)
		}
		if scoped {
			c, err := pickColumn(name, l.columns, l.columnNames)
			if err != nil {
				return fmt.Errorf("-gaps: %w", err)
			}
			l.gaps[c].AddGap(text)
		}
	}
	return nil
}

// isGivenGap reports whether -gaps names a text of column c.
func (l layout) isGivenGap(c int, text string) bool {
	return l.gaps != nil && !spelling.IsGap(text) && l.gaps[c].IsGap(text)
}

// describeRoles adds them to the contents.
func (l layout) describeRoles(c *Contents) {
	name := func(place int) string {
		if place == 0 {
			return ""
		}
		return cmp.Or(l.header(place-1), fmt.Sprint(place))
	}
	c.GroupName, c.OrderName, c.WeightName = name(l.group), name(l.order), name(l.weight)
	if l.gaps != nil && l.label >= 0 {
		c.LabelGaps = l.gaps[l.label].Gaps()
	}
	for i := range c.Width {
		if l.source(i)+1 == l.order {
			c.OrderInput = i + 1
		}
		if l.gaps != nil {
			c.Gaps = append(c.Gaps, l.gaps[l.source(i)].Gaps())
		}
	}
}

func (l layout) roleRemarks() (remarks []string, columns []int) {
	for i, place := range []int{l.group, l.order, l.weight} {
		if place > 0 {
			remarks = append(remarks, fmt.Sprintf("%s from column %s", [...]string{"groups", "times", "weights"}[i], l.name(place-1)))
			columns = append(columns, place-1)
		}
	}
	return remarks, columns
}

// readStanding sets that of a row, from a function that reads one column with any number spelled plainly.
func (l layout) readStanding(row *Row, read func(column int) string) error {
	cell := func(place int) string {
		if place == 0 {
			return ""
		}
		text := read(place - 1)
		if spelling.Code(text) == "" || place != l.weight && l.isGivenGap(place-1, text) {
			return ""
		}
		return strings.Clone(text)
	}
	row.Group, row.Time = cell(l.group), cell(l.order)
	if l.weight == 0 || row.Label == "" && l.label >= 0 {
		return nil
	}
	const least, most = 1e-15, 1e15 // Passes over the rows may be in float32.
	text := cell(l.weight)
	w, isNumber := Number(spelling.Meaning(text))
	switch {
	case spelling.IsGap(text):
		return cellError(row.Line, l.weight, "the row's weight is missing: fill it in, with 0 to leave the row out")
	case !isNumber || w < 0:
		return cellError(row.Line, l.weight, "the weight %.40q is not a number from 0 up: mend it, or check -sample-weight", text)
	case w > most:
		return cellError(row.Line, l.weight, "the weight %.40s is above %g: divide all weights by one number", text, most)
	}
	row.Weight, row.weightless = w, w < least
	return nil
}

// checkRoles refuses flags that the format of a file has no columns for.
func (r *Reader) checkRoles() error {
	o := r.options
	if o.Training == nil && (o.Group != "" && r.GroupName == "" || o.Order != "" && r.OrderName == "" || o.SampleWeight != "" && r.WeightName == "" ||
		strings.Trim(o.Gaps, ", ") != "" && r.Gaps == nil) {
		return r.placed(errors.New("-group, -order, -sample-weight and -gaps need a table or a NumPy array: save the rows as one, or leave the flag out"))
	}
	return nil
}

package data

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// A layout says which columns of a file are what. They count from 0 here.
type layout struct {
	columns     int
	columnNames []string // nil if the file has none
	inputs      []int    // nil if every column is one
	label       int      // or -1
	more        []int    // the columns of further labels
	askedKinds
	picked bool   // the inputs were asked for by name or number
	match  string // how they were matched with a model's, for the account
	roleColumns
	gaps []prepare.Column // with what -gaps gives for each column, or nil
	vectorColumns
}

// arrange applies the options to a file of so many columns. names may be nil. The spare
// columns are no inputs unless they are asked for.
func arrange(o Options, columns int, names []string, spare []int) (layout, error) {
	return layout{columns: columns, columnNames: names}.arranged(o, spare)
}

// arranged is [arrange] for a layout that says what columns there are.
func (l layout) arranged(o Options, spare []int) (_ layout, err error) {
	l.label = -1
	columns, names := l.columns, l.columnNames
	if o.onlyLabels {
		return l.ofLabels(spare, o.Targets)
	}
	if o.Queries && l.hasOnlyVectorsOf(o.Width) {
		o.Label, o.Columns, o.Drop = "", "", ""
	}
	byName := o.Training != nil && o.Training.Columns != nil && names != nil && !hasTwins(names)
	if byName {
		o.Columns, o.Drop = "", ""
	}
	if o.Label != "" {
		if err := l.pickLabels(o, byName); err != nil {
			return l, fmt.Errorf("-label: %w", err)
		}
	}
	switch {
	case o.Columns != "":
		l.picked = true
		l.inputs, err = pickColumns(o.Columns, columns, names)
		if err != nil {
			return l, fmt.Errorf("-columns: %w", err)
		}
		if i := slices.IndexFunc(l.inputs, l.isLabel); i >= 0 {
			return l, fmt.Errorf("-columns has column %d, which is the label: leave it out", l.inputs[i]+1)
		}
	case l.label >= 0 || len(spare) > 0 || o.Drop != "":
		l.inputs = l.allBut(append(l.labels(), spare...))
	}
	if o.Drop != "" {
		if err := l.drop(o.Drop); err != nil {
			return l, fmt.Errorf("-drop: %w", err)
		}
	}
	if err := cmp.Or(l.pickRoles(o, byName), l.pickGaps(o.Gaps, o.Trained.LabelGaps)); err != nil {
		return l, err
	}
	if err := l.pickKinds(o); err != nil {
		return l, err
	}
	if err := l.settleInputs(o); err != nil {
		return l, err
	}
	if l.inputCount() == 0 {
		return l, errors.New("no column is left for inputs: check -label, and -delimiter for a text file")
	}
	return l, nil
}

// hasTwins reports whether two columns have one name, so that only their numbers tell them apart.
func hasTwins(names []string) bool {
	named := slices.DeleteFunc(slices.Sorted(slices.Values(names)), func(name string) bool { return name == "" })
	return len(slices.Compact(slices.Clone(named))) < len(named)
}

// pickLabels finds the columns of -label, or else those with the names that the labels of the training file had.
func (l *layout) pickLabels(o Options, byName bool) error {
	wanted := []string{o.Label}
	if byName && o.Training.LabelNames != nil && !slices.Contains(o.Training.LabelNames, "") {
		wanted = nil
		for _, name := range o.Training.LabelNames {
			wanted = append(wanted, "name:"+name)
		}
	}
	var all []int
	for _, text := range wanted {
		c, err := pickColumn(text, l.columns, l.columnNames)
		picked := []int{c}
		if err != nil && o.Targets && len(wanted) == 1 && strings.ContainsAny(text, ",-") {
			picked, err = pickColumns(text, l.columns, l.columnNames)
		}
		if err != nil {
			return err
		}
		all = append(all, picked...)
	}
	l.label, l.more = all[0], all[1:]
	return nil
}

// labels returns their columns.
func (l layout) labels() []int {
	if l.label < 0 {
		return nil
	}
	return append([]int{l.label}, l.more...)
}

func (l layout) isLabel(c int) bool { return c == l.label || slices.Contains(l.more, c) }

// drop takes the columns of a list out of the inputs.
func (l *layout) drop(list string) error {
	dropped, err := pickColumns(list, l.columns, l.columnNames)
	if i := slices.IndexFunc(dropped, l.isLabel); i >= 0 {
		return fmt.Errorf("column %s is the label, and so no input in any case: leave it out of the list", l.name(dropped[i]))
	}
	slices.Sort(dropped)
	l.picked, l.inputs = true, slices.DeleteFunc(l.inputs, func(c int) bool {
		_, found := slices.BinarySearch(dropped, c)
		return found
	})
	return err
}

// ofLabels is the layout of a file of labels alone.
func (l layout) ofLabels(spare []int, several bool) (layout, error) {
	rest := l.allBut(spare)
	if len(rest) == 0 || len(rest) > 1 && !several {
		return l, fmt.Errorf("its rows have %d columns, but a file of labels has one: save one label for each row, "+
			"in quotes if it has a comma; for decimal commas, give -decimal comma", l.columns)
	}
	l.inputs, l.label, l.more = []int{}, rest[0], rest[1:]
	return l, nil
}

// allBut returns the other columns, in order.
func (l layout) allBut(some []int) []int {
	taken := make([]bool, l.columns)
	for _, c := range some {
		if c >= 0 {
			taken[c] = true
		}
	}
	rest := []int{}
	for c := range l.columns {
		if !taken[c] {
			rest = append(rest, c)
		}
	}
	return rest
}

// matchModel puts the inputs in the order of a model's, by their names. A column that its preparation leaves unused may be absent.
func (l *layout) matchModel(wanted []string, columns []prepare.Column) error {
	if l.columnNames == nil {
		l.match = "it has no names, so its inputs are taken to be in the model's order"
		return nil
	}
	among := l.allBut(l.labels())
	if l.picked {
		among = l.inputs
	}
	found, twins := findNames(wanted, l.columnNames, among)
	enough := slices.Clone(found)
	for i, c := range columns {
		if c.Unused && found[i] < 0 {
			enough[i] = slices.Max(found) // Any will do, as nothing reads it.
		}
	}
	for i, twin := range twins {
		if twin >= 0 && (i >= len(columns) || !columns[i].Unused) {
			return fmt.Errorf("columns %d and %d are both named %.40q, so it is ambiguous which the model needs: "+
				"rename one, or leave one out with -drop and its number", found[i]+1, twin+1, wanted[i])
		}
	}
	lacking := slices.Index(enough, -1)
	if lacking < 0 {
		l.inputs, l.picked, l.match = enough, true, "matched its columns with the model's by name"
		return nil
	}
	// -columns may stand in for columns that were renamed, if it moves none of the others.
	renamed := l.picked && len(found) == len(among)
	for i, c := range found {
		renamed = renamed && (c < 0 || c == among[i])
	}
	if !renamed {
		return noSuchName{fmt.Errorf("it has no input named %.40q, which the model needs: the header has %.200s; "+
			"rename the column, or give predict -columns in the model's order", wanted[lacking], strings.Join(l.columnNames, ", "))}
	}
	l.match = fmt.Sprintf("took %s for the model's %.40q, as -columns says", l.name(among[lacking]), wanted[lacking])
	return nil
}

// findNames returns the column of each wanted name, or -1. A name that is wanted twice
// takes two columns. Case, spacing, Unicode form and a leading # count only where they tell names apart.
// It also returns, for each, a column that has the name just as well and is left over, or -1.
func findNames(wanted, names []string, among []int) (found, twins []int) {
	found, twins = slices.Repeat([]int{-1}, len(wanted)), slices.Repeat([]int{-1}, len(wanted))
	taken := map[int]bool{}
	for _, key := range []func(string) string{strings.Clone, spelling.Fold, foldUnhashed} {
		free := map[string][]int{}
		for _, c := range among {
			if !taken[c] {
				free[key(names[c])] = append(free[key(names[c])], c)
			}
		}
		var matched []int
		for i, name := range wanted {
			if columns := free[key(name)]; found[i] < 0 && len(columns) > 0 {
				found[i], taken[columns[0]], free[key(name)] = columns[0], true, columns[1:]
				matched = append(matched, i)
			}
		}
		for _, i := range matched {
			if columns := free[key(wanted[i])]; len(columns) > 0 && wanted[i] != "" {
				twins[i] = columns[0]
			}
		}
	}
	return found, twins
}

func (l layout) inputCount() int {
	if l.inputs == nil {
		return l.columns
	}
	return len(l.inputs)
}

// source returns the column of input i.
func (l layout) source(i int) int {
	if l.inputs == nil {
		return i
	}
	return l.inputs[i]
}

func (l layout) contents() Contents {
	c := Contents{Width: l.inputCount(), Labelled: l.label >= 0, Header: l.columnNames, CodedLabel: slices.Contains(l.categorical, l.label)}
	l.describeKinds(&c)
	l.describeRoles(&c)
	c.OneVector = l.oneVector
	if l.columnNames == nil {
		return c
	}
	for i := range c.Width {
		c.Columns = append(c.Columns, l.inputName(i))
	}
	for _, label := range l.labels() {
		c.LabelNames = append(c.LabelNames, l.columnNames[label])
	}
	return c
}

// header returns a column's name, or "".
func (l layout) header(c int) string {
	if l.columnNames == nil {
		return ""
	}
	return l.columnNames[c]
}

// name gives a column's number, and its name if it has one.
func (l layout) name(c int) string {
	if l.header(c) == "" {
		return fmt.Sprint(c + 1)
	}
	if l.ownColumns > 0 && c >= l.ownColumns {
		return fmt.Sprintf("%.40q", l.columnNames[c])
	}
	return fmt.Sprintf("%d %.40q", c+1, l.columnNames[c])
}

// list names the first few of some columns.
func (l layout) list(columns []int) string {
	var first []string
	for _, c := range columns[:min(len(columns), mostListed)] {
		first = append(first, l.name(c))
	}
	return list("column", first, len(columns))
}

// remarks accounts for every column that is no input, but for some that the caller accounts for.
func (l layout) remarks(accounted ...int) []string {
	var remarks []string
	if l.vectors != nil && l.columns > 1 {
		remarks = append(remarks, "vectors from "+l.list(l.vectors))
	}
	if l.flattened != nil {
		remarks = append(remarks, "flattened the lists within the lists of "+l.list(l.flattened))
	}
	if l.label >= 0 && l.columns > 1 {
		remarks = append(remarks, "labels from "+l.list(l.labels()))
	}
	roles, columns := l.roleRemarks()
	remarks = append(remarks, roles...)
	if l.match != "" {
		remarks = append(remarks, l.match)
	}
	if l.inputs == nil {
		return remarks
	}
	switch unused := l.allBut(slices.Concat(l.labels(), l.inputs, columns, accounted)); {
	case len(unused) == 0:
	case l.picked:
		remarks = append(remarks, "left out "+l.list(unused))
	default:
		remarks = append(remarks, "left out "+l.list(unused)+" (an index, or empty)")
	}
	return remarks
}

package data

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/spelling"
)

// askedKinds are the columns that -categories, -text and -dates name.
type askedKinds struct {
	categorical, prose []int
	dates              map[int]string // with any order that was given
}

func (l *layout) pickKinds(o Options) (err error) {
	if l.categorical, err = l.pickList(o.Categories); err != nil {
		return fmt.Errorf("-categories: %w", err)
	}
	if l.prose, err = l.pickList(o.Text); err != nil {
		return fmt.Errorf("-text: %w", err)
	}
	l.dates = map[int]string{}
	for _, item := range l.items(o.Dates) {
		name, order := item, ""
		if at := strings.LastIndexByte(item, '='); at >= 0 && !slices.Contains(l.columnNames, item) {
			name, order = item[:at], item[at+1:]
		}
		if name != item && !slices.Contains(spelling.DateOrders, order) {
			return fmt.Errorf("-dates: %.40q is no order of a date's parts: use ymd, dmy or mdy", order)
		}
		picked, err := l.pickList(name)
		if err != nil {
			return fmt.Errorf("-dates: %w", err)
		}
		for _, c := range picked {
			l.dates[c] = order
		}
	}
	for c := range l.columns {
		_, isDate := l.dates[c]
		switch isProse := slices.Contains(l.prose, c); {
		case isDate && isProse, (isDate || isProse) && slices.Contains(l.categorical, c):
			return fmt.Errorf("column %s is in two of -categories, -text and -dates: keep it in one", l.name(c))
		case (isDate || isProse) && l.isLabel(c):
			return fmt.Errorf("column %s is the label, so it cannot be in -text or -dates: take it out of that list", l.name(c))
		}
	}
	return nil
}

// items cuts a list at its commas, unless it is the name of a column.
func (l *layout) items(list string) (items []string) {
	if list != "" && slices.Contains(l.columnNames, list) {
		return []string{list}
	}
	for item := range strings.SplitSeq(list, ",") {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	return items
}

// pickList finds the columns of a list. A name goes before the number of another column.
func (l *layout) pickList(list string) (columns []int, err error) {
	for _, item := range l.items(list) {
		c, err := pickColumn("name:"+item, l.columns, l.columnNames)
		picked := []int{c}
		if err != nil {
			picked, err = pickColumns(item, l.columns, l.columnNames)
		}
		if err != nil {
			return nil, err
		}
		columns = append(columns, picked...)
	}
	return columns, nil
}

// describeKinds adds them to the contents.
func (l layout) describeKinds(c *Contents) {
	c.OrderDates = l.dates[l.order-1]
	for i := 0; i < c.Width && len(l.categorical)+len(l.prose)+len(l.dates) > 0; i++ {
		if slices.Contains(l.categorical, l.source(i)) {
			c.Categorical = append(c.Categorical, i)
		}
		if slices.Contains(l.prose, l.source(i)) {
			c.Prose = append(c.Prose, i)
		}
		if order, isDate := l.dates[l.source(i)]; isDate && c.Dates == nil {
			c.Dates = map[int]string{i: order}
		} else if isDate {
			c.Dates[i] = order
		}
	}
}

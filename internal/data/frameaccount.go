package data

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data/jsonl"
)

// This file says how a frame was read.

func (f *frame) describe() account {
	opaque := f.opaque()
	a := account{format: f.format, inputs: len(f.values), remarks: slices.Concat(f.remarks(opaque...), f.amountRemarks(), f.epochRemarks(), f.readingRemarks())}
	remark := func(format string, columns []int) {
		if len(columns) > 0 {
			a.remarks = append(a.remarks, fmt.Sprintf(format, f.list(columns)))
		}
	}
	remark("left out %s (of a type that is not read)", opaque)
	remark("kept the digits of %s as texts", slices.DeleteFunc(slices.Sorted(maps.Keys(f.digits)), func(c int) bool { return !f.digits[c] || !f.numeric[c] }))
	remark("took the texts of %s for numbers", f.numerals)
	remark("took the lists of %s for texts, not for vectors", slices.Sorted(maps.Keys(f.spelledLists)))
	if rows, ok := f.rows.(*jsonl.Reader); ok && rows.Crowded {
		a.remarks = append(a.remarks, "left out further keys, too many to count")
	}
	if late := f.lateKeys(); late != nil {
		a.remarks = append(a.remarks, fmt.Sprintf("left out the %s, which the first rows lack", list("key", quoted(late), len(late))))
	}
	return a
}

// lateKeys returns those that have come since the layout was made.
func (f *frame) lateKeys() (names []string) {
	for _, c := range f.rows.Columns()[f.columns-len(f.absent):] {
		names = append(names, c.Name)
	}
	return names
}

func quoted(names []string) (all []string) {
	for _, name := range names {
		all = append(all, fmt.Sprintf("%.40q", name))
	}
	return all
}

// readingRemarks says in which zone or unit the times of each column were read.
func (f *frame) readingRemarks() (remarks []string) {
	columns := map[string][]int{}
	for _, c := range f.used {
		if reading := f.fields[c].Reading; reading != "" {
			columns[reading] = append(columns[reading], c)
		}
	}
	for _, reading := range slices.Sorted(maps.Keys(columns)) {
		remarks = append(remarks, fmt.Sprintf("read %s as %s", f.list(columns[reading]), reading))
	}
	return remarks
}

var (
	zonedTime = regexp.MustCompile(`^\d{4}-\d\d-\d\d[T ]\d\d:[\d:.]+(Z|[-+]\d\d(:?\d\d)?)$`)
	inUTC     = regexp.MustCompile(`(Z|\+00(:?00)?)$`)
)

// noteOffsets gives a reading to the columns whose texts are times with a zone.
func (f *frame) noteOffsets() {
	for _, c := range f.used {
		reading := ""
		for _, r := range f.ahead {
			if text := r.cell(c).Text; zonedTime.MatchString(text) && inUTC.MatchString(text) {
				reading = cmp.Or(reading, "times in UTC")
			} else if zonedTime.MatchString(text) {
				reading = "times at the offsets that they have"
			}
		}
		f.fields[c].Reading = cmp.Or(f.fields[c].Reading, reading)
	}
}

package data

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"time"

	"github.com/sketchgen/sketchgen/internal/data/typed"
)

// This file reads dates that a frame has as numbers, as pandas and JavaScript write them to JSON.

// An epochUnit is what such a number counts, from 1970 in UTC.
type epochUnit struct {
	name      string
	perSecond float64
}

const millisecondsPerDay = 86400e3

var milliseconds = epochUnit{"milliseconds", 1e3}

// epochUnitOf goes by the size of some numbers, since each unit puts the years from 1973 to 2286 in a range of its own.
// Smaller numbers are digits such as 20211231, unless they are all midnights.
func epochUnitOf(largest float64, midnights bool) (unit epochUnit, ok bool) {
	switch {
	case largest >= 1e17:
		return epochUnit{"nanoseconds", 1e9}, true
	case largest >= 1e14:
		return epochUnit{"microseconds", 1e6}, true
	case largest >= 1e10 || midnights:
		return milliseconds, true
	}
	return epochUnit{"seconds", 1}, largest >= 1e8
}

func (u epochUnit) date(x float64) string {
	const mostSeconds = 253402300800 // to the year 10000
	seconds := math.Floor(x / u.perSecond)
	if math.Abs(seconds) >= mostSeconds {
		return Category(x)
	}
	nanoseconds := (x - seconds*u.perSecond) * (1e9 / u.perSecond)
	return time.Unix(int64(seconds), int64(nanoseconds)).UTC().Format("2006-01-02 15:04:05.999999")
}

var dateName = regexp.MustCompile(`(?i:(^|\PL)(date|time|timestamp|datetime|created|updated|modified)($|\PL)|_at$)|\p{Ll}(At|Date|Time)$`)

// findEpochs takes the word of -dates or of a model that numbers are dates. Unasked, it takes only
// JSON's milliseconds, and only if they are all midnights or have the name of a date.
func (f *frame) findEpochs() {
	const earliest, latest = 1e11, 5e12 // 1973 and 2128
	f.epochs = map[int]epochUnit{}
	for i := range f.inputCount() {
		c, column := f.source(i), f.options.column(i)
		if f.isInVector(i) || column.Unused || f.shows(c, typed.Text) && !f.shows(c, typed.Number) {
			continue
		}
		largest, midnights := 0.0, true
		for _, r := range f.ahead {
			if cell := r.cell(c); cell.Kind == typed.Number && cell.Number-cell.Number == 0 {
				largest, midnights = max(largest, math.Abs(cell.Number)), midnights && math.Mod(cell.Number, millisecondsPerDay) == 0
			}
		}
		_, asked := f.dates[c]
		likely := f.keyed && f.options.Raw && earliest < largest && largest < latest && (midnights || dateName.MatchString(f.header(c))) &&
			!slices.Contains(f.categorical, c) && !slices.Contains(f.prose, c)
		if unit, ok := epochUnitOf(largest, midnights); ok && (asked || likely || column.Date != "") && (f.keyed || f.shows(c, typed.Number)) {
			f.epochs[c] = unit
		}
	}
}

func (f *frame) epochRemarks() (remarks []string) {
	for _, c := range f.used {
		if unit, ok := f.epochs[c]; ok {
			remarks = append(remarks, fmt.Sprintf("took the numbers of column %s for %s since 1970", f.name(c), unit.name))
		}
	}
	return remarks
}

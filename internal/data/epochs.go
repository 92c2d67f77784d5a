package data

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"time"

	"github.com/sketchgen/sketchgen/internal/data/typed"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// This file reads dates that a frame has as numbers, as pandas and JavaScript write them to JSON.

// An epochUnit is what such a number counts, from 1970 in UTC.
type epochUnit struct {
	name      string
	perSecond float64
}

// epochUnitOf goes by the size of a number alone, so that a row reads the same in any file and in generated code.
// Each unit reaches the year 2286.
func epochUnitOf(x float64) epochUnit {
	switch size := math.Abs(x); {
	case size < 1e10:
		return epochUnit{"seconds", 1}
	case size < 1e13:
		return epochUnit{"milliseconds", 1e3}
	case size < 1e16:
		return epochUnit{"microseconds", 1e6}
	}
	return epochUnit{"nanoseconds", 1e9}
}

// epochDate spells such a number as a date, if it can be one.
func epochDate(x float64) string {
	const mostSeconds = 253402300800 // to the year 10000
	u := epochUnitOf(x)
	seconds := math.Floor(x / u.perSecond)
	if math.Abs(seconds) >= mostSeconds {
		return Category(x)
	}
	nanoseconds := (x - seconds*u.perSecond) * (1e9 / u.perSecond)
	return time.Unix(int64(seconds), int64(nanoseconds)).UTC().Format("2006-01-02 15:04:05.999999")
}

// An epochColumn is one whose numbers are dates.
type epochColumn struct {
	entry *prepare.Column // with a model's ways to write a gap
	// These are the first number that shows a unit. The line is 0 until there is one.
	number float64
	line   int
}

// findEpochs takes the word of -dates or of a model that numbers are dates.
func (f *frame) findEpochs() {
	f.epochs = map[int]epochColumn{}
	for i := range f.inputCount() {
		c, column := f.source(i), f.options.column(i)
		if f.isInVector(i) || column.Unused {
			continue
		}
		if _, asked := f.dates[c]; asked || column.Date != "" || f.looksLikeEpochs(c) {
			f.epochs[c] = epochColumn{entry: column}
		}
	}
}

var dateName = regexp.MustCompile(`(?i:(^|\PL)(date|time|timestamp|datetime|created|updated|modified)($|\PL)|_at$)|\p{Ll}(At|Date|Time)$`)

// looksLikeEpochs reports whether training may take a column for dates unasked: it has JSON's milliseconds, and they are all midnights or have the name of a date.
func (f *frame) looksLikeEpochs(c int) bool {
	const earliest, latest, day = 1e11, 5e12, 86400e3 // 1973 and 2128
	isOpen := f.keyed && f.options.Raw && !slices.Contains(f.categorical, c) && !slices.Contains(f.prose, c)
	if !isOpen {
		return false
	}
	largest, midnights := 0.0, true
	for _, r := range f.ahead {
		if cell := r.cell(c); isFinite(cell) {
			largest, midnights = max(largest, math.Abs(cell.Number)), midnights && math.Mod(cell.Number, day) == 0
		}
	}
	areMilliseconds := earliest <= largest && largest < latest
	return areMilliseconds && (midnights || dateName.MatchString(f.header(c)))
}

func isFinite(cell typed.Cell) bool {
	return cell.Kind == typed.Number && math.Abs(cell.Number) <= math.MaxFloat64
}

// isEpoch reports whether a cell of column c counts from 1970. The digits of a date, as in 20211231, are that date, as they are in a CSV file.
func (f *frame) isEpoch(c int, cell typed.Cell) bool {
	column, hasEpochs := f.epochs[c]
	if !hasEpochs || !isFinite(cell) {
		return false
	}
	text := cell.String()
	return !f.isGivenGap(c, text) && !column.entry.IsGap(text) && math.IsNaN(spelling.Days(text, "ymd"))
}

// checkEpoch refuses a number whose size would misread it: one near 1970 among those of a finer unit.
func (f *frame) checkEpoch(c int, x float64) error {
	const asTexts = `save the dates as texts such as 2021-12-31, as with to_json(date_format="iso"), or leave the column out with -drop`
	first, unit := f.epochs[c], epochUnitOf(x)
	switch {
	case x == 0: // It is the same in every unit.
	case first.line == 0:
		f.epochs[c] = epochColumn{first.entry, x, f.record.line}
	case unit != epochUnitOf(first.number):
		return cellError(f.record.line, c+1, "%s%s has the size of %s since 1970, but %s in row %d has that of %s, so one would be misread: %s",
			Category(x), f.in(c), unit.name, Category(first.number), first.line, epochUnitOf(first.number).name, asTexts)
	}
	return nil
}

func (f *frame) epochRemarks() (remarks []string) {
	for _, c := range f.used {
		if first := f.epochs[c]; first.line > 0 {
			remarks = append(remarks, fmt.Sprintf("took the numbers of column %s for %s since 1970, in UTC", f.name(c), epochUnitOf(first.number).name))
		}
	}
	return remarks
}

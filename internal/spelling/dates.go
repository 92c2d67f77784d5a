package spelling

import (
	"fmt"
	"math"
	"strings"
	"unicode"

	"github.com/sketchgen/sketchgen/internal/compiler/support"
)

// DateOrders are the ways to order the year, the month and the day. A year that comes first, or a month's name, is read in any.
var DateOrders = []string{"ymd", "dmy", "mdy"}

// Days returns how many lie between 1970-01-01 UTC and a date, or NaN. Generated code has a copy of the function behind it.
func Days(text, order string) float64 { return support.Days(text, order) }

// Moment returns the [Days] of a text, and the days by which its zone is ahead of UTC. Their sum is the local time as it is written.
func Moment(text, order string) (days, offset float64) { return support.Moment(text, order) }

// A DateError has the place of a text that cannot be read, or that could be two dates.
type DateError struct {
	Place     int
	Ambiguous bool
}

func (e *DateError) Error() string { return e.Advice("COLUMN") }

// Advice ends a sentence about that text, in a column that flags call by a name.
func (e *DateError) Advice(column string) string {
	if !e.Ambiguous {
		return "is not a date such as 2021-12-31, with its parts in the order of the other cells: mend it or empty it"
	}
	flag := func(order string) string {
		if strings.ContainsFunc(column, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' }) {
			return fmt.Sprintf("-dates %.80q", column+"="+order)
		}
		return "-dates " + column + "=" + order
	}
	return fmt.Sprintf("may have its day or its month first, and no other date tells: give %s or %s", flag("dmy"), flag("mdy"))
}

// ReadDates returns the days of some texts, with NaN for each gap, in a given order or else the one that suits them all. Its error is a [*DateError].
func ReadDates(texts []string, given string) (days []float64, order string, err error) {
	furthest, orders := 0, DateOrders
	if given != "" {
		orders = []string{given}
	}
	for _, next := range orders {
		read := make([]float64, 0, len(texts))
		for _, text := range texts {
			d := Days(text, next)
			if math.IsNaN(d) && !IsGap(text) {
				break
			}
			read = append(read, d)
		}
		furthest = max(furthest, len(read))
		switch {
		case len(read) < len(texts):
		case next == orders[0]:
			return read, next, nil
		case days == nil:
			days, order = read, next
		default:
			for i := range read {
				if read[i] != days[i] && !math.IsNaN(read[i]) {
					return nil, "", &DateError{i, true}
				}
			}
		}
	}
	if days == nil {
		return nil, "", &DateError{Place: furthest}
	}
	return days, order, nil
}

package spelling

import (
	"math"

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

func (e *DateError) Error() string {
	if e.Ambiguous {
		return "may have its day or its month first, and no other date tells: write the dates as 2021-12-31"
	}
	return "is not a date such as 2021-12-31, nor are all cells numbers: mend it or empty it"
}

// ReadDates returns the days of some texts, with NaN for each gap, in the one order that suits them all. Its error is a [*DateError].
func ReadDates(texts []string) (days []float64, order string, err error) {
	furthest := 0
	for _, next := range DateOrders {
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
		case next == DateOrders[0]:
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

package support

import (
	"math"
	"strings"
)

// These functions define the key date.

// Days returns how many lie between 1970-01-01 UTC and a date, which may have a time, or NaN if the text is no date.
// The order "dmy" or "mdy" says what comes first in 01/02/2021. With any other, such a date is none.
func Days(text, order string) float64 {
	r := dateText(strings.TrimSpace(text))
	year, month, day := r.takeDate(order)
	if month < 1 || month > 12 || day < 1 || civilDays(year, month, day) >= civilDays(year, month+1, 1) {
		return math.NaN()
	}
	return float64(civilDays(year, month, day)) + r.takeSeconds()/86400
}

// civilDays counts from 1970-01-01. Its years start in March, so that a leap day is their last.
func civilDays(year, month, day int) int {
	if month < 3 {
		year, month = year-1, month+12
	}
	return 365*year + year/4 - year/100 + year/400 + (153*(month-3)+2)/5 + day - 719469
}

// A dateText is what is left to read of one.
type dateText string

// takeDate returns the month 0 if there is no date. One with no day stands for the first.
func (r *dateText) takeDate(order string) (year, month, day int) {
	first, size := r.takePart()
	if size == 8 {
		return first / 10000, first / 100 % 100, first % 100
	}
	if size == 0 || !r.takeAny("-/. ") {
		return 0, 0, 0
	}
	second, secondSize := r.takePart()
	switch {
	case *r == "" && size == 4 && secondSize != 1:
		return first, second, 1
	case *r == "" && secondSize == 4 && size < 3:
		return second, first, 1
	case !r.takeAny("-/., "):
		return 0, 0, 0
	}
	third, thirdSize := r.takePart()
	if thirdSize == 2 && size != 4 { // from 1969 to 2068
		third, thirdSize = 1969+(third+31)%100, 4
	}
	switch {
	case size == 4 && thirdSize > 0:
		return first, second, third
	case thirdSize != 4 || size > 2:
	case size < 0 && secondSize > 0, secondSize > 0 && order == "mdy":
		return third, first, second
	case size > 0 && (secondSize < 0 || order == "dmy"):
		return third, second, first
	}
	return 0, 0, 0
}

// takePart reads a number and returns its digits too, or the English name of a month and returns -1 for them.
func (r *dateText) takePart() (value, digits int) {
	for ; digits < 9 && *r != "" && '0' <= (*r)[0] && (*r)[0] <= '9'; digits++ {
		value, *r = 10*value+int((*r)[0]-'0'), (*r)[1:]
	}
	if digits > 0 {
		return value, digits
	}
	for i, name := range [...]string{"january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november", "december"} {
		if r.takeWord(name) || r.takeWord(name[:3]) {
			return i + 1, -1
		}
	}
	return 0, 0
}

// takeSeconds reads the rest as a time such as T23:59:59.5+01:00 or 1:30 PM, and returns its seconds after midnight UTC, or NaN.
func (r *dateText) takeSeconds() float64 {
	if *r == "" {
		return 0
	}
	spaced := r.takeAny("T, ")
	hours, digits := r.takePart()
	if !spaced || digits < 1 || hours > 24 || !r.takeAny(":") {
		return math.NaN()
	}
	seconds := 60 * r.takeSixtieths()
	if r.takeAny(":") {
		seconds += r.takeSixtieths()
	}
	if r.takeAny(".,") {
		fraction, size := r.takePart()
		seconds += float64(fraction) / math.Pow10(size)
	}
	r.takeAny(" ")
	if r.takeWord("am") {
		hours %= 12
	} else if r.takeWord("pm") {
		hours = hours%12 + 12
	}
	seconds += float64(3600*hours - r.takeZone())
	if *r != "" {
		return math.NaN()
	}
	return seconds
}

func (r *dateText) takeSixtieths() float64 {
	if value, digits := r.takePart(); digits == 2 && value <= 60 {
		return float64(value)
	}
	return math.NaN()
}

// takeZone returns the seconds by which it is ahead of UTC.
func (r *dateText) takeZone() int {
	r.takeAny(" ")
	if r.takeWord("z") || r.takeWord("utc") || r.takeWord("gmt") || len(*r) < 3 {
		return 0
	}
	sign := 1
	if r.takeWord("-") {
		sign = -1
	} else if !r.takeWord("+") {
		return 0
	}
	hours, digits := r.takePart()
	minutes := 0
	if digits == 4 {
		hours, minutes = hours/100, hours%100
	} else if r.takeWord(":") {
		minutes, _ = r.takePart()
	}
	r.takeWord(" utc")
	return sign * 60 * (60*hours + minutes)
}

// takeAny passes some of the given characters, and reports whether there were any.
func (r *dateText) takeAny(characters string) bool {
	before := len(*r)
	*r = dateText(strings.TrimLeft(string(*r), characters))
	return len(*r) < before
}

// takeWord passes a word in any case, and reports whether it was there.
func (r *dateText) takeWord(word string) bool {
	if len(*r) < len(word) || !strings.EqualFold(string((*r)[:len(word)]), word) {
		return false
	}
	*r = (*r)[len(word):]
	return true
}

package support

import (
	"math"
	"strings"
)

// These functions define the key date. They run in each prediction, so none allocates. NaN stands for what cannot be read.

// Days returns how many lie between 1970-01-01 UTC and a date, which may have a time, or NaN if the text is no date.
// The order "dmy" or "mdy" says what comes first in 01/02/2021. With any other, such a date is none.
// A time with no date is one of 1970-01-01.
func Days(text, order string) float64 {
	days, _ := Moment(text, order)
	return days
}

// Moment returns the days since 1970-01-01 UTC, and the days by which the text's zone is ahead of UTC. Their sum is the
// local time as it is written. A text with no zone is in UTC, and one that is no date gives NaN and 0.
func Moment(text, order string) (days, offset float64) {
	r := dateText(strings.TrimSpace(text))
	var midnight, seconds, zone float64
	if r.startsWithClock() {
		if len(r) <= len("09:00 - 10:00") && strings.IndexByte(string(r), '-') >= 0 { // It is a span of time.
			return math.NaN(), 0
		}
		seconds, zone = r.takeClock(false), r.takeZone()
	} else {
		midnight, seconds, zone = r.takeDateAndTime(order)
	}
	days = midnight + (seconds-zone)/86400
	if r != "" || math.IsNaN(days) {
		return math.NaN(), 0
	}
	// Unlike zone/86400, this difference undoes the rounding of days, so a local midnight stays on its day.
	return days, midnight + seconds/86400 - days
}

// civilDays counts from 1970-01-01. Its years start in March, so that a leap day is their last.
func civilDays(year, month, day int) int {
	if month < 3 {
		year, month = year-1, month+12
	}
	return 365*year + year/4 - year/100 + year/400 + (153*(month-3)+2)/5 + day - 719469
}

// calendarDays is NaN for a day that the calendar lacks. A doubtful spelling may as well be a version such as 6.1.7601, or an id.
// It needs a likely year, unless it is the first or last day of one, as placeholders are.
func calendarDays(year, month, day int, doubtful bool) float64 {
	days := civilDays(year, month, day)
	switch {
	case year < 1 || month < 1 || month > 12 || day < 1 || day > 28 && days >= civilDays(year, month+1, 1):
		return math.NaN()
	case doubtful && !isLikelyYear(year) && month*day != 1 && month*day != 12*31:
		return math.NaN()
	}
	return float64(days)
}

func isLikelyYear(year int) bool { return 1600 <= year && year < 2300 }

// weekdayOf is 0 for a Monday.
func weekdayOf(days int) int { return (days%7 + 10) % 7 }

// A dateText is what is left to read of one.
type dateText string

// takeDateAndTime returns the days of the date, the seconds of the time, and the seconds by which the zone is ahead of UTC.
func (r *dateText) takeDateAndTime(order string) (midnight, seconds, zone float64) {
	weekday := r.takeWeekday()
	first, size := r.takePart()
	stamp := *r
	day, daySize := 0, 0
	if size < 0 && stamp.takeAny(" ") {
		day, daySize = stamp.takeDigits()
	}
	if 0 < daySize && daySize <= 2 && stamp.takeAny(" ") && stamp.startsWithClock() { // as in C's Jan 2 15:04:05 2006
		*r = stamp
		seconds, zone = r.takeClock(false), r.takeZone()
		r.takeAny(" ")
		year, yearSize := r.takeDigits()
		if yearSize != 4 {
			return math.NaN(), 0, 0
		}
		midnight = calendarDays(year, first, day, false)
	} else {
		midnight = r.takeDate(first, size, order)
		seconds, zone = r.takeTime()
	}
	if weekday >= 0 && weekday != weekdayOf(int(midnight)) {
		return math.NaN(), 0, 0
	}
	return midnight, seconds, zone
}

// takeDate reads what follows the first part of one.
func (r *dateText) takeDate(first, size int, order string) float64 {
	switch {
	case size == 8:
		return calendarDays(first/10000, first/100%100, first%100, true)
	case size == 4:
		return r.takeAfterYear(first)
	case size == 0 && r.takeWord("q"):
		month := r.takeQuarter()
		r.takeSeparator()
		year, _ := r.takeDigits()
		return r.endAtMonth(year, month)
	case size == 0 || size > 2:
		return math.NaN()
	}
	return r.takeUpToYear(first, size, order)
}

// takeAfterYear reads the rest of 2006-01-02, 2006-Jan, 2006-Q1, 2006-W01-1 or 2006年1月2日.
func (r *dateText) takeAfterYear(year int) float64 {
	separator := r.takeSeparator()
	month, size := r.takePart()
	switch {
	case size == 0 && r.takeWord("q"):
		return r.endAtMonth(year, r.takeQuarter())
	case size == 0 && r.takeWord("w"):
		return r.takeWeek(year)
	case size == 0 && (r.takeWord("年") || r.takeWord("년")):
		return r.takeMarkedParts(year)
	case *r == "" && (size == 2 || size < 0):
		return r.endAtMonth(year, month)
	case r.takeSeparator() != separator && size > 0, size > 2:
		return math.NaN()
	}
	day, daySize := r.takeDigits()
	if daySize > 2 {
		return math.NaN()
	}
	if separator == '.' {
		r.takeWord(".")
	}
	return calendarDays(year, month, day, separator != '-' && separator != '/')
}

// takeUpToYear reads the rest of 1/2/06, 2nd of January 2006, 02JAN2006, Jan. 2, 2006 or 01/2006.
func (r *dateText) takeUpToYear(first, size int, order string) float64 {
	ordinal := size > 0 && r.takeOrdinal()
	separator := r.takeSeparator()
	if ordinal {
		r.takeWord("of ")
	}
	second, secondSize := r.takePart()
	if secondSize == 4 && !ordinal && (size < 0 || separator == '/' || size == 2 && (separator == '-' || separator == '.')) {
		return r.endAtMonth(second, first)
	}
	if size < 0 {
		r.takeOrdinal()
	}
	next := r.takeSeparator()
	year, yearSize := r.takeDigits()
	named := size < 0 || secondSize < 0
	switch {
	case secondSize == 0 || secondSize > 2 || size < 0 && secondSize < 0:
		return math.NaN()
	case !named && (ordinal || next != separator || next == ',' || order != "dmy" && order != "mdy"):
		return math.NaN()
	case yearSize == 2 && (next == ' ' && !named || next != 0 && strings.HasPrefix(string(*r), ":")): // as in 2 Jan 15:04:05
		return math.NaN()
	case yearSize == 2: // from 1969 to 2068
		year = 1969 + (year+31)%100
	case yearSize != 4:
		return math.NaN()
	}
	doubtful := !named && next != '-' && next != '/'
	if size < 0 || !named && order == "mdy" {
		return calendarDays(year, first, second, doubtful)
	}
	return calendarDays(year, second, first, doubtful)
}

// endAtMonth returns the first day of a month, which no time may follow.
func (r *dateText) endAtMonth(year, month int) float64 {
	if *r != "" || !isLikelyYear(year) {
		return math.NaN()
	}
	return calendarDays(year, month, 1, false)
}

// takeQuarter returns the first month of one. Any other number gives no month.
func (r *dateText) takeQuarter() int {
	if quarter, size := r.takeDigits(); size == 1 {
		return 3*quarter - 2
	}
	return 0
}

// takeWeek reads the 01, 01-1 or 011 of ISO 8601. A week starts on Monday, and belongs to the year of its Thursday.
func (r *dateText) takeWeek(year int) float64 {
	week, size := r.takeDigits()
	day := 1
	if size == 3 {
		week, day = week/10, week%10
	} else if r.takeWord("-") {
		day, _ = r.takeDigits()
	}
	fourth := civilDays(year, 1, 4)
	monday := fourth - weekdayOf(fourth) + 7*(week%100-1)
	if size > 3 || week < 1 || day < 1 || day > 7 || monday+3 >= civilDays(year+1, 1, 1) || !isLikelyYear(year) {
		return math.NaN()
	}
	return float64(monday + day - 1)
}

// takeMarkedParts reads the month and any day of Chinese, Japanese or Korean.
func (r *dateText) takeMarkedParts(year int) float64 {
	r.takeAny(" ")
	month, _ := r.takeDigits()
	if !r.takeWord("月") && !r.takeWord("월") {
		return math.NaN()
	}
	if *r == "" {
		return r.endAtMonth(year, month)
	}
	r.takeAny(" ")
	day, _ := r.takeDigits()
	if !r.takeWord("日") && !r.takeWord("일") {
		return math.NaN()
	}
	return calendarDays(year, month, day, false)
}

// takeTime reads any that follows a date, and returns the seconds of its clock and of its zone.
func (r *dateText) takeTime() (seconds, zone float64) {
	if *r == "" {
		return 0, 0
	}
	compact := r.takeWord("t")
	if !compact && !r.takeWord(":") {
		r.takeAny(", ")
		r.takeWord("at ")
	}
	return r.takeClock(compact), r.takeZone()
}

// startsWithClock reports whether hours come next, and then a colon, AM or PM.
func (r dateText) startsWithClock() bool {
	_, size := r.takeDigits()
	return 0 < size && size <= 2 && (r.takeWord(":") || r.takeHalfDay() >= 0)
}

// takeClock returns the seconds after midnight of 23:59:59.5, 1:30 PM or 3 PM; or, if it may be compact, of 235959.
func (r *dateText) takeClock(compact bool) float64 {
	hours, size := r.takeDigits()
	minutes, seconds, parts := 0, 0, 1
	switch {
	case compact && size == 6:
		hours, minutes, seconds, parts = hours/10000, hours/100%100, hours%100, 3
	case compact && size == 4:
		hours, minutes, parts = hours/100, hours%100, 2
	case size < 1 || size > 2:
		return math.NaN()
	case r.takeWord(":"):
		minutes, parts = r.takePair(), 2
		if r.takeWord(":") {
			seconds, parts = r.takePair(), 3
		}
	}
	fraction := 0.0
	if parts == 3 && (r.takeWord(".") || r.takeWord(",")) {
		digits, places := r.takeDigits()
		fraction = float64(digits) / math.Pow10(places)
		r.takeAny("0123456789")
	}
	half := r.takeHalfDay()
	if minutes > 59 || seconds > 60 || half >= 0 && hours > 12 || half < 0 && parts == 1 {
		return math.NaN()
	}
	if half >= 0 {
		hours = hours%12 + half
	}
	if hours > 24 || hours == 24 && minutes+seconds > 0 {
		return math.NaN()
	}
	return float64(3600*hours+60*minutes+seconds) + fraction
}

// takePair reads two digits. It returns 99 for any other number of them.
func (r *dateText) takePair() int {
	if value, size := r.takeDigits(); size == 2 {
		return value
	}
	return 99
}

// takeHalfDay returns 0 for AM, 12 for PM, and otherwise -1.
func (r *dateText) takeHalfDay() int {
	rest, hours := *r, 0
	if !rest.takeAny(" ") {
		rest.takeWord("\u202f") // as browsers write it
	}
	if rest.takeWord("p") {
		hours = 12
	} else if !rest.takeWord("a") {
		return -1
	}
	if !rest.takeWord("m") && !rest.takeWord(".m.") {
		return -1
	}
	*r = rest
	return hours
}

// takeZone reads any such as Z, CET, +01:00 or GMT+1, and returns the seconds by which it is ahead of UTC.
func (r *dateText) takeZone() float64 {
	if *r == "" {
		return 0
	}
	var room [10]byte
	r.takeAny(" ")
	hours := zoneHours(r.takeLetters(&room))
	sign := 1
	switch {
	case hours == 0 && r.takeWord("-"):
		sign = -1
	case hours != 0 || !r.takeWord("+"):
		return 3600 * hours
	}
	whole, size := r.takeDigits()
	minutes := 0
	if size == 4 {
		whole, minutes, size = whole/100, whole%100, 2
	} else if r.takeWord(":") {
		minutes = r.takePair()
	}
	if size < 1 || size > 2 || whole > 14 || minutes > 59 {
		return math.NaN()
	}
	// Go and JavaScript add the zone's name, which then says nothing new.
	if r.takeWord(" (") {
		*r = (*r)[strings.IndexByte(string(*r), ')')+1:]
	} else if r.takeAny(" ") {
		r.takeLetters(&room)
	}
	return float64(sign * 60 * (60*whole + minutes))
}

// zoneHours returns those by which a zone is ahead of UTC. CST is America's, as in mail. IST and AST have no one usual meaning.
func zoneHours(name []byte) float64 {
	switch string(name) {
	case "hst":
		return -10
	case "akst":
		return -9
	case "pst", "akdt":
		return -8
	case "mst", "pdt":
		return -7
	case "cst", "mdt":
		return -6
	case "est", "cdt":
		return -5
	case "edt":
		return -4
	case "", "z", "ut", "utc", "gmt", "wet":
		return 0
	case "cet", "bst", "west":
		return 1
	case "cest", "eet", "sast":
		return 2
	case "eest", "msk":
		return 3
	case "hkt", "sgt", "awst":
		return 8
	case "jst", "kst":
		return 9
	case "acst":
		return 9.5
	case "aest":
		return 10
	case "acdt":
		return 10.5
	case "aedt":
		return 11
	case "nzst":
		return 12
	case "nzdt":
		return 13
	}
	return math.NaN()
}

// takeWeekday reads the English name of one, and returns 0 for Monday, or -1 if there is none.
func (r *dateText) takeWeekday() int {
	var room [10]byte
	rest := *r
	word := rest.takeLetters(&room)
	if len(word) < 3 {
		return -1
	}
	for i, name := range [...]string{"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"} {
		if len(word) <= len(name) && string(word) == name[:len(word)] && rest.takeAny("., ") {
			*r = rest
			return i
		}
	}
	return -1
}

// takePart reads a number and returns how many digits it has, or the English name of a month and returns -1 for that.
func (r *dateText) takePart() (value, size int) {
	if value, size = r.takeDigits(); size > 0 {
		return value, size
	}
	var room [10]byte
	rest := *r
	word := rest.takeLetters(&room)
	for i, name := range [...]string{"january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november", "december"} {
		if string(word) == name[:3] || string(word) == name || i == 8 && string(word) == "sept" {
			*r = rest
			return i + 1, -1
		}
	}
	return 0, 0
}

// takeDigits reads up to nine.
func (r *dateText) takeDigits() (value, size int) {
	text := *r
	for ; size < 9 && size < len(text) && text[size]-'0' <= 9; size++ {
		value = 10*value + int(text[size]-'0')
	}
	*r = text[size:]
	return value, size
}

// takeLetters reads as many as there is room for, and returns them in lower case.
func (r *dateText) takeLetters(room *[10]byte) []byte {
	text, size := *r, 0
	for ; size < len(room) && size < len(text) && (text[size]|' ')-'a' < 26; size++ {
		room[size] = text[size] | ' '
	}
	*r = text[size:]
	return room[:size]
}

func (r *dateText) takeOrdinal() bool {
	return r.takeWord("st") || r.takeWord("nd") || r.takeWord("rd") || r.takeWord("th")
}

// takeSeparator passes a mark and any spaces. It returns the mark, or else a space, or else 0.
func (r *dateText) takeSeparator() (mark byte) {
	if text := *r; text != "" && ',' <= text[0] && text[0] <= '/' { // one of , - . /
		mark, *r = text[0], text[1:]
	}
	if r.takeAny(" ") && mark == 0 {
		return ' '
	}
	return mark
}

// takeAny passes some of the given characters, and reports whether there were any.
func (r *dateText) takeAny(characters string) bool {
	before := len(*r)
	*r = dateText(strings.TrimLeft(string(*r), characters))
	return len(*r) < before
}

// takeWord passes a word in any case, and reports whether it was there. The word is given in lower case.
func (r *dateText) takeWord(word string) bool {
	text := *r
	if len(text) < len(word) {
		return false
	}
	for i := range len(word) {
		if c := text[i]; c != word[i] && (c-'A' >= 26 || c|' ' != word[i]) {
			return false
		}
	}
	*r = text[len(word):]
	return true
}

package support

import "math"

// These functions define the cycles and the parts of a date. Each takes the local time, in days since 1970. NaN gives NaN.

// PutCycle sets two inputs to a weight times the cosine and the sine of so many turns, or to 0 for NaN.
func PutCycle[T Float](dst []T, weight, turns float64) {
	dst[0], dst[1] = 0, 0
	if !math.IsNaN(turns) {
		sin, cos := math.Sincos(2 * math.Pi * (turns - math.Floor(turns)))
		dst[0], dst[1] = T(weight*cos), T(weight*sin)
	}
}

// Weekday counts from 0 for Monday.
func Weekday(days float64) float64 {
	day := math.Floor(days) + 3
	return day - 7*math.Floor(day/7)
}

// Minute counts from 0 at midnight.
func Minute(days float64) float64 {
	return math.Floor(math.Round(86400*(days-math.Floor(days))) / 60)
}

// Monthday counts from 1.
func Monthday(days float64) float64 {
	day := Yearday(days)
	return day - 31*math.Floor(day/31) + 1
}

// Yearday counts from 0 as if every month had 31 days, so that a holiday has the same number in every year.
func Yearday(days float64) float64 {
	if math.IsNaN(days) {
		return days
	}
	day := int(math.Floor(days))
	year := 1971 + int(math.Floor(days/365.2425))
	for civilDays(year, 1, 1) > day {
		year--
	}
	month := (day-civilDays(year, 1, 1))/29 + 1
	for month > 12 || civilDays(year, month, 1) > day {
		month--
	}
	return float64(31*(month-1) + day - civilDays(year, month, 1))
}

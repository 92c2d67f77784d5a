package data

import (
	"strings"
	"testing"
)

func TestTheSizeOfANumberAloneGivesItsUnit(t *testing.T) {
	const day = `["2024-10-04 00:00:00"] `
	dates := Options{Raw: true, Dates: "t"}
	checkReadings(t, []reading{
		{"f", `{"t":1728000000}`, dates, day},
		{"f", `{"t":1728000000000}`, dates, day},
		{"f", `{"t":1728000000000000}`, dates, day},
		{"f", `{"t":1728000000000000000}`, dates, day},
		{"f", `{"t":9999999999}`, dates, "2286-11-20"},
		{"f", `{"t":-10000000000}`, dates, "1969-09-07"},
		{"f", strings.Repeat(`{"t":null}`, 300) + `{"t":1728000000}`, dates, day},
		{"f", strings.Repeat(`{"t":"2020-01-01"}`, 300) + `{"t":1728000000}`, dates, day},
		{"f", `{"t":20211231}`, dates, "[2.0211231e+07] "}, // as from a CSV file
		{"f", `{"t":0}{"t":1728000000000}`, dates, "for milliseconds since 1970, in UTC"},
		{"f", `{"t":-1}{"t":1728000000000}`, Options{Raw: true, Dates: "t", Gaps: "t=-1"}, day},

		{"f", `{"t":86400000}{"t":1728000000000}`, raw, `date_format="iso"`},
		{"f", strings.Repeat(`{"t":1728000000000}`+"\n", 300) + `{"t":-86400000}`, dates, "row 301, column 1: -86400000 in \"t\" has the size of seconds"},
	})
}

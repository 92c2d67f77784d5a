package spelling

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// layouts has an order in which each must be read.
var layouts = map[string]string{
	time.DateOnly: "ymd", time.DateTime: "dmy", time.RFC3339: "mdy", time.RFC3339Nano: "ymd", "20060102": "ymd", "2006/1/2 15:04": "ymd", "2006-01": "ymd",
	"2006-01-02 15:04:05.000 -0700": "ymd", "2006-01-02 15:04:05-07": "ymd", "Jan-2006": "ymd", "January 2, 2006": "dmy", "2 Jan 2006 3:04 PM": "mdy",
	"02.01.2006": "dmy", "1/2/2006 3:04:05 pm": "mdy", "1/2/06": "mdy", "02-Jan-06": "ymd", "01/2006": "ymd",
	time.ANSIC: "ymd", time.RubyDate: "dmy", time.RFC822Z: "ymd", time.RFC1123Z: "mdy", "Mon, 02 Jan 2006 15:04:05 GMT": "ymd", "Monday, January 2, 2006": "ymd",
	"Mon 2/1/2006": "dmy", "02Jan2006": "mdy", "02Jan06:15:04:05": "ymd", "02/Jan/2006:15:04:05 -0700": "ymd", "20060102T150405": "ymd", "20060102T1504Z0700": "ymd",
	"2006年1月2日": "ymd", "2006年01月": "dmy", "2006년 1월 2일 15:04": "ymd", "2006. 1. 2.": "ymd", "Jan. 2, 2006 at 3 PM": "ymd", "2006-Jan-02": "dmy",
	"Mon Jan 02 2006 15:04:05 GMT-0700 (Some Time)": "ymd", "2006-01-02 15:04:05.999999999 -0700 IST": "ymd",
	time.TimeOnly: "ymd", time.Kitchen: "dmy", "15:04": "mdy", "3:04:05 PM": "ymd", "3 pm": "ymd", "15:04:05Z07:00": "ymd",
}

func drawMoment(t *rapid.T) time.Time {
	zone := time.FixedZone("", 900*rapid.IntRange(-48, 56).Draw(t, "zone"))
	return time.Unix(rapid.Int64Range(-3e9, 9e9).Draw(t, "seconds"), rapid.Int64Range(0, 999999999).Draw(t, "nanoseconds")).In(zone)
}

func TestMomentsAgreeWithPackageTime(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		moment := drawMoment(t)
		for layout, order := range layouts {
			text := moment.Format(layout)
			read, err := time.Parse(layout, text)
			if read.Year() == 0 {
				read = read.AddDate(1970, 0, 0)
			}
			_, zone := read.Zone()
			days, offset := Moment(strings.ToUpper(text), order)
			if want := float64(read.UnixMilli()) / 864e5; err != nil || !(math.Abs(days-want) < 1e-7) || math.Abs(offset-float64(zone)/86400) > 1e-9 || Days(text, order) != days {
				t.Fatalf("%q is %v days with an offset of %v, want %v and %d seconds: %v", text, days, offset, want, zone, err)
			}
		}
	})
}

func TestWeeksAndQuartersAgreeWithPackageTime(t *testing.T) {
	for day := time.Date(1965, 1, 1, 0, 0, 0, 0, time.UTC); day.Year() < 1995; day = day.AddDate(0, 0, 1) {
		year, week := day.ISOWeek()
		weekday, quarter := (int(day.Weekday())+6)%7, (int(day.Month())+2)/3
		start := time.Date(day.Year(), time.Month(3*quarter-2), 1, 0, 0, 0, 0, time.UTC)
		for text, want := range map[string]time.Time{
			fmt.Sprintf("%d-W%02d-%d", year, week, weekday+1): day,
			fmt.Sprintf("%dW%02d%d", year, week, weekday+1):   day,
			fmt.Sprintf("%d-W%02d", year, week):               day.AddDate(0, 0, -weekday),
			fmt.Sprintf("%d-Q%d", day.Year(), quarter):        start,
			fmt.Sprintf("Q%d %d", quarter, day.Year()):        start,
		} {
			if got := Days(text, "ymd"); got != float64(want.Unix()/86400) {
				t.Fatalf("%q is %v days, want %v", text, got, want)
			}
		}
	}
}

func TestSpellingsThatPackageTimeLacks(t *testing.T) {
	for text, want := range map[string]string{
		"January 2nd, 2006": "2006-01-02T00:00:00Z", "21st of Sept 2006": "2006-09-21T00:00:00Z", "Tues. 3rd Jan 2006, 3 p.m.": "2006-01-03T15:00:00Z",
		"Mon Jan  2 15:04:05 MST 2006": "2006-01-02T15:04:05-07:00", "Monday, 02-Jan-06 15:04:05 EST": "2006-01-02T15:04:05-05:00",
		"2006-07-01 00:00 CEST": "2006-07-01T00:00:00+02:00", "2006-01-02 00:00 UTC+5:30": "2006-01-02T00:00:00+05:30", "2006-01-02 24:00": "2006-01-03T00:00:00Z",
		"12 AM": "1970-01-01T00:00:00Z", "12:30\u202fPM": "1970-01-01T12:30:00Z", "2006Q4": "2006-10-01T00:00:00Z", "31.12.9999": "9999-12-31T00:00:00Z",
	} {
		moment, _ := time.Parse(time.RFC3339, want)
		_, zone := moment.Zone()
		if days, offset := Moment(text, "dmy"); !(math.Abs(days-float64(moment.Unix())/86400) < 1e-9) || math.Abs(offset-float64(zone)/86400) > 1e-9 {
			t.Errorf("%q is %v days with an offset of %v, want %s", text, days, offset, want)
		}
	}
}

func TestALocalMidnightStaysOnItsDay(t *testing.T) {
	for day := 4; day < 1<<17; day *= 2 { // Below a power of two, days are rounded more finely.
		for minutes := -12 * 60; minutes <= 14*60; minutes += 5 {
			text := time.Date(1970, 1, 1+day, 0, 0, 0, 0, time.FixedZone("", 60*minutes)).Format(time.RFC3339)
			if days, offset := Moment(text, "ymd"); days+offset != float64(day) {
				t.Fatalf("%q is the local day %v", text, days+offset)
			}
		}
	}
}

var noDates = []string{
	"", "2021", "2021.5", "2021.25", "12.5", "3.1416", "May", "may", "Mon", "sat 2", "May 5", "Jan-06", "Mayor 2021", "Marc 2021", "May June 2021", "2nd", "1st 2021", "1st/2/2021",
	"2021-02-29", "2021-13-01", "2021-00-10", "2021-01-001", "2021-01/02", "1-2/2021", "1,2,2021", "0000-01-01", "Tue, 02 Jan 2006", "2021-01-01x", "2021-01-01T",
	"1.2.3", "6.1.7601", "10.1.20.3", "192.168.1.1", "10.10.10.10", "10.1.20.30:80", "3-2", "3:2", "10-19", "1-2000", "1000-10", "10 11 12", "555-12-1234", "1700000000", "12340506",
	"2021-01-01 25:00", "2021-01-01 10:60", "2021-01-01 10", "2021-01-01 10:00 IST", "2021-01-01 10:00+25", "2021-01-01 10:00 CET+1", "2021-01 10:00",
	"24:01", "13 PM", "3 amps", "12:30.5", "09:00-10:00", "9:00 - 10:00", "9am-5pm", "1:2:3", "2 Jan 15:04:05", "Jan 2 15:04:05",
	"Q1", "Q5 2021", "2021-Q0", "2021-W53", "2021-W00", "2021-W01-8", "2006年", "2006年13月",
}

func TestOtherTextsAreNoDates(t *testing.T) {
	for _, order := range DateOrders {
		for _, text := range noDates {
			if days, offset := Moment(text, order); !math.IsNaN(days) || offset != 0 {
				t.Errorf("%q is %v days in the order %s", text, days, order)
			}
		}
	}
	if days := Days("01/02/2021", "ymd"); !math.IsNaN(days) {
		t.Errorf("a date that needs an order is %v days", days)
	}
}

func TestDatesDoNotAllocate(t *testing.T) {
	for layout, order := range layouts {
		text := time.Unix(1e9, 0).UTC().Format(layout)
		if n := testing.AllocsPerRun(1, func() { Days(text, order) }); n > 0 {
			t.Errorf("%q allocates %v times", text, n)
		}
	}
}

func FuzzMoment(f *testing.F) {
	for layout := range layouts {
		f.Add(time.Unix(1e9, 0).UTC().Format(layout))
	}
	for _, text := range noDates {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		unordered := Days(text, "ymd")
		for _, order := range DateOrders {
			days, offset := Moment(text, order)
			if days < -719164 || days > 2932899 || !(math.Abs(offset) < 15.0/24) || !math.IsNaN(unordered) && days != unordered {
				t.Errorf("%q is %v days with an offset of %v in the order %s, and %v in none", text, days, offset, order, unordered)
			}
		}
		for _, layout := range []string{time.RFC3339, time.DateTime, time.RFC1123Z, time.ANSIC, "2 January 2006"} {
			if read, err := time.Parse(layout, text); err == nil && math.Abs(unordered-float64(read.UnixMilli())/864e5) > 1e-7 {
				t.Errorf("%q is %v days, want %v", text, unordered, read)
			}
		}
	})
}

func BenchmarkDays(b *testing.B) {
	for _, text := range []string{"2006-01-02", "2006-01-02T15:04:05+07:00", "1/2/2006 3:04 PM", "Sat, 02 Dec 2006 15:04:05 GMT"} {
		b.Run(text, func(b *testing.B) {
			for b.Loop() {
				Days(text, "mdy")
			}
		})
	}
}

func TestAColumnShowsItsOrder(t *testing.T) {
	if days, order, err := ReadDates([]string{"1/2/1970", "NA", "13/1/1970"}, ""); err != nil || order != "dmy" || days[0] != 31 || !math.IsNaN(days[1]) {
		t.Errorf("it reads %v in the order %q: %v", days, order, err)
	}
	for want, texts := range map[DateError][]string{{1, true}: {"1/1/2020", "1/2/2020"}, {2, false}: {"1/2/2020", "1/13/2020", "13/1/2020"}} {
		_, _, err := ReadDates(texts, "")
		if got := new(DateError); !errors.As(err, &got) || *got != want {
			t.Errorf("%q give %#v, want %#v", texts, err, want)
		}
	}
}

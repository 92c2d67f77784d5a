package spelling

import (
	"errors"
	"math"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestDaysAgreeWithPackageTime(t *testing.T) {
	orders := map[string]string{
		time.DateOnly: "ymd", time.DateTime: "dmy", time.RFC3339: "mdy", time.RFC3339Nano: "ymd", "20060102": "ymd", "2006/1/2 15:04": "ymd", "2006-01": "ymd",
		"2006-01-02 15:04:05.000 -0700": "ymd", "2006-01-02 15:04:05-07": "ymd", "Jan-2006": "ymd", "January 2, 2006": "dmy", "2 Jan 2006 3:04 PM": "mdy",
		"02.01.2006": "dmy", "1/2/2006 3:04:05 pm": "mdy", "1/2/06": "mdy", "02-Jan-06": "ymd", "01/2006": "ymd",
	}
	rapid.Check(t, func(t *rapid.T) {
		zone := time.FixedZone("", 1800*rapid.IntRange(-20, 20).Draw(t, "zone"))
		moment := time.Unix(rapid.Int64Range(-3e9, 9e9).Draw(t, "seconds"), rapid.Int64Range(0, 999999999).Draw(t, "nanoseconds")).In(zone)
		for layout, order := range orders {
			text := moment.Format(layout)
			read, err := time.Parse(layout, text)
			if got, want := Days(text, order), float64(read.UnixMilli())/864e5; err != nil || !(math.Abs(got-want) < 1e-7) {
				t.Fatalf("%q is %v days, want %v: %v", text, got, want, err)
			}
		}
	})
}

func TestOtherTextsAreNoDates(t *testing.T) {
	for _, text := range []string{
		"", "2021", "2021.5", "2021.25", "12.5", "May", "2021-02-29", "2021-13-01", "2021-00-10", "01/02/2021", "1.2.3", "2021-01-01x", "2021-01-01 25:00", "2021-01-01 10:61",
		"2021-01-01 10:00 CET", "1700000000", "Mayor 2021", "2021-01-01T",
	} {
		if days := Days(text, "ymd"); !math.IsNaN(days) {
			t.Errorf("%q is %v days", text, days)
		}
	}
}

func TestAColumnShowsItsOrder(t *testing.T) {
	if days, order, err := ReadDates([]string{"1/2/1970", "NA", "13/1/1970"}); err != nil || order != "dmy" || days[0] != 31 || !math.IsNaN(days[1]) {
		t.Errorf("it reads %v in the order %q: %v", days, order, err)
	}
	for want, texts := range map[DateError][]string{{1, true}: {"1/1/2020", "1/2/2020"}, {2, false}: {"1/2/2020", "1/13/2020", "13/1/2020"}} {
		_, _, err := ReadDates(texts)
		if got := new(DateError); !errors.As(err, &got) || *got != want {
			t.Errorf("%q give %#v, want %#v", texts, err, want)
		}
	}
}

package spelling

import (
	"strings"
	"testing"
)

func TestAmountsAreTakenApart(t *testing.T) {
	for text, want := range map[string]Amount{
		"$1,234.50": {"1,234.50", "$", false}, "(1,009.46)": {"1,009.46", "", true}, "-$5": {"5", "$", true}, "$-5": {"5", "$", true}, "$(5.00)": {"5.00", "$", true},
		"($ 5.00)": {"5.00", "$", true}, "(5.0)%": {"5.0", "%", true}, "(5 €)": {"5", "€", true}, "1.234,50\u00a0€": {"1.234,50", "€", false}, "1 234 zł": {"1 234", "zł", false},
		"USD 12": {"12", "USD", false}, "5'000 CHF": {"5'000", "CHF", false}, "R$ 7,5": {"7,5", "R$", false}, "Rs.500": {"500", "Rs.", false}, "$.50": {".50", "$", false},
		"+21.1%": {"21.1", "%", false}, "−3 °C": {"3", "°C", true}, "12kg": {"12", "kg", false}, "36 months": {"36", "months", false}, "80 m2": {"80", "m2", false},
		"50 km/h": {"50", "km/h", false}, "5k": {"5", "k", false}, "$3M": {"3", "$M", false}, "$ -": {"0", "$", false}, "(612)": {"612", "", true},
	} {
		if got, ok := ReadAmount(text); !ok || got != want {
			t.Errorf("%q is %+v, %v; want %+v", text, got, ok, want)
		}
	}
}

func TestCodesAreNoAmounts(t *testing.T) {
	for text := range strings.SplitSeq("|5|-5|−3|1,234|$|-|%|A1|12B|12 b|3rd|3D|5G|Store 12|CAD101|12 Elm Street|12 Elm|(555) 010-0123|(5550100)|(030)|(020 7946 0000)|"+
		"(-5)|--$5|($5|5%)|$5-$10|10-19%|10+ years|<5%|5'11\"|2 kg 300 g|3 pm|3 may|1/2|1/a|2021-01-01|13:45|#5|$5 off", "|") {
		if got, ok := ReadAmount(text); ok {
			t.Errorf("%q is %+v", text, got)
		}
	}
}

func TestOnlyAPluralIsTheSameUnit(t *testing.T) {
	for pair, want := range map[[2]string]bool{{"lbs", "lb"}: true, {"inch", "inches"}: true, {"m", "ms"}: false, {"mW", "MW"}: false, {"$", "$k"}: false, {"", "s"}: false} {
		if SameUnit(pair[0], pair[1]) != want {
			t.Errorf("for %q it should be %v", pair, want)
		}
	}
}

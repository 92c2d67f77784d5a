package data

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/compiler/support"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// readAmounts returns the numerals and the values of each row, and then all that the user is told.
func readAmounts(path string, o Options) (text string) {
	o.Report = func(line string) { text += line }
	r, err := Open(path, o)
	if err != nil {
		return err.Error()
	}
	defer func() { _ = r.Close() }()
	for {
		row, err := r.Next()
		if errors.Is(err, io.EOF) {
			return text + fmt.Sprint(r.Warnings())
		} else if err != nil {
			return err.Error()
		}
		text += fmt.Sprint(strings.Join(row.Numerals(), ","), row.Value, " ")
	}
}

func TestAmounts(t *testing.T) {
	raw := Options{Raw: true, Use: Learning, Label: "-1"}
	in := func(c prepare.Column) Options {
		c.Name = "a"
		return Options{Prepare: []prepare.Column{c}, Use: Predicting}
	}
	dollars := Options{Use: Predicting, Label: "y", Trained: Schema{Regression: true, LabelUnits: []string{"$"}}}
	for _, c := range []struct {
		name, content string
		o             Options
		want          string
	}{
		{"money", "a,y\n\"$1,234.50\",5%\n$(5.00),-2.5%\n$ -,NA\n-$5,0\n", raw, "5[1234.5] -2.5[-5] 0[-5] "},
		{"the account", "a,b,y\n$1,2,3\n($2),3 kg,4\n", raw, `took column 1 "a" for numbers in "$", negative in brackets[]`},
		{"decimal commas", "a;y\n1.234 €;1.000 €\n1.234,50 €;2 €\n", raw, "1000[1234] 2[1234.5] "},
		{"no header", "12 kg,$5\n3 kg,$6\n", raw, "5[12] 6[3] "},
		{"tabs and no header", "12 kg\t$1,005.5\n3 kg\t$6\n", raw, "1005.5[12] 6[3] "},
		{"names like amounts", "5%,95%\n1,2\n3,4\n", Options{}, "[1 2] [3 4] "},
		{"whole numbers in brackets", "a,y\n7,1\n(5),(2)\n(6),3\n", raw, "1[7] -2[-5] 3[-6] "},
		{"area codes", "a,y\n(212),(1)\n(415),(2)\n", raw, "(1)[NaN] (2)[NaN] "},
		{"an ambiguous mark", "a,y\n\"$1,234\",1\n$5,2\n", raw, "give -decimal point or"},
		{"money with three decimals", "a,y\n1.234 €,1\n5 €,2\n", raw, "give -decimal point or"},
		{"a placeholder", "a,y\n-1 kg,1\n-1,2\n5 kg,3\n6 kg,-1 kg\n", Options{Raw: true, Use: Learning, Label: "y", Gaps: "-1"}, "1[NaN] 2[NaN] 3[5] /"},
		{"the unit of training", "a\n1 month\n0\n(3 months)\n", in(prepare.Column{Unit: "months"}), "[1] [0] [-3] "},
		{"another unit", "a\n5 kg\n6 lb\n", in(prepare.Column{Unit: "kg"}), `row 3, column 1: "6 lb" in "a" is not in "kg"`},
		{"a new unit", "a\n5%\n", in(prepare.Column{}), "the model knows of none"},
		{"a lost unit", "a\n5\n$6\n", in(prepare.Column{Unit: "$"}), `has no unit in 1 row, from row 2 on: those numbers are taken to be in "$"`},
		{"a lost percent sign", "a\n0.05\n", in(prepare.Column{Unit: "%"}), "ambiguous whether it is a fraction"},
		{"commas in training", "a\n1.234 kg\n", in(prepare.Column{Unit: "kg", Decimal: "comma"}), "give -decimal point or"},
		{"another mark", "a\tb\n1.5 kg\t1\n2,5 kg\t1\n", in(prepare.Column{Unit: "kg"}), "has another decimal mark"},
		{"labels in another unit", "a,y\n1,$5\n2,€6\n", dollars, `"€6" in "y" is not in "$"`},
	} {
		if got := readAmounts(save(t, c.content), c.o); !strings.Contains(got, c.want) {
			t.Errorf("%s: it gives %q, want %q", c.name, got, c.want)
		}
	}
}

// Generated code reads the digits of an amount by a function of its own.
func FuzzAmountsInJSON(f *testing.F) {
	for _, text := range []string{"$1,234.50", "(1.234,5 €)", "1,234%", "0,125 kg", "5'000 CHF", "$12,34.5", "$1,2345", "$.5", "-1 234 567 m", "$01,234", "$1.2.3", "$1234,567.8"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		a, ok := spelling.ReadAmount(text)
		if !ok || !strings.Contains(text, a.Digits) {
			return
		}
		for decimal, name := range markNames {
			want, readable := parseWith(a.Digits, decimal)
			if a.Negative {
				want = -want
			}
			if got := support.AmountIn(text, a.Unit, name); readable && got != want || !readable && !math.IsNaN(got) {
				t.Errorf("with a %s, %q is %v in JSON, but in a file %v, %v", name, text, got, want, readable)
			}
			if got := support.AmountIn(text, a.Unit, ""); readable && got != want && !math.IsNaN(got) {
				t.Errorf("with no known mark, %q is %v in JSON, but may be %v", text, got, want)
			}
		}
	})
}

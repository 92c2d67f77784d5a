package data

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func TestAnIDIsNoPartOfAVector(t *testing.T) {
	fraction := func(row, c int) float64 { return math.Sin(float64(row*row + c)) }
	pixel := func(row, c int) float64 { return float64((row*row*7 + c*31) % 16) }
	counting := func(row int) float64 { return float64(1000 + row) }
	for name, c := range map[string]struct {
		format string
		first  func(row int) float64
		entry  func(row, c int) float64
		isID   bool
	}{
		"as Go prints it":       {"%v", counting, fraction, true},
		"as NumPy saves it":     {"%.18e", counting, fraction, true},
		"with fixed decimals":   {"%.6f", func(row int) float64 { return float64(row * 37 % 101) }, fraction, true},
		"beside whole numbers":  {"%v", counting, pixel, true},
		"a pixel like the rest": {"%v", func(row int) float64 { return float64(row * 37 % 101) }, pixel, false},
		"a large amount":        {"%v", func(row int) float64 { return 1e30 * fraction(row, 0) }, fraction, false},
	} {
		var text strings.Builder
		for row := range 30 {
			fmt.Fprintf(&text, c.format, c.first(row))
			for k := range 16 {
				fmt.Fprintf(&text, ","+c.format, c.entry(row, k))
			}
			text.WriteString("\n")
		}
		r, err := Open(save(t, text.String()), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if err := r.CheckNoID(); (err != nil) != c.isID {
			t.Errorf("%s: the error is %v", name, err)
		}
		_ = r.Close()
	}
}

func TestIDsThatAreTooLongForFloatsDiffer(t *testing.T) {
	r, err := Open(save(t, numbered("17000000000000000%d,0.5,1.5,2.5\n", 10, 40)), Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = r.Close() }()
	if r.CheckNoID() == nil {
		t.Error("the ids are taken for part of each vector")
	}
}

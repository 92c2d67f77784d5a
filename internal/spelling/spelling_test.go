package spelling

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/sketchgen/sketchgen/internal/compiler/support"
)

// Stored specs rely on these answers.
func TestMeaning(t *testing.T) {
	for meaning, texts := range map[string][]string{
		"":                    {"", " ", "NA", "n/a", "NaN", "<NA>", "NULL", `\N`, "None", "?", "-", "#N/A", "#DIV/0!"},
		"1":                   {"true", "TRUE", " True ", "1", "1.0", "01", "1.000000000000000000e+00"},
		"0":                   {"False", "-0", "0.0", "0e+00"},
		"2":                   {"2.0", "2,0", "+2", "2.", "2.00"},
		"-0.5":                {"-.5", "-0.50", "-5E-1", "-0,5", "-0,50", "-0,500"},
		"100000":              {"1e+05", "1E5"},
		"9007199254740993":    {"9007199254740993", "9007199254740993.0"},
		"612e7696":            {"612e7696"},
		"v2.0":                {"v2.0"},
		"1,000":               {"1,000"},
		"1,2,3":               {"1,2,3"},
		"1,5,0":               {"1,5,0"},
		"1,":                  {"1,"},
		"INF":                 {"INF"},
		"0x10":                {"0x10"},
		"1-2":                 {"1-2"},
		"1e":                  {"1e"},
		"North":               {" North"},
		"0.00000000123456789": {"1.23456789e-9"},
	} {
		for _, text := range texts {
			if got := Meaning(text); got != meaning {
				t.Errorf("%q means %q, want %q", text, got, meaning)
			}
		}
	}
}

func TestMeaningMeansItselfAndAllocatesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`[-+]?\d{0,18}([.,]\d{0,18})?([eE][-+]?\d{0,3})?([.,]0){0,2}|[-+.,01eNa ]{0,6}`).Draw(t, "text")
		if meaning := Meaning(text); Meaning(meaning) != meaning {
			t.Fatalf("%q means %q, which means %q", text, meaning, Meaning(meaning))
		}
		if n := testing.AllocsPerRun(3, func() { support.Meaning(new([32]byte), text, "own") }); n > 0 {
			t.Fatalf("%q takes %v allocations", text, n)
		}
	})
}

func TestMatcher(t *testing.T) {
	categories := []string{"-", "", "01", "1", "2.0", "345.1", "345.10"}
	byValue, byText := NewMatcher(categories, true), NewMatcher(categories, false)
	for text, want := range map[string]string{"-": "-", "NA": "", "01": "01", "TRUE": "1", "2": "2.0", "345.10": "345.10", "345.100": "345.1"} {
		if k, found := byValue.Find(text); !found || categories[k] != want {
			t.Errorf("%q is taken for %q (%t), want %q", text, categories[k], found, want)
		}
		if _, found := byText.Find(text); found != (text == want) {
			t.Errorf("as a text, %q is found: %t", text, found)
		}
	}
	if _, found := byValue.Find("3"); found {
		t.Error("3 has a category")
	}
}

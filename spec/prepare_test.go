package spec_test

import (
	"crypto/sha256"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/spec"
)

const prepared = `name: A
output: 8
prepare:
  - {column: age, center: -40, scale: 12.5, weight: 2, gap: 0, flag: 0.5}
  - column: "no: \"really\", [é]"
    curve: [[0, 0], [10, 1]]
  - {column: 2020, categories: ["", yes, 1.0, "null", "a, b"]}
  - {column: zip, categories: [a, b], values: [0.5, -1]}
  - {column: id, unused: true}
`

func TestPrepareSurvivesPrinting(t *testing.T) {
	s := parseOne(t, prepared)
	if got := s.Prepare[2]; s.InputDim() != 9 || fmt.Sprintf("%q %q", got.Name, got.Categories) != `"2020" ["" "yes" "1.0" "null" "a, b"]` {
		t.Errorf("it has %d inputs, and the column %+v", s.InputDim(), got)
	}
	for _, text := range []string{s.String(), s.Brief()} {
		if again := parseOne(t, text); !reflect.DeepEqual(again.Prepare, s.Prepare) || again.Fingerprint() != s.Fingerprint() {
			t.Errorf("it comes back as %+v from\n%s", again.Prepare, text)
		}
	}
}

// The text that is hashed is a file format: see docs/format.md.
func TestFingerprintOfPrepare(t *testing.T) {
	digest := sha256.Sum256([]byte(`-40 12.5 2 0.5 [] [] [] 0
0 1 1 0 [[0 0] [10 1]] [] []
0 1 1 0 [] ["" "yes" "1.0" "null" "a, b"] []
0 1 1 0 [] ["a" "b"] [0.5 -1]
unused
`))
	want := fmt.Sprintf("input=9 output=8 prepare=%x ", digest[:16])
	for _, text := range []string{prepared, strings.Replace(prepared, "column: age", "column: years", 1)} {
		if got := parseOne(t, text).Shape(); got != want {
			t.Errorf("the shape is %q, want %q", got, want)
		}
	}
}

func TestKeysForServingSurvivePrintingAndOnlyTypicalIsNoPartOfTheShape(t *testing.T) {
	const entries = `
  - {column: a, typical: 1.5, range: [-1, 2], gaps: [365243.0, "no idea", 1e30]}
  - {column: b, date: dmy, typical: 1.2.2020, range: [0, 9], trend: 0.001}
  - {column: c, typical: "007", categories: ["007", ""], gaps: [-1]}`
	text := "name: A\noutput: 8\nprepare:" + entries
	s := parseOne(t, text)
	if again := parseOne(t, s.Brief()); !reflect.DeepEqual(again.Prepare, s.Prepare) || s.InputDim() != 5 {
		t.Errorf("it comes back as\n%s", again)
	}
	for old, changed := range map[string]string{"1.5": "1", "[-1, 2]": "[-1, 3]", "dmy": "mdy", "0.001": "1", "no idea": "none at all", "[-1]": "[-2]"} {
		if same := parseOne(t, strings.Replace(text, old, changed, 1)).Shape() == s.Shape(); same != (old == "1.5") {
			t.Errorf("with %s for %s, the shape is the same: %v", changed, old, same)
		}
	}
}

func TestPrepareRefused(t *testing.T) {
	for entries, want := range map[string]string{
		`age`:                                "prepare takes a list with an entry for each column",
		`[{centre: 1}]`:                      `3:12: unknown key "centre" of a column: did you mean "center"?`,
		`[{scale: 0}]`:                       "3:19: scale 0 is not above 0",
		`[{center: .nan}]`:                   "is not a finite number",
		`[{gap: 1, gap: 2}]`:                 "gap",
		`[{curve: [[0, 0]]}]`:                "curve takes two or more points",
		`[{curve: [[1, 0], [1, 2]]}]`:        "ascending order",
		`[{categories: [a, a]}]`:             `has "a" twice`,
		`[{categories: [a, null]}]`:          "in quotes if it is the word null",
		`[{categories: [a], center: 1}]`:     "center is not used by a column of categories",
		`[{categories: [a], values: [1,2]}]`: "2 values for 1 categories",
		`[{values: [1]}]`:                    "values is not used by a column of numbers",
		`[{range: [2, 1]}]`:                  "range goes down from 2 to 1",
		`[{range: 2}]`:                       "takes the least and the greatest",
		`[{trend: 1}]`:                       "trend needs a range",
		`[{trend: 1, range: [0, 1]}, {trend: 1, range: [0, 1]}]`: "trend in several columns",
		`[{typical: many}]`:                `typical "many" is not a finite number`,
		`[{date: myd}]`:                    "use one of ymd, dmy, mdy",
		`[{date: ymd, typical: 1/2/2020}]`: "is not a date",
		`[{gaps: 1}]`:                      "write it as [365243, unknown]",
		`[{unused: true}]`:                 "only unused columns",
		`[{gap: 1e30, scale: 1e-30}]`:      "beyond the range of float32",
		"[{}, {}]\ninput: 3":               "input 3 differs from the 2 inputs that prepare makes",
	} {
		_, err := spec.Parse("a.yaml", []byte("name: A\noutput: 8\nprepare: "+entries))
		if got := fmt.Sprint(err); !strings.Contains(got, want) || strings.Contains(got, "\n") {
			t.Errorf("%s: the error is %q, want one line with %q", entries, got, want)
		}
	}
}

func TestNamesOfScikitLearn(t *testing.T) {
	for line, want := range map[string]string{
		"kernel: rbf": "gaussian", "kernel: poly": "polynomial", "method: Nystroem": "nystrom", "n_components: 8": "output", "random_state: 1": "seed",
	} {
		_, err := spec.Parse("a.yaml", []byte("name: A\ninput: 2\noutput: 8\n"+line))
		if !strings.Contains(fmt.Sprint(err), "that is scikit-learn's name: use "+want) {
			t.Errorf("%s: the error is %v", line, err)
		}
	}
}

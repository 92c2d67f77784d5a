package verify_test

import (
	"flag"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

var pin = flag.String("pin", "", "add the known answer of these spec flags to testdata/format.txt")

// TestFormat holds the reference to stored features. The other tests hold the
// generated code to the reference.
func TestFormat(t *testing.T) {
	const path = "testdata/format.txt"
	features := func(s spec.Spec) []float64 { return verify.Expect(s, 8, nil, wave(s))[0].Value }
	data := readFile(t, path)
	if *pin != "" {
		s := spectest.Parse(t, *pin)
		data = fmt.Appendf(data, "%s | %s | %s\n", *pin, s.Fingerprint(), strings.Trim(fmt.Sprint(features(s)), "[]"))
		if err := os.WriteFile(path, data, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	pinned := map[string]bool{}
	defer func() {
		for _, method := range sketch.Methods(func(d sketch.Definition) bool { return !pinned[string(d.Name)] }) {
			t.Errorf("method %s has no known answers: add some with -pin", method)
		}
	}()
	for _, a := range readAnswers(t, data) {
		s := spectest.Parse(t, a.columns[0])
		pinned[string(s.Method)] = true
		if s.Modulation != nil {
			pinned[string(s.Modulation.Method)] = true
		}
		if got := s.Fingerprint(); got != a.columns[1] {
			t.Errorf("%s: the fingerprint is %s, want %s", a.columns[0], got, a.columns[1])
		}
		if got := features(s); !(relativeError(got, a.features) <= 1e-13) {
			t.Errorf("%s: the features are\n%v, want\n%v", a.columns[0], got, a.features)
		}
	}
}

// An answer is a line of columns, of which the last is features.
type answer struct {
	columns  []string
	features []float64
}

func readAnswers(t *testing.T, data []byte) []answer {
	t.Helper()
	var answers []answer
	for line := range strings.Lines(string(data)) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		a := answer{columns: strings.Split(line, " | ")}
		for word := range strings.FieldsSeq(a.columns[len(a.columns)-1]) {
			v, err := strconv.ParseFloat(word, 64)
			if err != nil {
				t.Fatal(err)
			}
			a.features = append(a.features, v)
		}
		answers = append(answers, a)
	}
	if len(answers) == 0 {
		t.Fatal("no answers")
	}
	return answers
}

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func relativeError(got, want []float64) float64 {
	if len(got) != len(want) {
		return math.Inf(1)
	}
	return floats.Distance(got, want, 2) / floats.Norm(want, 2)
}

// wave returns the input of the known answers: ((7i + 3) mod 11 − 5)/16.
func wave(s spec.Spec) []float64 {
	x := make([]float64, s.InputDim())
	for i := range x {
		x[i] = float64((7*i+3)%11-5) / 16
	}
	return x
}

package output

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
)

func TestWeightsThatCancelNeedFloat64(t *testing.T) {
	s := spectest.Parse(t, "-package p -method nystrom -kernel gaussian -input 1 -landmarks 3x1")
	s = s.WithLandmarks([][]float64{{0}, {1}, {1}})
	s.Weights = spectest.Save(t, modelfile.File{
		Rows: [][]float64{{1, 0, 0, 0}}, About: modelfile.About{Folded: [][]float64{{1, 1e7, -1e7}}},
	})
	if _, err := Generate(s, Variant{}); !strings.Contains(fmt.Sprint(err), "use precision: float64") {
		t.Errorf("got %v, want advice to use float64", err)
	}
	s.Precision = spec.Float64
	mustGenerate(t, s)
}

// To whiten so many landmarks would take minutes, in gen or in the tests.
func TestShippedTestsOfManyLandmarks(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	s := spectest.Parse(t, "-package many -method nystrom -kernel matern12 -input 3 -landmarks 32768x3")
	s.Weights = spectest.Save(t, modelfile.File{
		Rows:  spectest.Rows(1, 2, s.Output+1, false),
		About: modelfile.About{Fingerprint: s.Fingerprint(), Classes: []string{"a", "b"}, Folded: spectest.Rows(2, 2, s.Output, false)},
	})
	dir := write(t, append(mustGenerate(t, s), Source{"go.mod", []byte("module many\n\ngo 1.22\n")}))
	out := string(goIn(t, dir, "test", "-v", "-timeout=1m"))
	for _, want := range []string{"PASS: TestCasePredicts", "PASS: TestCaseClassifies", "SKIP: TestCaseScores", tooManyLandmarks} {
		if !strings.Contains(out, want) {
			t.Errorf("the tests do not print %q:\n%s", want, out)
		}
	}
}

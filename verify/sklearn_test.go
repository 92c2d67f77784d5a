package verify_test

import (
	"os/exec"
	"slices"
	"testing"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
)

func TestFeaturesOfSklearn(t *testing.T) {
	t.Parallel()
	fixtures := readAnswers(t, readFile(t, "testdata/sklearn.txt"))
	var specs []spec.Spec
	for _, f := range fixtures {
		specs = append(specs, spectest.Parse(t, f.columns[0]+" -compat sklearn -precision float64"))
	}
	p, worst := start(t, specs, runner.Options{}), 0.0
	for i, s := range specs {
		for _, backend := range backends(t, p) {
			got := make([]float64, s.Output)
			if err := runner.Open[float64](p, i, backend, s.Seed).Sketch(got, wave(s)); err != nil {
				t.Fatal(err)
			}
			relative := relativeError(got, fixtures[i].features)
			if worst = max(worst, relative); !(relative <= 1e-10) {
				t.Errorf("%s on %s is %g from scikit-learn", fixtures[i].columns[0], backend, relative)
			}
		}
	}
	t.Logf("the worst relative error is %.1e", worst)

	if err := runner.Open[float64](p, 0, "go", 1<<32).Sketch(make([]float64, specs[0].Output), wave(specs[0])); err == nil {
		t.Error("a seed that scikit-learn refuses was accepted")
	}
}

func TestFixturesAreSklearns(t *testing.T) {
	t.Parallel()
	python := testenv.Python()
	testenv.Need(t, "python3-sklearn", exec.CommandContext(t.Context(), python, "-c", "import sklearn").Run())
	out, err := exec.CommandContext(t.Context(), python, "testdata/make_sklearn.py").Output()
	if err != nil {
		t.Fatal(err)
	}
	if !slices.EqualFunc(readAnswers(t, out), readAnswers(t, readFile(t, "testdata/sklearn.txt")), func(a, b answer) bool {
		return a.columns[0] == b.columns[0] && relativeError(a.features, b.features) < 1e-13
	}) {
		t.Error("testdata/sklearn.txt is not what its script prints")
	}
}

package released

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/gen"
	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/learn"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func rowsOf(path string, o data.Options) []data.Row {
	r := must(data.Open(filepath.Join("testdata/c40f070", path), o))
	defer func() { _ = r.Close() }()
	return must(r.Sample(math.MaxInt))
}

func storedSpec() spec.Spec { return must(spec.Load("testdata/c40f070/rings.yaml"))[0] }

func narrow(x []float64) []float32 { return []float32{float32(x[0]), float32(x[1]), float32(x[2])} }

func TestSketcherStillVerifies(t *testing.T) {
	if err := verify.Check(storedSpec(), NewRingsSeeded).Err(); err != nil {
		t.Error(err)
	}
}

func TestFeaturesAreTheSame(t *testing.T) {
	stored := rowsOf("features.npy", data.Options{Labels: "testdata/c40f070/features.labels.csv"})
	for i, row := range rowsOf("rings.csv", data.Options{Label: "ring"}) {
		if z := verify.Features(storedSpec(), row.Value); !floats.EqualApprox(z, stored[i].Value, 1e-5) || stored[i].Label != row.Label {
			t.Fatalf("row %d is %s %v, but was %s %v", i, row.Label, z, stored[i].Label, stored[i].Value)
		}
	}
}

func TestModelAndAccumulatorPredictTheSame(t *testing.T) {
	s := NewRings()
	sums := learn.NewAccumulator(s)
	if err := sums.UnmarshalBinary(must(os.ReadFile("testdata/c40f070/rings.accumulator"))); err != nil {
		t.Fatal(err)
	}
	stored := rowsOf("scores.csv", data.Options{Label: "1"})
	for name, m := range map[string]*learn.Model{"model": must(learn.Load("testdata/c40f070/rings.npy", s)), "accumulator": must(sums.Solve(0.1))} {
		if !slices.Equal(m.Classes, []string{"inner", "outer"}) || m.Ridge != 0.1 || m.Fingerprint != storedSpec().Fingerprint() {
			t.Errorf("the %s has the classes %v, the ridge %v and the fingerprint %s", name, m.Classes, m.Ridge, m.Fingerprint)
		}
		for i, row := range rowsOf("rings.csv", data.Options{Label: "ring"}) {
			scores := must(learn.Predict(m, s, narrow(row.Value)))[0]
			if !floats.EqualApprox(scores, stored[i].Value, 1e-4) || m.Class(scores) != stored[i].Label {
				t.Fatalf("the %s gives row %d the scores %v, but they were %v", name, i, scores, stored[i].Value)
			}
		}
	}
}

// A sketcher of today shares a package with the released one, compiles the released model, and agrees with it.
func TestReleasesShareAPackage(t *testing.T) {
	testenv.Long(t)
	s := storedSpec()
	s.Name, s.Package = "Today", "released"
	files := must(gen.Generate(s))
	for _, path := range must(filepath.Glob("rings_sketch*")) {
		files = append(files, gen.Source{Name: path, Content: must(os.ReadFile(path))})
	}
	files = append(files, gen.Source{Name: "go.mod", Content: []byte("module released\n\ngo 1.22\n")},
		gen.Source{Name: "both_test.go", Content: must(os.ReadFile("testdata/c40f070/both_test.go"))})
	cmd := exec.CommandContext(t.Context(), "go", "test", ".")
	cmd.Dir = t.TempDir()
	for _, f := range files {
		if err := os.WriteFile(filepath.Join(cmd.Dir, f.Name), f.Content, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}

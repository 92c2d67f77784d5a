package train_test

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/learn"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/train"
)

func TestMain(m *testing.M) { testenv.Main(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// table writes so many rows whose column y is a function of a number and a category, with noise of deviation 0.1.
// The number's scale is far below that of a column that does not matter.
func table(t *testing.T, rows int, f func(x float64, kind int) float64) string {
	t.Helper()
	random, text := rand.New(rand.NewPCG(1, 2)), []byte("id,x,kind,noise,y\n")
	for i := range rows {
		x, kind := random.Float64(), random.IntN(3)
		text = fmt.Appendf(text, "%d,%.6f,%c,%.0f,%.3f\n", i, x/100, 'a'+kind, 1e6*random.Float64(), f(x, kind)+random.NormFloat64()/10)
	}
	path := filepath.Join(t.TempDir(), "t.csv")
	must(t, os.WriteFile(path, text, 0o600))
	return path
}

func wave(x float64, kind int) float64 { return math.Sin(7*x + float64(kind)) }

var labelled = train.Options{Data: train.Data{Label: "y"}}

// saved returns the content of all files of a result.
func saved(t *testing.T, r *train.Result) (content []byte) {
	t.Helper()
	dir := t.TempDir()
	must(t, r.Save(filepath.Join(dir, "m.yaml")))
	specs, err := spec.Load(filepath.Join(dir, "m.yaml"))
	must(t, err)
	if specs[0].Fingerprint() != r.Spec.Fingerprint() {
		t.Errorf("the file has other features than the result:\n%s", specs[0])
	}
	for _, name := range []string{"m.yaml", "m.weights.npy", "m.landmarks.npy"} {
		part, err := os.ReadFile(filepath.Join(dir, name))
		must(t, err)
		content = append(content, part...)
	}
	return content
}

// It is not parallel, as it changes the number of processors.
func TestSearchComesNearTheNoiseAndRepeats(t *testing.T) {
	testenv.Long(t)
	path := table(t, 150, wave)
	r, err := train.Table(t.Context(), path, labelled)
	must(t, err)
	if r.Score > 0.14 || r.Linear < 0.4 || math.Abs(r.Constant-0.7) > 0.1 || r.Folds != 5 || r.HeldOut != 150 || r.Backend == "" {
		t.Errorf("the scores are %g, linear %g and constant %g, on %d rows in %d folds; timed on %q", r.Score, r.Linear, r.Constant, r.HeldOut, r.Folds, r.Backend)
	}
	if c := r.Columns; len(c) != 3 || c[0].Name != "x" || c[2].Name != "noise" || c[2].Share > 0.01 || fmt.Sprint(r.LeftOut) != "[{id looks like an id}]" {
		t.Errorf("the columns are %v, and it left out %v", c, r.LeftOut)
	}

	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(5))
	again, err := train.Table(t.Context(), path, labelled)
	must(t, err)
	if !bytes.Equal(saved(t, r), saved(t, again)) {
		t.Errorf("the same data gave\n%s\nand then\n%s", r.Spec, again.Spec)
	}
}

func TestALinearModelIsTakenWhereItIsAsGood(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	r, err := train.Table(t.Context(), table(t, 100, func(x float64, kind int) float64 { return 1e4 * (x + float64(kind%2)) }), labelled)
	must(t, err)
	if r.Spec.Degree != 1 || r.Score != r.Linear {
		t.Errorf("it scores %g with\n%s", r.Score, r.Spec)
	}
}

// Weights and curves are learnt from the labels, so a score would flatter if they had seen the held-out rows.
func TestSlowNoiseIsNotLearnt(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	testenv.Long(t)
	r, err := train.Table(t.Context(), table(t, 100, func(float64, int) float64 { return 0 }), labelled)
	must(t, err)
	if r.Score < 0.95*r.Constant {
		t.Errorf("it scores %g, and a constant %g", r.Score, r.Constant)
	}
}

func TestSlowTheBestSoFarIsKept(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	path := table(t, 100, wave)
	for _, phase := range []string{"a table to each column", "kernel gaussian", "fitting all rows"} {
		ctx, cancel := context.WithCancel(t.Context())
		o := labelled
		o.Progress = func(now string, left time.Duration) {
			if strings.Contains(now, phase) && left > 0 {
				cancel()
			}
		}
		r, err := train.Table(ctx, path, o)
		cancel()
		must(t, err)
		if linear := phase == "a table to each column"; !r.Stopped || linear != (r.Score == r.Linear) || !linear && r.Score > 0.3 {
			t.Errorf("%s: it scores %g, and was stopped: %v", phase, r.Score, r.Stopped)
		}
		saved(t, r)
	}
}

func TestGivenKeysAreKept(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	o := labelled
	o.Keys, o.Ridge, o.Pick = spec.Spec{Name: "Wave", Kernel: spec.Gaussian, Gamma: 0.25, Output: 40}, 0.5, train.Leverage
	r, err := train.Table(t.Context(), table(t, 100, wave), o)
	must(t, err)
	if s := r.Spec; s.Name != "Wave" || s.Kernel != spec.Gaussian || s.Gamma != 0.25 || s.Output != 40 || r.Ridge != 0.5 {
		t.Errorf("the ridge is %g, and the spec\n%s", r.Ridge, s)
	}

	mine := filepath.Join(t.TempDir(), "mine.yaml")
	must(t, os.WriteFile(mine, []byte("name: Mine\n"), 0o600))
	if err := r.Save(mine); !strings.Contains(fmt.Sprint(err), "train did not write it") {
		t.Errorf("saving over another spec gives the error %v", err)
	}
}

func TestRefusals(t *testing.T) {
	t.Parallel()
	path := table(t, 30, wave)
	for want, o := range map[string]train.Options{
		"it has no labels":            {},
		`the task "rank" is unknown`:  {Data: labelled.Data, Task: "rank"},
		"logistic loss is for":        {Data: labelled.Data, Task: "regress", Logistic: true},
		"-dates cannot name an input": {Data: train.Data{Label: "y", Categories: "x"}, Keys: spec.Spec{Prepare: []spec.Column{{Name: "x"}}}},
		"9 rows are too few":          {Data: train.Data{Label: "y", Rows: 9}},
		"no column is left":           {Data: train.Data{Label: "y", Drop: "x,kind,noise,id"}},
		"more landmarks than the 30":  {Data: labelled.Data, Keys: spec.Spec{Output: 31}},
		"input 7 differs from the 5 ": {Data: labelled.Data, Keys: spec.Spec{Input: []int{7}}},
	} {
		if _, err := train.Table(t.Context(), path, o); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}

func TestKeysOfAFileNameFilesBesideIt(t *testing.T) {
	t.Parallel()
	from, to := filepath.Join(t.TempDir(), "keys.yaml"), filepath.Join(t.TempDir(), "model.yaml")
	must(t, os.WriteFile(from, []byte("{name: A, input: 5, output: 18, kernel: gaussian, variance: v.npy}"), 0o600))
	keys, err := spec.Load(from)
	must(t, err)
	r, err := train.Table(t.Context(), table(t, 60, wave), train.Options{Data: labelled.Data, Keys: keys[0]})
	must(t, err)
	must(t, r.Save(to))
	saved, err := spec.Load(to)
	must(t, err)
	if got, want := saved[0].Path("variance"), keys[0].Path("variance"); got != want {
		t.Errorf("the variance is at %s, want %s", got, want)
	}
	_, err = os.Stat(keys[0].Path("variance"))
	must(t, err)
	refit, err := train.NewRefit(saved[0])
	must(t, err)
	if err := refit.Save(t.Context(), to+".npy"); !strings.Contains(fmt.Sprint(err), "sums give no variance") {
		t.Errorf("sums that would leave the variance stale give %v", err)
	}
}

// grid writes a table of whole numbers below a limit, whose label is the sine of the first.
func grid(t *testing.T, rows, columns, limit int) string {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 2))
	var text []byte
	for c := range columns {
		text = fmt.Appendf(text, "x%d,", c)
	}
	text = append(text, "y\n"...)
	for range rows {
		first := random.IntN(limit)
		text = fmt.Appendf(text, "%d,", first)
		for range columns - 1 {
			text = fmt.Appendf(text, "%d,", random.IntN(limit))
		}
		text = fmt.Appendf(text, "%.3f\n", math.Sin(float64(first))+random.NormFloat64()/10)
	}
	path := filepath.Join(t.TempDir(), "t.csv")
	must(t, os.WriteFile(path, text, 0o600))
	return path
}

func TestSlowMoreLandmarksThanRowsThatDiffer(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	for _, c := range []struct{ rows, output int }{{3000, 2000}, {3000, 2900}, {200, 190}} {
		o := labelled
		o.Keys = spec.Spec{Kernel: spec.Gaussian, Output: c.output}
		r, err := train.Table(t.Context(), grid(t, c.rows, 3, 5), o)
		must(t, err)
		saved(t, r)
		if r.Spec.Output != c.output || r.Score > 0.12 {
			t.Errorf("%+v gives %d features, and an rmse of %g", c, r.Spec.Output, r.Score)
		}
	}
}

// The size of the baseline shows that it suits the rows and the time, with no clock in the test.
func TestSlowAWideTableGetsASmallBaseline(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	for _, c := range []struct{ rows, columns, most int }{{200, 5000, 200}, {1500, 1500, 144}} {
		o := labelled
		o.Time = time.Millisecond
		r, err := train.Table(t.Context(), grid(t, c.rows, c.columns, 9), o)
		must(t, err)
		if first := r.Tried[0]; first.Kind != "linear" || first.Output > c.most {
			t.Errorf("%+v starts with %+v", c, first)
		}
	}
}

func TestSumsOfPartsGiveTheModelOfAllRows(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	o, path, dir := labelled, table(t, 60, wave), t.TempDir()
	o.Keys = spec.Spec{Kernel: spec.Gaussian, Output: 18}
	r, err := train.Table(t.Context(), path, o)
	must(t, err)
	must(t, r.Save(filepath.Join(dir, "m.yaml")))
	specs, err := spec.Load(filepath.Join(dir, "m.yaml"))
	must(t, err)
	refit, err := train.NewRefit(specs[0])
	must(t, err)
	sums, err := refit.Sum(t.Context(), path, o.Data)
	must(t, err)
	twice, err := refit.Merge(sums, nil, sums)
	must(t, err)
	refit.Ridge *= 2 // Each row twice, with twice the ridge, is the same problem.
	must(t, refit.Save(t.Context(), filepath.Join(dir, "again.npy"), twice))

	features := learn.Identity[float64](18, r.Spec.Fingerprint())
	got, err := learn.Load(filepath.Join(dir, "again.npy"), features)
	must(t, err)
	want, err := learn.Load(filepath.Join(dir, "m.weights.npy"), features)
	must(t, err)
	must(t, learn.NewAccumulator(features).UnmarshalBinary(twice))
	if !floats.EqualApprox(got.Weights[0], want.Weights[0], 1e-6) {
		t.Errorf("the weights are %v, want %v", got.Weights, want.Weights)
	}
}

func TestALabelThatIsNeverNegativeIsNeverPredictedSo(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	// The noise leaves these above 0, and a straight line through them does not.
	path, dir := table(t, 100, func(x float64, _ int) float64 { return 0.5 + 1000*max(0, x-0.5) }), t.TempDir()
	o := labelled
	o.Keys, o.Loss = spec.Spec{Kernel: spec.Polynomial, Degree: 1, Input: []int{5}}, "squared"
	r, err := train.Table(t.Context(), path, o)
	must(t, err)
	if least := slices.MinFunc(r.Outcomes, func(a, b train.Outcome) int { return cmp.Compare(a.Predicted, b.Predicted) }); least.Predicted != 0 {
		t.Errorf("a held-out row has %+v", least)
	}
	must(t, r.Save(filepath.Join(dir, "m.yaml")))
	if content, err := os.ReadFile(filepath.Join(dir, "m.weights.npy")); !bytes.Contains(content, []byte(`"non_negative":[0]`)) {
		t.Errorf("the model has no floor: %v", err)
	}
}

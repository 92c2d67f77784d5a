package fit_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/fit"
	"github.com/sketchgen/sketchgen/internal/learning/learningtest"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/learn"
	"github.com/sketchgen/sketchgen/spec"
)

func must[V any](v V, err error) V {
	if err != nil {
		panic(err)
	}
	return v
}

// fitted runs a fit on a file of some rows. It fills in what f lacks.
func fitted(t *testing.T, f fit.File, m learningtest.Map, x [][]float64, label func(i int) string) *fit.Fitted {
	t.Helper()
	text := "a,b,c,d,y\n"
	for i, row := range x {
		text += fmt.Sprintf("%v,%v,%v,%v,%s\n", row[0], row[1], row[2], row[3], label(i))
	}
	path := filepath.Join(t.TempDir(), "t.csv")
	must(0, os.WriteFile(path, []byte(text), 0o600))
	f.Data = must(data.Open(path, data.Options{Label: "y", Use: data.Learning}))
	defer func() { _ = f.Data.Close() }()
	f.Spec.Name, f.Spec.Input, f.Spec.Output = "M", []int{4}, m.Len()
	f.Spec, f.Note, f.Read, f.Phase = must(f.Spec.Resolve()), func(string) {}, func(int) {}, func(string, float64) {}
	if f.Loss == nil {
		f.Loss = loss.Squared
	}
	examples := must(f.Load(t.Context()))
	defer func() { _ = examples.Close() }()
	return must(f.Fit(t.Context(), m.Map, examples))
}

func wave(x [][]float64, noise float64) func(i int) float64 {
	return func(i int) float64 { return math.Sin(3*x[i][0]) + x[i][1]*x[i][2] + noise*math.Sin(float64(i*i)) }
}

func TestBothSolversHoldOutTheSameRowsAndReachTheSameScore(t *testing.T) {
	x := spectest.Rows(1, 300, 4, true)
	for name, m := range map[string]learningtest.Map{
		"landmarks": learningtest.Landmarks(x[:100]), "features": learningtest.Waves[float32](4, 100, 1), "more features than rows": learningtest.Waves[float32](4, 400, 1),
	} {
		for _, noise := range []float64{0.001, 0.5} {
			y := wave(x, noise)
			label := func(i int) string { return fmt.Sprint(y(i)) }
			direct, iterative := fitted(t, fit.File{Method: solver.Direct}, m, x, label), fitted(t, fit.File{Method: solver.Iterative}, m, x, label)
			a, b := direct.HeldOut, iterative.HeldOut
			if !slices.Equal(a.Values[0], b.Values[0]) || a.Baseline != b.Baseline || a.Len() != len(x) {
				t.Fatalf("%s: they hold out %d and %d rows, which differ", name, a.Len(), b.Len())
			}
			if ratio := a.Score().Headline() / b.Score().Headline(); a.Ridge != b.Ridge || math.Abs(ratio-1) > 0.01 || direct.Passes != 0 || iterative.Passes == 0 {
				t.Errorf("%s, noise %g: the ridges are %g and %g, and their scores have the ratio %g", name, noise, a.Ridge, b.Ridge, ratio)
			}
		}
	}
}

// With so many features a table has one fold, and a stream is split as a whole.
func TestPackageLearnComesToTheSameModel(t *testing.T) {
	x, m := spectest.Rows(1, 300, 4, true), learningtest.Waves[float64](4, 3500, 2)
	y, classes := wave(x, 0.5), make([]string, len(x))
	for i := range classes {
		classes[i] = fmt.Sprint("c", int(math.Abs(2*y(i)))%3)
	}
	got, stream := fitted(t, fit.File{}, m, x, func(i int) string { return classes[i] }), learn.NewRidge(learn.Identity[float64](3500, ""))
	must(0, stream.AddClasses(m.Dense(x).RawMatrix().Data, classes))
	want := must(stream.Fit())
	must(0, stream.Calibrate(want))
	v := learn.Validation{Rows: got.HeldOut.Len(), Score: got.HeldOut.Score().Headline(), Baseline: got.HeldOut.Baseline}
	if v != must(stream.Validate(want.Ridge)) || *got.Weights.Calibration != *want.Calibration || !floats.EqualApprox(slices.Concat(got.Weights.Rows...), slices.Concat(want.Weights...), 1e-8) {
		t.Errorf("fit has %+v at the ridge %g, and learn %+v at %g", v, got.Weights.Ridge, must(stream.Validate(want.Ridge)), want.Ridge)
	}
}

// At the least of the logistic loss, the probabilities of a class add up to its rows, since the intercept is free.
func TestLabelsOfZeroAndOneGiveProbabilitiesThatAddUp(t *testing.T) {
	x := spectest.Rows(1, 300, 4, true)
	y, m := wave(x, 1), learningtest.Landmarks(x[:50])
	label := func(i int) string {
		return map[bool]string{true: "1", false: "0"}[y(i) > 0.7] + map[bool]string{true: ".0"}[i == 9]
	}
	f := fitted(t, fit.File{Policy: dataset.Policy{Loss: loss.Logistic}, Ridge: new(0.1)}, m, x, func(i int) string { return map[bool]string{false: label(i)}[i == 299] })
	w := f.Weights
	if !slices.Equal(w.Classes, []string{"0", "1"}) || !w.Logistic || f.Labels.Len() != 299 || !strings.Contains(fmt.Sprint(f.Warnings), "no label: 1") {
		t.Fatalf("the model is %+v, with the warnings %q", w.About, f.Warnings)
	}
	var sum float64
	for i, values := 0, m.Dense(x); i < 299; i++ {
		logit := func(class int) float64 { return floats.Dot(w.Folded[class], values.RawRowView(i)) + w.Rows[class][50] }
		sum += 1 / (1 + math.Exp(logit(0)-logit(1)))
	}
	if want := float64(f.Labels.Counts()[1]); math.Abs(sum-want) > 0.05 {
		t.Errorf("the probabilities of the class 1 add up to %g, but it has %g rows", sum, want)
	}
	unfolded := w
	unfolded.Folded = nil
	if again := must(fit.LinearOf(t.Context(), m.Map, unfolded)); !floats.EqualApprox(again.Weights[1], w.Folded[1], 1e-9) {
		t.Error("the array of the file is not the folded weights, whitened")
	}
}

// The file must give the variance of a Gaussian process with a free intercept, for which a huge constant in the kernel stands.
func TestTheVarianceIsAGaussianProcesses(t *testing.T) {
	const n, ridge, constant = 60, 0.05, 1e6
	x := spectest.Rows(1, n+1, 4, true)
	x[n] = []float64{2, -1, 0, 1}
	y, labels := wave(x, 0.3), mat.NewVecDense(n, nil)
	for name, m := range map[string]learningtest.Map{"landmarks": learningtest.Landmarks(x[:20]), "features": learningtest.Waves[float64](4, 30, 1)} {
		v := fitted(t, fit.File{Spec: spec.Spec{Weights: "w.npy", Variance: "v.npy"}, Ridge: new(ridge)}, m, x[:n], func(i int) string { labels.SetVec(i, y(i)); return fmt.Sprint(y(i)) }).Variance
		var batch linalg.Batch[float64]
		batch.Resize(n+1, m.Len())
		must(0, feature.Whitened(m.Values(learningtest.Rows(x)), must(m.Whitening(t.Context()))).Fill(t.Context(), &batch, 0))
		z := func(i int) []float64 { return batch.Run(i, 0)[:m.Len()] }
		k, across := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil)
		k.Apply(func(i, j int, _ float64) float64 {
			across.SetVec(i, floats.Dot(z(i), z(n))+constant)
			return floats.Dot(z(i), z(j)) + constant + map[bool]float64{true: ridge}[i == j]
		}, k)
		var alpha, beta mat.VecDense
		must(0, alpha.SolveVec(k, labels))
		must(0, beta.SolveVec(k, across))
		amplitude := mat.Dot(&alpha, labels) / (n - 1)
		want := []float64{amplitude * ridge, amplitude * (floats.Dot(z(n), z(n)) + constant - mat.Dot(&beta, across))}

		share := 1 / float64(v.Process.Rows)
		for i, row := range v.Rows {
			share += math.Pow(floats.Dot(row[:i+1], z(n)[:i+1])+row[m.Len()], 2)
		}
		if got := []float64{v.Process.Noise[0], v.Process.Noise[0] * share}; !floats.EqualApprox(floats.DivTo(make([]float64, 2), got, want), []float64{1, 1}, 1e-4) {
			t.Errorf("%s: the noise and the variance are %v, want %v", name, got, want)
		}
	}
}

func TestTooFewRowsNeedARidge(t *testing.T) {
	x := spectest.Rows(1, 4, 4, true)
	f := fitted(t, fit.File{Ridge: new(1.0)}, learningtest.Waves[float64](4, 8, 1), x, func(i int) string { return []string{"a", "b"}[i%2] })
	if f.HeldOut != nil || f.Weights.Calibration == nil || len(f.Weights.Rows) != 2 {
		t.Errorf("four rows give %+v", f)
	}
}

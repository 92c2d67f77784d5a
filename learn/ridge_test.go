package learn_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/generated"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/learn"
)

const in, out = generated.TabularInputDim, generated.TabularOutputDim

// table returns rows, two targets for each, and a class for each.
func table(seed uint64, rows int) (x []float32, y []float64, classes []string) {
	x = normals[float32](seed, rows*in, 0.1)
	for row := range slices.Chunk(x, in) {
		y = append(y, float64(100*row[0]*row[1]+3), float64(row[2]))
		classes = append(classes, fmt.Sprint(8+int(math.Abs(float64(row[0]))*15)%3))
	}
	return x, y, classes
}

const sklearnRidge = `
import json, sys
import numpy as np
from sklearn.linear_model import Ridge, RidgeClassifier
z, y, classes = json.load(sys.stdin)
z = np.reshape(z, (len(classes), -1))
models = Ridge(alpha=0.3).fit(z, np.reshape(y, (-1, 2))), RidgeClassifier(alpha=0.3).fit(z, np.int64(classes))
print([np.column_stack([m.coef_, m.intercept_]).ravel().tolist() for m in models])
`

func TestRidgeMatchesScikitLearn(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	testenv.Need(t, "python3-sklearn", exec.CommandContext(t.Context(), testenv.Python(), "-c", "import sklearn").Run())
	for form, rows := range map[string]int{"dual": 100, "primal": 2000} {
		s := generated.NewTabular()
		x, y, classes := table(1, rows)
		z := features(t, s, x).RawMatrix().Data
		python := exec.CommandContext(t.Context(), testenv.Python(), "-c", sklearnRidge)
		python.Stdin, python.Stderr = bytes.NewReader(must(json.Marshal([]any{z, y, classes}))), os.Stderr
		var want [2][]float64
		check(t, json.Unmarshal(must(python.Output()), &want))
		sameRidge(t, form+" float32", s, x, y, classes, want, 1e-5)
		sameRidge(t, form+" float64", learn.Identity[float64](out, ""), z, y, classes, want, 1e-11)
	}
}

func sameRidge[T learn.Float](t *testing.T, what string, s learn.Sketcher[T], x []T, y []float64, classes []string, want [2][]float64, tolerance float64) {
	t.Helper()
	regression, classifier := learn.NewRidge(s), learn.NewRidge(s)
	check(t, regression.Add(x, y))
	check(t, classifier.AddClasses(x, classes))
	near(t, what+" regression", weights(must(regression.Solve(0.3))), want[0], tolerance)
	near(t, what+" classifier", weights(must(classifier.Solve(0.3))), want[1], tolerance)
}

func TestMergedAccumulatorsMatchOnePass(t *testing.T) {
	s := generated.NewTabular()
	x, y, classes := table(2, 1500)
	for task, add := range map[string]func(a *learn.Accumulator[float32], from, to int) error{
		"regress": func(a *learn.Accumulator[float32], from, to int) error {
			return a.Add(x[from*in:to*in], y[2*from:2*to])
		},
		"classify": func(a *learn.Accumulator[float32], from, to int) error {
			return a.AddClasses(x[from*in:to*in], classes[from:to])
		},
	} {
		whole, merged := learn.NewAccumulator(s), learn.NewAccumulator(s)
		check(t, add(whole, 0, 1500))
		for _, span := range [][2]int{{700, 1500}, {0, 0}, {0, 1}, {1, 700}} {
			part, stored := learn.NewAccumulator(s), learn.NewAccumulator(s)
			check(t, add(part, span[0], span[1]))
			check(t, stored.UnmarshalBinary(must(part.MarshalBinary())))
			check(t, merged.Merge(stored))
		}
		near(t, task, weights(must(merged.Solve(0.3))), weights(must(whole.Solve(0.3))), 1e-5)
	}
}

// The files in testdata are of format version 1, which every release must read.
func TestStoredFiles(t *testing.T) {
	s := learn.Identity[float64](1, "line")
	stored, a := must(os.ReadFile("testdata/line.accumulator")), learn.NewAccumulator(s)
	check(t, a.UnmarshalBinary(stored))
	// Its rows are 0 and 1 of the class "low", and 3 and 4 of "high".
	m := must(a.Solve(2))
	near(t, "the accumulator's weights", weights(m), []float64{0.5, -1, -0.5, 1}, 1e-14)
	path := filepath.Join(t.TempDir(), "model.npy")
	check(t, m.Save(path))
	for _, path := range []string{path, "testdata/line.npy"} {
		got := must(learn.Load(path, s))
		near(t, path, weights(got), weights(m), 1e-14)
		if want := (learn.Model{Weights: got.Weights, Classes: []string{"high", "low"}, Ridge: 2, Fingerprint: "line"}); !reflect.DeepEqual(*got, want) {
			t.Errorf("%s holds %v, want %v", path, got, want)
		}
	}

	for i := range stored {
		changed := slices.Clone(stored)
		changed[i] ^= 4
		if a.UnmarshalBinary(changed) == nil || a.UnmarshalBinary(stored[:i]) == nil || a.Rows() != 4 {
			t.Fatalf("an accumulator that is changed or cut at byte %d was read", i)
		}
	}
	if learn.NewAccumulator(learn.Identity[float64](1, "other")).UnmarshalBinary(stored) == nil {
		t.Error("an accumulator was read for other features")
	}
}

func TestFitChoosesAGoodRidge(t *testing.T) {
	s := generated.NewTabular()
	tests, truth, _ := table(3, 1000)
	loss := func(m *learn.Model) float64 {
		return floats.Distance(slices.Concat(must(learn.Predict(m, s, tests))...), truth, 2)
	}
	for _, rows := range []int{200, 3000} {
		x, y, _ := table(4, rows)
		floats.Add(y, normals[float64](5, len(y), 0.5))
		r := learn.NewRidge(s)
		check(t, r.Add(x, y))
		least := math.Inf(1)
		for ridge := 1e-2; ridge < 1e4; ridge *= 4 {
			least = min(least, loss(must(r.Solve(ridge))))
		}
		if m := must(r.Fit()); loss(m) > 1.05*least {
			t.Errorf("%d rows: the ridge %g has the error %g, but the best has %g", rows, m.Ridge, loss(m), least)
		}
	}
}

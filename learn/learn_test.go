package learn_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/learn"
)

func TestMain(m *testing.M) { testenv.Main(m) }

func normals[T learn.Float](seed uint64, n int, scale float64) []T {
	random, x := rand.New(rand.NewPCG(seed, 0)), make([]T, n)
	for i := range x {
		x[i] = T(scale * random.NormFloat64())
	}
	return x
}

func wide[T learn.Float](x []T) (w []float64) {
	for _, v := range x {
		w = append(w, float64(v))
	}
	return w
}

func features[T learn.Float](t *testing.T, s learn.Sketcher[T], x []T) *mat.Dense {
	t.Helper()
	in, out := s.Dims()
	z := make([]T, len(x)/in*out)
	check(t, s.SketchBatch(z, x))
	return mat.NewDense(len(x)/in, out, wide(z))
}

// products returns zzᵀ + ridge·I.
func products(z mat.Matrix, ridge float64) *mat.SymDense {
	var k mat.SymDense
	k.SymOuterK(1, z)
	for i := range k.SymmetricDim() {
		k.SetSym(i, i, k.At(i, i)+ridge)
	}
	return &k
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// must is for calls that other tests show to work.
func must[V any](v V, err error) V {
	if err != nil {
		panic(err)
	}
	return v
}

func near(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if off := floats.Distance(got, want, 2) / floats.Norm(want, 2); !(off <= tolerance) {
		t.Errorf("%s: off by %.2g, want at most %.2g", what, off, tolerance)
	}
}

func weights(m *learn.Model) []float64 { return slices.Concat(m.Weights...) }

func TestBadInput(t *testing.T) {
	s, nan := learn.Identity[float64](2, "a"), math.NaN()
	collinear := []float64{1, 2, 2, 4, 3, 6, 4, 8, 5, 10, 6, 12}
	filled := func(fingerprint string, x, y []float64) *learn.Accumulator[float64] {
		a := learn.NewAccumulator(learn.Identity[float64](2, fingerprint))
		check(t, a.Add(x, y))
		return a
	}
	six, oneClass := []float64{1, 2, 3, 4, 5, 6}, learn.NewRidge(s)
	check(t, oneClass.AddClasses(collinear, slices.Repeat([]string{"cat"}, 6)))
	only := func(_ any, err error) error { return err }
	for want, err := range map[string]error{
		"singular":                       only(filled("a", collinear, six).Solve(0)),
		`single class "cat"`:             only(oneClass.Fit()),
		"label of row 1 is NaN":          learn.NewRidge(s).Add(six[:4], []float64{1, nan}),
		"input 1 of row 0 is NaN":        learn.NewRidge(s).Add([]float64{1, nan}, six[:1]),
		"not a whole number of rows":     learn.NewRidge(s).Add(six[:3], six[:1]),
		"other targets":                  oneClass.Add(collinear, six),
		"no rows":                        only(learn.NewAccumulator(s).Solve(1)),
		"ridge is -1":                    only(filled("a", collinear, six).Solve(-1)),
		"products of the features overf": only(filled("a", []float64{1e200, 0, 0, 1e200}, six[:2]).Solve(1)),
		"a weight overflows":             only(filled("a", six[:4], []float64{1e308, -1e308}).Solve(1)),
		"different features":             filled("a", collinear, six).Merge(filled("b", collinear, six)),
		"fit it again":                   only(learn.Predict(must(filled("b", collinear, six).Solve(1)), s, six)),
		"noise is 0":                     only(filled("a", collinear, six).GP(0)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

package feature_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/learningtest"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/spectest"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// agrees holds both products of an operator to a dense matrix.
func agrees(t *testing.T, z feature.Operator, want mat.Matrix, tolerance float64) {
	t.Helper()
	rows, columns := want.Dims()
	w, v := spectest.Rows(2, 2, columns, false), spectest.Rows(3, 2, rows, false)
	floats.Scale(1e200, w[1]) // beyond float32
	scores, err := feature.Times(t.Context(), z, rows, w)
	must(t, err)
	sums, err := feature.TransposedTimes(t.Context(), z, columns, v)
	must(t, err)
	for k := range w {
		var times, transposed mat.VecDense
		times.MulVec(want, mat.NewVecDense(columns, w[k]))
		transposed.MulVec(want.T(), mat.NewVecDense(rows, v[k]))
		for name, pair := range map[string][2][]float64{"Zw": {scores[k], times.RawVector().Data}, "Zᵀv": {sums[k], transposed.RawVector().Data}} {
			if off := floats.Distance(pair[0], pair[1], 2) / floats.Norm(pair[1], 2); !(off < tolerance) {
				t.Errorf("%s is off by %.2g for vector %d", name, off, k)
			}
		}
	}
}

// No size is a whole number of tiles.
func TestMatricesAgreeWithTheirDefinitions(t *testing.T) {
	x := spectest.Rows(1, 500, 6, false)
	for name, m := range map[string]learningtest.Map{
		"landmarks":        learningtest.Landmarks(x[:170]),
		"float64 features": learningtest.Waves[float64](6, 300, 1),
		"float32 features": learningtest.Waves[float32](6, 2500, 20), // which are fit for passes in float32
	} {
		t.Run(name, func(t *testing.T) {
			want, rows := m.Dense(x), learningtest.Rows(x)
			agrees(t, m.Values(rows), want, 1e-9)
			z, sample, err := m.ForPasses(t.Context(), rows)
			must(t, err)
			agrees(t, z, want, 1e-4)
			if narrow := sample.Noise > 1e-9; narrow != m.Float32() || !floats.EqualApprox([]float64{floats.Sum(sample.Shares)}, []float64{1}, 1e-12) {
				t.Errorf("the sample has the noise %g, and shares that sum to %g", sample.Noise, floats.Sum(sample.Shares))
			}

			// The features are the values times U⁻¹.
			u, err := m.Whitening(t.Context())
			must(t, err)
			if u != nil {
				var factor mat.Cholesky
				var upper, inverse mat.TriDense
				factor.Factorize(mat.NewSymDense(m.Len(), m.Jittered.RawMatrix().Data))
				factor.UTo(&upper)
				must(t, inverse.InverseTri(&upper))
				want.Mul(mat.DenseCopyOf(want), &inverse)
				agrees(t, sample.Points, upper.T(), 1e-9)
			}
			features := feature.Whitened(m.Values(rows), u)
			agrees(t, features, want, 1e-3)
			var batch linalg.Batch[float64]
			batch.Resize(200, m.Len())
			must(t, features.Fill(t.Context(), &batch, 300))
			got := make([]float64, m.Len())
			if batch.Read(got, 199, 0); !floats.EqualApprox(got, want.RawRowView(499), 1e-8) {
				t.Errorf("the last row is %v, want %v", got[:3], want.RawRowView(499)[:3])
			}

			// The sample's products are those of its own matrix.
			n := len(sample.Shares)
			g, first := linalg.NewSymmetric(n), linalg.NewVectors(1, n)
			first[0][0] = 1
			must(t, sample.Gram(t.Context(), g))
			point, err := feature.TransposedTimes(t.Context(), sample.Points, m.Len(), first)
			must(t, err)
			products, err := feature.Times(t.Context(), sample.Points, n, point)
			must(t, err)
			if !floats.EqualApprox(slices.Concat(slices.Collect(g.Row(0))...), products[0], 1e-5) {
				t.Error("the first row of SSᵀ is wrong")
			}
		})
	}
}

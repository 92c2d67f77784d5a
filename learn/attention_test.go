package learn_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/generated"
	"github.com/sketchgen/sketchgen/learn"
)

func TestAttentionEqualsTheMatrixForm(t *testing.T) {
	const n, width = 50, 3
	s := generated.NewTabular()
	queries, keys, values := normals[float32](1, n*in, 0.05), normals[float32](2, n*in, 0.05), normals[float32](3, n*width, 1)
	matrixForm := func(masked bool) []float64 {
		var scores, outputs mat.Dense
		scores.Mul(features(t, s, queries), features(t, s, keys).T())
		for i := range n {
			row := scores.RawRowView(i)
			if masked {
				clear(row[i+1:])
			}
			floats.Scale(1/floats.Sum(row), row)
		}
		outputs.Mul(&scores, mat.NewDense(n, width, wide(values)))
		return outputs.RawMatrix().Data
	}

	a, got := learn.NewAttention(s, width), make([]float32, n*width)
	check(t, a.Causal(got[:7*width], queries[:7*in], keys[:7*in], values[:7*width]))
	check(t, a.Causal(got[7*width:], queries[7*in:], keys[7*in:], values[7*width:]))
	near(t, "causal", wide(got), matrixForm(true), 1e-6)

	a = learn.NewAttention(s, width)
	check(t, a.Add(keys, values))
	check(t, a.Query(got, queries))
	near(t, "batch", wide(got), matrixForm(false), 1e-6)
}

func TestAttentionWithNoWeight(t *testing.T) {
	a, got := learn.NewAttention(learn.Identity[float64](1, ""), 1), []float64{9, 9, 9}
	check(t, a.Query(got[:1], []float64{1}))
	check(t, a.Add([]float64{1, 1e-9 - 1}, []float64{2, 4}))
	check(t, a.Query(got[1:], []float64{1, 0}))
	if want := []float64{0, 3, 3}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

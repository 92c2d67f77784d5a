package learn_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/generated"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/learn"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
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
	if want := []float64{0, 3, 3}; !slices.Equal(got, want) || a.Fallbacks() != 3 {
		t.Errorf("got %v with %d fallbacks, want %v with 3", got, a.Fallbacks(), want)
	}
}

// reference is a sketcher that needs no build.
type reference struct{ spec.Spec }

func (s reference) Dims() (in, out int) { return s.InputDim(), s.Output }

func (s reference) SketchBatch(dst, x []float64) error {
	for r, z := range verify.Expect(s.Spec, s.Output, nil, slices.Collect(slices.Chunk(x, s.InputDim()))...) {
		copy(dst[r*s.Output:], z.Value)
	}
	return nil
}

// attend has random keys and queries of one length attend by positive features. It returns the error
// over that of the plain mean, the mean share of the heaviest key, and the fraction of fallbacks.
func attend(t *testing.T, length float64) (relative, heaviest, fallbacks float64) {
	const n, d, width, seeds = 128, 16, 4, 8
	s := spectest.Parse(t, "-kernel gaussian -gamma 0.125 -features positive -input 16 -output 256 -precision float64")
	var missed, plainMissed float64
	for seed := range uint64(seeds) {
		rows, values := normals[float64](seed, 2*n*d, 1), normals[float64](100+seed, n*width, 1)
		for row := range slices.Chunk(rows, d) {
			floats.Scale(length/floats.Norm(row, 2), row)
		}
		queries, keys := rows[:n*d], rows[n*d:]
		a, got := learn.NewAttention(reference{s.Reseeded(seed)}, width), make([]float64, n*width)
		check(t, a.Add(keys, values))
		check(t, a.Query(got, queries))
		fallbacks += float64(a.Fallbacks()) / n / seeds
		for q := range n {
			logits, want, plain := make([]float64, n), make([]float64, width), make([]float64, width)
			for k := range n {
				logits[k] = 2 * s.Gamma * floats.Dot(queries[q*d:][:d], keys[k*d:][:d])
			}
			floats.AddConst(-floats.LogSumExp(logits), logits)
			for k, logit := range logits {
				floats.AddScaled(want, math.Exp(logit), values[k*width:][:width])
				floats.AddScaled(plain, 1.0/n, values[k*width:][:width])
			}
			heaviest += math.Exp(slices.Max(logits)) / n / seeds
			missed = math.Hypot(missed, floats.Distance(got[q*width:][:width], want, 2))
			plainMissed = math.Hypot(plainMissed, floats.Distance(plain, want, 2))
		}
	}
	return missed / plainMissed, heaviest, fallbacks
}

// This holds docs/learn.md to what it says of flat and peaked attention.
func TestSlowAttentionByLength(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	for _, length := range []float64{1, 2, 3, 4, 8, 30, 60} {
		relative, heaviest, fallbacks := attend(t, length)
		t.Logf("length %g: %.2f times the plain mean's error; heaviest key %.2f; fallbacks %.2f", length, relative, heaviest, fallbacks)
		if length <= 2 && !(relative < 0.8) || length == 8 && !(relative > 1) {
			t.Errorf("length %g: the error is %.2f times that of the plain mean", length, relative)
		}
		if length <= 30 && fallbacks > 0 || length == 60 && fallbacks != 1 { // There every feature is 0.
			t.Errorf("length %g: %.2f of the queries fell back", length, fallbacks)
		}
	}
}

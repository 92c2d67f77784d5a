package learn

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Rounding has left these products of equal columns with an eigenvalue of −1e-8, so the first factors fail.
func TestSystemOutgrowsItsRounding(t *testing.T) {
	const n = 40
	for _, inPlace := range []bool{false, true} {
		products, want := mat.NewSymDense(n, nil), make([]float64, n)
		for i := range n {
			want[i] = float64(i + 1)
		}
		products.SymRankOne(products, 1, mat.NewVecDense(n, want))
		for i := range n {
			products.SetSym(i, i, products.At(i, i)-1e-8)
		}
		s := evenSystem(products, leastNoise)
		if inPlace {
			s.work = products
		}
		f, err := s.factor(1e-30)
		if err != nil {
			t.Fatal(err)
		}
		got := floats.ScaleTo(make([]float64, n), floats.Dot(want, want), want)
		f.solve(got)
		if added := s.added(0, 1e-30); !floats.EqualApprox(got, want, 1e-2) || added < 1e-8 || added > 1e-6 {
			t.Errorf("in place %v: with the ridge %g, got %v", inPlace, added, got)
		}
	}
}

func TestSearchCrossesAPlateau(t *testing.T) {
	for _, best := range []float64{1e-12, 1e-7, 0.01, 1e3} {
		trials := 0
		got, err := search(4096, 1, 4, func(ridge float64) (trial, error) {
			trials++
			// There is a shallow valley at the start, and a deep one at best.
			valley := func(at float64) float64 { return math.Exp(-math.Pow(math.Log10(ridge/at), 2)) }
			return trial{slices.Repeat([]float64{3 - valley(0.1)/10 - 2*valley(best)}, 20), ridge < 1e-13}, nil
		})
		if err != nil || math.Abs(math.Log10(got/best)) > 0.01 || trials > 16 {
			t.Errorf("got %g and the error %v after %d trials, want %g after at most 16", got, err, trials, best)
		}
	}
}

func TestSearchIsNotLuredByLuck(t *testing.T) {
	got, err := search(16, 1, 1, func(ridge float64) (trial, error) {
		miss := 1 + math.Abs(math.Log10(10*ridge))
		if ridge < 1e-6 { // a little better in all, but better on only one row of three
			return trial{[]float64{0.1, 1.1, 1.1}, true}, nil
		}
		return trial{[]float64{miss, miss, miss}, false}, nil
	})
	if err != nil || got != 0.1 {
		t.Errorf("got %g and the error %v, want 0.1", got, err)
	}
}

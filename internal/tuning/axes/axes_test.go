package axes

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// sampleOf returns unit rows whose deviation along their axis k, of so many, falls as 1/(k + 3). Any row will do as a neighbour.
func sampleOf(seed uint64, n, width, rank int) Sample {
	s := Sample{Rows: make([]float64, n*width), Width: width}
	next, random := draw.NewStream(0, "axes").RotationRows(width), rand.New(rand.NewPCG(seed, 0))
	for k := range rank {
		axis := next()
		for i := range n {
			floats.AddScaled(s.row(i), random.NormFloat64()/float64(k+3), axis)
		}
	}
	for i := range n {
		floats.Scale(1/max(floats.Norm(s.row(i), 2), 1e-300), s.row(i))
		if i < n/6 {
			s.Neighbours = append(s.Neighbours, []int{n - 1 - i})
		}
	}
	return s
}

func learn(t *testing.T, s Sample) *Basis {
	t.Helper()
	b, err := Learn(t.Context(), s, s.Width, func(float64) {})
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestAxesLeaveOutNearlyAsLittleAsEigenvectors(t *testing.T) {
	s := sampleOf(1, 1000, 200, 200)
	var covariance mat.SymDense
	covariance.SymOuterK(1.0/1000, mat.NewDense(1000, 200, s.Rows).T())
	var eigen mat.EigenSym
	if !eigen.Factorize(&covariance, false) {
		t.Fatal("no eigenvalues")
	}
	b := learn(t, s)
	for _, bytes := range []int{3, 20, 50} {
		a := b.Fit(bytes)
		if got, least := LeftOut(a, s.Rows), floats.Sum(eigen.Values(nil)[:200-len(a.Rows)]); math.Abs(got/least-1) > 0.02 {
			t.Errorf("%v leave out %g, and as many eigenvectors %g", a, got, least)
		}
	}
}

func TestLeftOutIsThatOfOtherRows(t *testing.T) {
	few := sampleOf(1, 180, 200, 200)
	a := learn(t, few).Fit(40)
	if own, other := LeftOut(a, few.Rows), LeftOut(a, sampleOf(2, 500, 200, 200).Rows); math.Abs(a.LeftOut/other-1) > 0.25 || own > other/2 {
		t.Errorf("%v are said to leave out %g, and leave out %g of their own rows and %g of others", a, a.LeftOut, own, other)
	}
}

func TestEveryFitIsSoundAndWithinItsBytes(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {3, 3}, {40, 0}, {40, 1}, {40, 40}, {150, 20}} {
		b := learn(t, sampleOf(1, 140, size[0], size[1]))
		for bytes := 1; bytes < 2*size[0]; bytes += 1 + bytes/4 {
			a := b.Fit(bytes)
			if err := a.Check(); err != nil || (sketch.Code{Segments: a.Segments}).LevelBytes() > bytes {
				t.Errorf("for width and rank %v, %d bytes get %v: %v", size, bytes, a, err)
			}
		}
	}
}

func TestBitsFollowTheVariance(t *testing.T) {
	steps := slices.Concat(slices.Repeat([]float64{64}, 32), slices.Repeat([]float64{4}, 128), slices.Repeat([]float64{1}, 256), slices.Repeat([]float64{0.01}, 96))
	flat := slices.Repeat([]float64{1}, len(steps))
	for _, c := range []struct {
		profile
		bytes int
		want  [3]int
	}{{profile{steps, steps}, 160, [3]int{32, 128, 256}}, {profile{flat, flat}, 128, [3]int{0, 0, 512}}, {profile{flat, flat}, 256, [3]int{0, 512, 0}}} {
		if got := c.share(c.bytes); got != c.want {
			t.Errorf("%d bytes are shared as %v, want %v", c.bytes, got, c.want)
		}
	}
}

func TestRoundingKeepsItsErrorOffTheLeadingAxes(t *testing.T) {
	const width, count = 400, 60
	next, variance := draw.NewStream(0, "axes").RotationRows(width), make([]float64, count)
	var exact []float64
	for k := range variance {
		exact, variance[k] = append(exact, next()...), 1/float64((k+1)*(k+1))
	}
	alongFirst := func(rows [][]float64) (sum float64) {
		for _, row := range rows[1:] {
			sum += math.Pow(floats.Dot(row, exact[:width])/floats.Norm(row, 2), 2)
		}
		return sum
	}
	shaped, nearest := alongFirst(toBytes(exact, width, variance)), alongFirst(toBytes(exact, width, slices.Repeat([]float64{1}, count)))
	if shaped > nearest/10 {
		t.Errorf("the error along the first axis is %g, and %g with the nearest whole numbers", shaped, nearest)
	}
}

func TestLearningCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	steps := 0
	_, err := Learn(ctx, sampleOf(1, 100, 20, 20), 20, func(float64) {
		steps++
		cancel()
	})
	if !errors.Is(err, context.Canceled) || steps > 1 {
		t.Errorf("the error is %v, after %d steps", err, steps)
	}
}

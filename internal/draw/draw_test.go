package draw

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// uniform fails unless outcomes fall evenly into the given number of classes.
func uniform[K comparable](t *testing.T, classes int, outcomes []K) {
	t.Helper()
	counts := map[K]float64{}
	for _, o := range outcomes {
		counts[o]++
	}
	want, statistic := float64(len(outcomes))/float64(classes), 0.0
	for _, n := range counts {
		statistic += (n - want) * (n - want) / want
	}
	if limit := (distuv.ChiSquared{K: float64(classes - 1)}).Quantile(1 - 1e-6); len(counts) != classes || statistic > limit {
		t.Errorf("%d classes with χ² = %.1f, want %d with at most %.1f", len(counts), statistic, classes, limit)
	}
}

func TestLawsAreUniform(t *testing.T) {
	const n = 40000
	s := NewStream(1, "test")
	uniform(t, 7, s.Uniform(n, 7))

	var signs, complexSigns [][4]float64
	for four := range slices.Chunk(s.Signs(4*n), 4) {
		signs = append(signs, [4]float64(four))
	}
	uniform(t, 16, signs)
	for four := range slices.Chunk(s.ComplexSigns(4*n), 4) {
		complexSigns = append(complexSigns, [4]float64(four))
	}
	uniform(t, 16, complexSigns)

	var sectors []int
	for z := range slices.Chunk(s.Phases(n), 2) {
		if r := math.Hypot(z[0], z[1]); math.Abs(r-1) > 1e-15 {
			t.Fatalf("a phase has modulus %v", r)
		}
		sectors = append(sectors, int((math.Atan2(z[1], z[0])/math.Pi+1)*12))
	}
	uniform(t, 24, sectors)

	// Five of the slots 0, 1, 2, 0, 1, 2 have 6!/2³ orders.
	shuffles := make([]string, n)
	for i := range shuffles {
		shuffles[i] = fmt.Sprint(s.Shuffled(5, 3))
	}
	uniform(t, 90, shuffles)
}

func TestSeedAndLabelSelectTheStream(t *testing.T) {
	seen := map[float64]bool{}
	for _, s := range []Stream{NewStream(1, "a"), NewStream(1, "b"), NewStream(2, "a"), NewStream(1, "1/a"), NewStream(11, "a")} {
		seen[s.unit()] = true
	}
	if len(seen) != 5 || !seen[NewStream(1, "a").unit()] {
		t.Errorf("five streams start with %v", seen)
	}
}

func TestContinuousLaws(t *testing.T) {
	const n = 40000
	quantiles := func(values []float64, cdf func(float64) float64) (classes []int) {
		for _, v := range values {
			classes = append(classes, min(int(20*cdf(v)), 19))
		}
		return classes
	}
	s := NewStream(2, "test")
	uniform(t, 20, quantiles(s.Normals(n), distuv.UnitNormal.CDF))
	for _, shape := range []float64{0.05, 0.5, 1, 2.5, 512} {
		uniform(t, 20, quantiles(s.Gammas(n, shape), distuv.Gamma{Alpha: shape, Beta: 1}.CDF))
	}
	// Any entry of an orthogonal row is still normal.
	next, last := s.OrthogonalRows(3), make([]float64, n)
	for i := range last {
		a, b, c := next(), next(), next()
		if off := math.Abs(inner(a, b)) + math.Abs(inner(a, c)) + math.Abs(inner(b, c)); off > 1e-8 {
			t.Fatalf("rows are %g from orthogonal", off)
		}
		last[i] = c[0]
	}
	uniform(t, 20, quantiles(last, distuv.UnitNormal.CDF))
}

func TestLogAndExp(t *testing.T) {
	for x := -700.0; x < 700; x += 0.37 {
		y := math.Exp(x)
		if math.Abs(Exp(x)/y-1) > 1e-15 || math.Abs(Log(y)-math.Log(y)) > 4e-16*max(1, math.Abs(x)) {
			t.Fatalf("Exp(%g) is %g, and Log of %g is %g", x, Exp(x), y, Log(y))
		}
	}
}

func TestGammaQuantiles(t *testing.T) {
	for _, shape := range []float64{0.05, 0.5, 1, 7.5, 3000} {
		for _, shift := range []float64{1e-9, 0.5, 1 - 1e-9} {
			for j, x := range GammaQuantiles(50, shape, shift) {
				if got, want := (distuv.Gamma{Alpha: shape, Beta: 1}).CDF(x), (float64(j)+shift)/50; !(math.Abs(got-want) < 1e-9) {
					t.Fatalf("shape %g has the probability %g below %g, want %g", shape, got, x, want)
				}
			}
		}
	}
}

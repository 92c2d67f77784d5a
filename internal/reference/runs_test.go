package reference

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// In a true transform most covariances are too small to measure. So this makes up two,
// whose entries go together within runs and within lanes, and draws only the hands and the turns.
func TestVarianceGivenTheTransform(t *testing.T) {
	const entries, seeds = 256, 20000
	random, u, v := rand.New(rand.NewPCG(1, 2)), make([]float64, entries), make([]float64, entries)
	for j := range u {
		u[j] = math.Sin(float64(j/run)) + 0.5*math.Cos(float64(j%run)) + 0.3*random.NormFloat64()
		v[j] = 0.4*u[j] + math.Cos(float64(j/run*2)) + 0.5*math.Sin(float64(j%run))
	}
	product := Dot(u, v) / entries
	for _, c := range []struct {
		field            sketch.Field
		products, degree int
	}{
		{sketch.Real, 7, 2}, {sketch.Real, 300, 1}, {sketch.Real, 3*256 + 41, 2},
		{sketch.Complex, 27, 3}, {sketch.Complex, 128, 2}, {sketch.Complex, 5*128 + 100, 3}, {sketch.Complex, 11 * 128, 2},
	} {
		s := sharedProduct{sketch.SharedProduct{
			Shape: sketch.Shape{Input: []int{entries}, Output: c.products, Field: c.field}, Polynomial: sketch.Polynomial{Degree: c.degree},
		}}
		misses, squares := make([]float64, seeds), make([]float64, seeds)
		parallel(seeds, func(seed int) {
			misses[seed] = estimateFrom(s, uint64(seed), u, v) - math.Pow(product, float64(c.degree))
			squares[seed] = misses[seed] * misses[seed]
		})
		want := s.dealing().variance(product, covariancesOf(u, v, product, c.field))
		if bias := stat.Mean(misses, nil); math.Abs(bias) > 4*math.Sqrt(want/seeds) {
			t.Errorf("%+v: the mean is off by %g, with a variance of %g", c, bias, want)
		}
		if got, spread := stat.MeanStdDev(squares, nil); math.Abs(got-want) > 4*spread/math.Sqrt(seeds) {
			t.Errorf("%+v: the variance is %g ± %.2g, but the formula gives %g", c, got, spread/math.Sqrt(seeds), want)
		}
	}
}

// estimateFrom returns the estimate of a seed, for two rows whose transforms are u and v.
func estimateFrom(s sharedProduct, seed uint64, u, v []float64) (estimate float64) {
	var factors []func(j, part int) int
	for f := range s.Degree {
		factors = append(factors, s.drawEntries(batch{seed: seed}, f, s.Output))
	}
	for j := range s.Output {
		w := complex(1, 0)
		for _, entry := range factors {
			if a := entry(j, 0); s.Field == sketch.Real {
				w *= complex(u[a]*v[a], 0)
			} else {
				b := entry(j, 1)
				w *= complex(u[a], u[b]) * cmplx.Conj(complex(v[a], v[b])) / 2
			}
		}
		estimate += real(w) / float64(s.Output)
	}
	return estimate
}

func TestSquaredOverlapsCountsPairs(t *testing.T) {
	for a := range 20 {
		for _, b := range []int{1, 8, 16} {
			var want float64 // pairs of places that both cuts leave together
			for pair := range a * b * a * b {
				if i, j := pair/(a*b), pair%(a*b); i/a == j/a && i/b == j/b {
					want++
				}
			}
			if got := squaredOverlaps(a, b); got != want {
				t.Errorf("squaredOverlaps(%d, %d) = %g, want %g", a, b, got, want)
			}
		}
	}
}

package verify_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// TestTensorSketchVarianceByEnumeration sums over every bucket and sign of two
// different vectors of two inputs.
func TestTensorSketchVarianceByEnumeration(t *testing.T) {
	x, y := []float64{0.9, -0.4, 0.3, 1.1}, []float64{0.5, 0.7, -0.2, 0.6}
	for field, signs := range map[string][]complex128{"real": {1, -1}, "complex": {1, -1, 1i, -1i}} {
		for _, c := range []struct {
			m      int
			domain spec.Domain
		}{{1, spec.Time}, {2, spec.Time}, {3, spec.Time}, {4, spec.Time}, {1, spec.Walsh}, {2, spec.Walsh}, {4, spec.Walsh}} {
			m, join := c.m, func(a, b int) int { return a + b }
			if c.domain == spec.Walsh { // Its last transform changes no inner product.
				join = func(a, b int) int { return a ^ b }
			}
			var estimates []float64
			for _, slots := range combin.Cartesian(slices.Repeat([]int{m * len(signs)}, 4)) {
				sketch := func(x []float64) []complex128 {
					z := make([]complex128, m)
					for _, ij := range [][2]int{{0, 2}, {0, 3}, {1, 2}, {1, 3}} {
						a, b := slots[ij[0]], slots[ij[1]]
						z[join(a, b)%m] += signs[a/m] * signs[b/m] * complex(x[ij[0]]*x[ij[1]], 0)
					}
					return z
				}
				var estimate complex128
				zy := sketch(y)
				for j, z := range sketch(x) {
					estimate += z * conj(zy[j])
				}
				estimates = append(estimates, real(estimate))
			}
			s := spectest.Parse(t, fmt.Sprintf("-method tensorsketch -input 2,2 -output %d -field %s -domain %s", m, field, c.domain))
			mean, variance := stat.PopMeanVariance(estimates, nil)
			if !scalar.EqualWithinRel(verify.Kernel(s, x, y), mean, 1e-10) || !scalar.EqualWithinRel(verify.Variance(s, x, y), variance, 1e-10) {
				t.Errorf("%s: the theory has %g ± √%g, want %g ± √%g", spectest.Label(s), verify.Kernel(s, x, y), verify.Variance(s, x, y), mean, variance)
			}
		}
	}
}

func TestHashingStatistics(t *testing.T) {
	t.Parallel()
	var lines []string
	for _, field := range []string{" -field real", " -field ctr", " -field complex"} {
		lines = append(lines,
			"-method countsketch -input 40 -output 10"+field,
			"-method tensorsketch -input 40 -output 14 -degree 3"+field,
			"-method tensorsketch -input 40 -output 16 -degree 3 -domain walsh"+field,
			"-method tensorsketch -input 1000000000 -output 64 -hash polynomial -domain walsh"+field,
			"-method tensorsketch -input 30,1000000000 -output 16 -hash polynomial"+field)
	}
	requireStatistics(t, lines...)
}

func TestDomainsEstimateTheSameNumber(t *testing.T) {
	for _, field := range []string{"real", "ctr", "complex"} {
		for _, output := range []int{2, 14, 30} {
			estimate := func(domain string) float64 {
				s := spectest.Parse(t, fmt.Sprintf("-method tensorsketch -input 9 -degree 3 -output %d -field %s -domain %s", output, field, domain))
				y := wave(s)
				slices.Reverse(y)
				return floats.Dot(verify.Features(s, wave(s)), verify.Features(s, y))
			}
			if time, frequency := estimate("time"), estimate("frequency"); !(math.Abs(time-frequency) <= 1e-14) || time == 0 {
				t.Errorf("%s with %d features gives %g in time and %g in frequency", field, output, time, frequency)
			}
		}
	}
}

// TestSlowEverySmallOutput meets each radix at each run length below a few vectors.
func TestSlowEverySmallOutput(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	var specs []spec.Spec
	for i, output := range []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 18, 20, 24, 25, 27, 32, 36, 40, 45, 50, 64, 90, 100, 135, 250, 384} {
		specs = append(specs, spectest.Parse(t, fmt.Sprintf("-method tensorsketch -input 50 -output %d -field %s -precision %s -domain %s",
			output, []string{"complex", "real"}[i%2], []string{"float32", "float32", "float64"}[i%3], []string{"time", "frequency"}[i/2%2])))
	}
	p := start(t, specs, runner.Options{})
	for i, s := range specs {
		for _, backend := range backends(t, p) {
			if err := p.Verify(i, backend, verify.Seeds(0)).Err(); err != nil {
				t.Errorf("%s on %s:\n%v", spectest.Label(s), backend, err)
			}
		}
	}
}

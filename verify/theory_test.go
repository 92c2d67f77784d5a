package verify_test

import (
	"fmt"
	"math"
	"math/bits"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat/combin"
	"pgregory.net/rapid"

	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// TestVarianceByEnumeration sums over every choice of signs and rows, so it
// tests the closed form with no sampling noise.
func TestVarianceByEnumeration(t *testing.T) {
	x, y := []float64{0.9, -0.4, 0.3}, []float64{0.5, 0.7, -0.2}
	for _, field := range []string{"real", "complex"} {
		for _, sampling := range []string{"shuffle", "replace"} {
			for _, m := range []int{1, 3, 4, 6} {
				for degree := 1; degree <= 3; degree++ {
					s := spectest.Parse(t, fmt.Sprintf("-input 3 -output %d -degree %d -field %s -sampling %s", m, degree, field, sampling))
					if got, want := verify.Variance(s, x, y), enumerate(s, x, y); !scalar.EqualWithinAbsOrRel(got, want, 1e-13, 1e-11) {
						t.Errorf("%s: the variance is %g, want %g", spectest.Label(s), got, want)
					}
				}
			}
		}
	}
}

// enumerate returns the variance of Re Σⱼ Πᵢ uᵢⱼ / M, where u = (Wx) conj(Wy).
func enumerate(s spec.Spec, x, y []float64) float64 {
	const n = 4
	signs := []complex128{1, -1}
	if s.Field != spec.Real {
		signs = append(signs, 1i, -1i)
	}
	m := s.Products()
	slots := (m + n - 1) / n * n

	// moment is E Re(Πu) Re(Πv), for two products that take the given pairs of slots.
	moment := func(takes func(a, b int) bool) float64 {
		var plain, conjugate, count complex128
		for _, d := range combin.Cartesian([]int{len(signs), len(signs), len(signs)}) {
			u := func(slot int) complex128 {
				var wx, wy complex128
				for i := range x {
					w := signs[d[i]] * complex(float64(1-bits.OnesCount(uint(slot%n&i))%2*2), 0)
					wx, wy = wx+w*complex(x[i], 0), wy+conj(w)*complex(y[i], 0)
				}
				return wx * wy
			}
			for _, two := range combin.Cartesian([]int{slots, slots}) {
				if takes(two[0], two[1]) {
					plain, conjugate, count = plain+u(two[0])*u(two[1]), conjugate+u(two[0])*conj(u(two[1])), count+1
				}
			}
		}
		return (math.Pow(real(plain/count), float64(s.Degree)) + math.Pow(real(conjugate/count), float64(s.Degree))) / 2
	}
	same := moment(func(a, b int) bool { return a == b })
	different := moment(func(a, b int) bool { return a != b || s.Sampling == spec.Replace })
	mean := math.Pow(floats.Dot(x, y), float64(s.Degree))
	return (same+float64(m-1)*different)/float64(m) - mean*mean
}

func conj(z complex128) complex128 { return complex(real(z), -imag(z)) }

func TestWorstErrorBoundsEveryPair(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := spectest.Specs(4).Filter(func(s spec.Spec) bool {
			parts, _ := s.Parts()
			return s.Degree <= 16 && !s.SparseOnly() && parts == nil && !math.IsInf(verify.WorstError(s), 0)
		}).Draw(t, "spec")
		vector := rapid.Map(rapid.SliceOfN(rapid.IntRange(-9, 9), s.InputDim(), s.InputDim()), func(v []int) (x []float64) {
			for _, n := range v {
				x = append(x, float64(n))
			}
			return x
		})
		x, y := vector.Draw(t, "x"), vector.Draw(t, "y")
		if s.Method == spec.Spherical && (floats.Norm(x, 1) == 0 || floats.Norm(y, 1) == 0) {
			t.Skip("a zero vector is not on the sphere")
		}
		bound := verify.WorstError(s) * math.Sqrt(verify.Kernel(s, x, x)*verify.Kernel(s, y, y))
		if got := math.Sqrt(verify.Variance(s, x, y)); got > bound*1.01 { // WorstError searches a grid.
			t.Fatalf("%s: the standard deviation is %g, above the bound of %g", spectest.Label(s), got, bound)
		}
	})
}

// With many features, the slack for cancellation must not widen the stated tolerance.
func TestToleranceIsTheStatedOne(t *testing.T) {
	for line, want := range map[string]float64{
		"-input 784 -output 4096 -degree 3 -coef0 1":             1e-5,
		"-input 784 -output 1000 -degree 3 -method dense":        1e-5,
		"-input 128 -output 2048 -kernel gaussian":               1e-5,
		"-input 100 -output 1000 -degree 5 -method tensorsketch": 1e-5,
		"-input 100 -output 1000 -degree 8 -field real":          1e-5,
		"-input 100 -output 1000 -degree 8 -precision float64":   1e-12,
		"-input 100 -output 1000 -degree 32 -precision float64":  4e-12,
	} {
		s := spectest.Parse(t, line)
		e := verify.Expect(s, s.Output, nil, wave(s))[0]
		if got := e.Tolerance / floats.Norm(e.Value, 2); !scalar.EqualWithinRel(got, want, 1e-9) {
			t.Errorf("%s: the relative tolerance is %g, want %g", line, got, want)
		}
	}
}

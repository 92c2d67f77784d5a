package verify_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// direction returns 100 numbers, the largest of them just below 1.
func direction() []float64 {
	x, random := make([]float64, 100), rand.New(rand.NewPCG(1, 2))
	for i := range x {
		x[i] = 2*random.Float64() - 1
	}
	return x
}

// shifted returns x × 2^by, as near as the precision can hold it.
func shifted(p spec.Precision, x []float64, by int) []float64 {
	y := make([]float64, len(x))
	for i, v := range x {
		if y[i] = math.Ldexp(v, by); p == spec.Float32 {
			y[i] = float64(float32(y[i]))
		}
	}
	return y
}

// everyResult returns the features of x from each back end, as a dense row and as a sparse one.
func everyResult(t *testing.T, p *runner.Process, i int, x []float64) map[string][]float64 {
	t.Helper()
	if p.Specs[i].Precision == spec.Float32 {
		return everyResultOf[float32](t, p, i, x)
	}
	return everyResultOf[float64](t, p, i, x)
}

func everyResultOf[T runner.Float](t *testing.T, p *runner.Process, i int, x []float64) map[string][]float64 {
	t.Helper()
	s, results := p.Specs[i], map[string][]float64{}
	index, value := make([]int32, len(x)), make([]T, len(x))
	for k, v := range x {
		index[k], value[k] = int32(k), T(v)
	}
	for _, backend := range backends(t, p) {
		sketcher := runner.Open[T](p, i, backend, s.Seed)
		for call, sketch := range map[string]func(z []T) error{
			"Sketch":       func(z []T) error { return sketcher.Sketch(z, value) },
			"SketchSparse": func(z []T) error { return sketcher.SketchSparse(z, index, value) },
		} {
			z := make([]T, s.Output)
			if err := sketch(z); err != nil {
				t.Fatal(err)
			}
			for _, v := range z {
				results[call+" on "+backend] = append(results[call+" on "+backend], float64(v))
			}
		}
	}
	return results
}

// Where z(ax) = a^power z(x), the reference for a plain x tells the features at any scale.
func TestSlowEndsOfTheRange(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	var (
		specs  []spec.Spec
		powers []int
	)
	for _, c := range []struct {
		power int
		flags string
	}{
		{1, "-degree 1 -field real"},
		{3, "-degree 3"},
		{2, "-degree 2 -blocks 3 -field real"},
		{1, "-degree 1 -method countsketch"},
		{3, "-degree 3 -method tensorsketch"},
		{2, "-degree 2 -method tensorsketch -domain frequency -field ctr"},
		{1, "-degree 1 -method shared"},
		{3, "-degree 3 -method shared -field real"},
		{3, "-degree 3 -method tensorsketch -domain walsh"},
		{1, "-kernel ntk -terms 5 -base shared"},
		{2, "-kernel series -coefficients [0,0,1] -base shared"},
		{2, "-degree 2 -method dense"},
		{3, "-degree 3 -method orthogonal"},
		{5, "-degree 5 -method tree"},
		{4, "-degree 4 -method squaring -field real"},
		{2, "-degree 2 -craft 1024"},
		{1, "-kernel ntk -terms 4"},
		{0, "-kernel arccos -order 0 -terms 4"},
		{0, "-kernel angular"},
		{0, "-kernel angular -method srht"},
		{0, "-normalize -degree 3 -coef0 1"},
		{0, "-normalize -method tensorsketch"},
		{0, "-normalize -method dense -law gaussian"},
		{0, "-normalize -kernel gaussian"},
		{0, "-normalize -kernel gaussian -method series -terms 4"},
	} {
		for _, precision := range []string{"float32", "float64"} {
			specs = append(specs, spectest.Parse(t, c.flags+" -input 100 -output 512 -precision "+precision))
			powers = append(powers, c.power)
		}
	}
	p := start(t, specs, runner.Options{})
	for i, s := range specs {
		top, bottom, subnormal := 128, -115, -140 // exponents
		if s.Precision == spec.Float64 {
			top, bottom, subnormal = 1024, -1011, -1060
		}
		// The features are at the ends, or the inputs if the features do not move.
		exponents := []int{top, subnormal}
		if powers[i] > 0 {
			_, largest := math.Frexp(floats.Norm(verify.Features(s, direction()), math.Inf(1)))
			exponents = []int{min(top, (top-largest)/powers[i]), (bottom - largest) / powers[i]}
		}
		for _, e := range exponents {
			x := shifted(s.Precision, direction(), e)
			want := verify.Features(s, shifted(spec.Float64, x, -e))
			for call, z := range everyResult(t, p, i, x) {
				got := shifted(spec.Float64, z, -e*powers[i])
				if off := floats.Distance(got, want, 2) / floats.Norm(want, 2); !(off < verify.Tolerance(s)) {
					t.Errorf("%s: %s, inputs up to 2^%d: off by %.2g", spectest.Label(s), call, e, off)
				}
			}
		}
	}
}

func TestKernelOfLongAndShortVectors(t *testing.T) {
	t.Parallel()
	var specs []spec.Spec
	for _, kernel := range []string{"ntk", "arccos -order 0", "arccos -order 1"} {
		specs = append(specs, spectest.Parse(t, "-input 100 -output 256 -terms 3 -precision float64 -kernel "+kernel))
	}
	modulated := spectest.Parse(t, "-input 100 -precision float64 -kernel gaussian -draws 2 -modulation.degree 1 -modulation.unit")
	p, x, y := start(t, append(specs, modulated), runner.Options{}), direction(), direction()
	slices.Reverse(y)
	for i, s := range specs {
		got, err := runner.Open[float64](p, i, "go", s.Seed).Kernel(shifted(s.Precision, x, 700), shifted(s.Precision, y, -700))
		if want := verify.Kernel(s, x, y); err != nil || !(math.Abs(got/want-1) < 1e-12) {
			t.Errorf("%s: the kernel is %g, want %g; error %v", spectest.Label(s), got, want, err)
		}
		unknown := append([]float64{math.NaN()}, make([]float64, 99)...)
		if got, err := runner.Open[float64](p, i, "go", s.Seed).Kernel(unknown, y); err != nil || !math.IsNaN(got) {
			t.Errorf("%s: the kernel of NaN is %g; error %v", spectest.Label(s), got, err)
		}
	}
	for _, e := range []int{700, -700} {
		x := shifted(spec.Float64, x, e)
		if got, err := runner.Open[float64](p, len(specs), "go", 0).Kernel(x, x); err != nil || !(math.Abs(got-1) < 1e-12) {
			t.Errorf("with a unit modulation, k(x, x) at 2^%d is %g, want 1; error %v", e, got, err)
		}
	}
}

// Some scales are so near 0 that no length makes all features 0.
func TestPositiveFeaturesBeyondTheRangeAreNaN(t *testing.T) {
	t.Parallel()
	s := spectest.Parse(t, "-input 100 -output 64 -kernel imq -alpha 0.05 -features positive")
	for call, z := range everyResult(t, start(t, []spec.Spec{s}, runner.Options{}), 0, shifted(s.Precision, direction(), 80)) {
		if i := slices.IndexFunc(z, func(v float64) bool { return !math.IsNaN(v) }); i >= 0 {
			t.Errorf("%s: feature %d is %g", call, i, z[i])
		}
	}
}

// These have parts that would leave the range of float32, though their features do not.
func TestSlowPartsBeyondTheRange(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	const wide = "-kernel gaussian -gamma 1e-30 -draws 8 -modulation.unit "
	var (
		specs     []spec.Spec
		exponents []int
	)
	for _, c := range []struct {
		exponent int
		flags    string
	}{
		{62, "-kernel gaussian -gamma 2e-38 -output 64"},
		{62, "-kernel gaussian -gamma 2e-38 -output 64 -method srht"},
		{62, "-kernel gaussian -gamma 2e-38 -output 64 -features positive"},
		{62, "-kernel gaussian -gamma 2e-38 -output 64 -features positive -method srht"},
		{128, "-kernel gaussian -output 64 -features positive"},
		{128, "-kernel gaussian -output 64 -features positive -method srht"},
		{62, "-kernel gaussian -gamma 2e-38 -output 512 -method series -terms 4"},
		{128, "-kernel gaussian -output 512 -method series -terms 4"},
		{45, wide + "-modulation.degree 3 -modulation.coef0 1 -modulation.method srht -modulation.output 64"},
		{-60, wide + "-modulation.degree 3 -modulation.method tensorsketch -modulation.output 64"},
		{-80, wide + "-modulation.degree 2"},
		{-62, wide + "-modulation.degree 2 -modulation.coef0 1e-36 -modulation.method tensorsketch -modulation.output 64 -modulation.split"},
	} {
		specs, exponents = append(specs, spectest.Parse(t, c.flags+" -input 100")), append(exponents, c.exponent)
	}
	p := start(t, specs, runner.Options{})
	for i, s := range specs {
		x := shifted(s.Precision, direction(), exponents[i])
		want := verify.Features(s, x)
		for call, got := range everyResult(t, p, i, x) {
			if off := floats.Distance(got, want, 2); !(off <= verify.Tolerance(s)*floats.Norm(want, 2)) {
				t.Errorf("%s: %s, inputs up to 2^%d: off by %.2g of %.2g", spectest.Label(s), call, exponents[i], off, floats.Norm(want, 2))
			}
		}
	}
}

package verify_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

func TestProjectionStatistics(t *testing.T) {
	t.Parallel()
	requireStatistics(t,
		"-method dense -input 9 -output 12 -field real",
		"-method dense -input 9 -output 12 -field complex -law circle",
		"-method dense -input 9 -output 12 -law gaussian",
		"-method orthogonal -input 5 -output 12 -degree 1",
		"-method orthogonal -input 5,3 -output 14 -field ctr",
		"-input 8 -output 5 -degree 1 -blocks 2 -field real",
		"-input 8 -output 10 -degree 1 -blocks 3",
		"-input 4 -output 6 -degree 1 -blocks 2 -complex_blocks all",
		"-input 4 -output 6 -degree 2 -blocks 3 -complex_blocks all -sampling replace",
		"-kernel angular -input 5 -output 20",
		"-kernel gaussian -input 5 -output 20 -gamma 3",
		"-kernel imq -input 5 -output 21 -epsilon 0.2 -alpha 0.5 -features phase",
		"-kernel rq -input 5 -output 20 -sigma 3 -alpha 2",
		"-kernel matern12 -input 5 -output 20 -sigma 3",
	)
}

// TestBlocksFollowTheirTheorems compares the recursion with the closed forms of
// "The Unreasonable Effectiveness of Random Orthogonal Embeddings".
func TestBlocksFollowTheirTheorems(t *testing.T) {
	const n, m = 8.0, 3.0
	x, y := []float64{3, 1, -2, 0, 1, 0.5, 2, 1}, []float64{1, 2, 0, 1, -1, 3, 0.25, 1}
	s2, norms := math.Pow(floats.Dot(x, y), 2), floats.Dot(x, x)*floats.Dot(y, y)
	products := floats.MulTo(make([]float64, len(x)), x, y)
	for k := 1.0; k <= 4; k++ {
		variance := func(flags string) float64 {
			return verify.Variance(spectest.Parse(t, fmt.Sprintf("-input 8 -output 3 -degree 1 -blocks %g %s", k, flags)), x, y)
		}
		if hybrid, real := variance("-field complex"), variance("-field real"); !scalar.EqualWithinRel(2*hybrid, real, 1e-12) {
			t.Errorf("%g blocks: the hybrid variance %g is not half of %g", k, hybrid, real)
		}
		sum := s2 + norms + math.Pow(-1, k)*2/math.Pow(n, k-1)*floats.Dot(products, products)
		for r := 1.0; r < k; r++ {
			sum += math.Pow(-1/n, r) * (3*s2 + norms)
		}
		if got, want := variance("-field complex -complex_blocks all"), (n-m)/(n-1)/(2*m)*sum; !scalar.EqualWithinRel(got, want, 1e-12) {
			t.Errorf("%g complex blocks have the variance %g, but Theorem 8.8 has %g", k, got, want)
		}
	}
}

// squaredErrors returns the mean squared error of a float64 sketcher on a pair, and its standard error.
func squaredErrors(t *testing.T, p *runner.Process, sketcher int, x, y []float64) (mean, noise float64) {
	t.Helper()
	s, backend := p.Specs[sketcher], backends(t, p)[0]
	squares, z := make([]float64, *statisticSeeds), make([]float64, 2*s.Output)
	for seed := range squares {
		if err := runner.Open[float64](p, sketcher, backend, uint64(seed)).SketchBatch(z, slices.Concat(x, y)); err != nil {
			t.Fatal(err)
		}
		squares[seed] = math.Pow(floats.Dot(z[:s.Output], z[s.Output:])-verify.Kernel(s, x, y), 2)
	}
	mean, spread := stat.MeanStdDev(squares, nil)
	return mean, stat.StdErr(spread, float64(len(squares)))
}

func TestOrthogonalRowsBeatIndependentOnes(t *testing.T) {
	t.Parallel()
	var specs []spec.Spec
	for _, kernel := range []string{"angular", "gaussian"} {
		for _, method := range []string{"dense", "orthogonal", "srht"} {
			specs = append(specs, spectest.Parse(t, "-input 48 -output 48 -precision float64 -kernel "+kernel+" -method "+method))
		}
	}
	p, x := start(t, specs, runner.Options{}), wave(specs[0])
	floats.Scale(0.5/floats.Norm(x, 2), x)
	y := slices.Concat(x[4:], x[:4])
	for i, s := range specs {
		got, noise := squaredErrors(t, p, i, x, y)
		independent := verify.Variance(specs[i/3*3], x, y)
		t.Logf("%s %s: %.3f ± %.3f of the variance of independent rows", s.Kernel, s.Method, got/independent, noise/independent)
		if better := got < independent-4*noise; better != (s.Method != spec.Dense) {
			t.Errorf("%s %s has the squared error %g ± %g, and independent rows %g", s.Kernel, s.Method, got, noise, independent)
		}
	}
}

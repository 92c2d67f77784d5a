package verify_test

import (
	"context"
	"flag"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/fashion"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

var fashionSeeds = flag.Int("seeds", 5, "how many seeds to measure the Fashion-MNIST errors over")

// TestSlowFashionErrors reproduces the relative Frobenius error of the kernel matrix
// in the setting of Wacker, Ohana and Filippone, by formula and by generated code.
func TestSlowFashionErrors(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	const rows = 1000
	x, err := fashion.Read(fashion.TestImages)
	testenv.Need(t, "dataset-fashion-mnist", err)
	x = x[:rows*fashion.Pixels]

	cases := []struct {
		flags string
		want  float64
	}{
		{"-degree 3 -field ctr", 0.0396},
		{"-degree 3 -field real", 0.0582},
		{"-degree 6 -field ctr", 0.136},
		{"-degree 6 -field real", 0.289},
		{"-degree 3 -field ctr -method dense", 0.0531},
		{"-degree 3 -field real -method dense", 0.0681},
		{"-degree 6 -field ctr -method dense", 0.145},
		{"-degree 6 -field real -method dense", 0.293},
	}
	var specs []spec.Spec
	for _, c := range cases {
		specs = append(specs, spectest.Parse(t, "-input 784 -output 4096 -gamma 0.5 -coef0 0.5 "+c.flags))
	}
	p := start(t, specs, runner.Options{})
	dots := gram(x, rows)
	for i, s := range specs {
		predicted := predictedError(s, x)
		if math.Abs(predicted/cases[i].want-1) > 0.02 { // The prediction samples pairs.
			t.Errorf("%s: the closed form gives %.4f, want %.4f", cases[i].flags, predicted, cases[i].want)
		}
		if s.Method == spec.Dense && s.Degree > 3 && *fashionSeeds < 10 {
			continue // too slow for every run
		}
		squares, z := make([]float64, *fashionSeeds), make([]float32, rows*s.Output)
		for seed := range squares {
			if err := runner.Open[float32](p, i, backends(t, p)[0], uint64(seed)).SketchBatch(z, x); err != nil {
				t.Fatal(err)
			}
			squares[seed] = squaredError(s, gram(z, rows), dots)
		}
		mean, spread := stat.MeanStdDev(squares, nil)
		measured := math.Sqrt(mean)
		noise := stat.StdErr(spread, float64(len(squares))) / (2 * measured)
		t.Logf("%s: measured %.4f ± %.4f, closed form %.4f", cases[i].flags, measured, noise, predicted)
		if math.Abs(measured-cases[i].want) > 4*noise {
			t.Errorf("%s: measured %.4f ± %.4f, want %.4f", cases[i].flags, measured, noise, cases[i].want)
		}
	}
}

// gram returns the inner products of rows.
func gram(x []float32, rows int) blas64.Symmetric {
	g, products := mat.NewSymDense(rows, nil), linalg.NewSymmetric(rows)
	linalg.AddGram(context.Background(), products, len(x)/rows, linalg.ReaderOf(x, len(x)/rows))
	products.AddTo(g, 1)
	return g.RawSymmetric()
}

func squaredError(s spec.Spec, estimates, dots blas64.Symmetric) float64 {
	var missed, total float64
	for i := range dots.N {
		for j := range dots.N {
			at := min(i, j)*dots.N + max(i, j)
			exact := math.Pow(s.Gamma*dots.Data[at]+s.Coef0, float64(s.Degree))
			miss := estimates.Data[at] - exact
			missed += miss * miss
			total += exact * exact
		}
	}
	return missed / total
}

// predictedError pairs each row with a dozen others.
func predictedError(s spec.Spec, x []float32) float64 {
	wide := make([]float64, len(x))
	for i, v := range x {
		wide[i] = float64(v)
	}
	rows := slices.Collect(slices.Chunk(wide, s.InputDim()))
	var variance, total float64
	for i := range rows {
		for step := 1; step <= 12; step++ {
			y := rows[(i+step*77)%len(rows)]
			variance += verify.Variance(s, rows[i], y)
			total += math.Pow(verify.Kernel(s, rows[i], y), 2)
		}
	}
	return math.Sqrt(variance / total)
}

// TestSlowFashionAtHighDegrees reproduces the table of docs/choosing.md, which compares three ways
// to reach a degree. It takes the table's own seeds, so only the last digit may differ.
func TestSlowFashionAtHighDegrees(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	const rows, seeds = 250, 30
	x, err := fashion.Read(fashion.TestImages)
	testenv.Need(t, "dataset-fashion-mnist", err)
	x = x[:rows*fashion.Pixels]

	cases := []struct {
		flags       string
		want, digit float64
	}{
		{"-degree 3", 0.042, 0.001},
		{"-degree 3 -method tree", 0.040, 0.001},
		{"-degree 3 -craft 16384", 0.033, 0.001},
		{"-degree 7", 0.166, 0.001},
		{"-degree 7 -method tree", 0.077, 0.001},
		{"-degree 7 -craft 16384", 0.109, 0.001},
		{"-degree 15", 1.18, 0.01},
		{"-degree 15 -method tree", 0.126, 0.001},
		{"-degree 15 -craft 16384", 0.92, 0.01},
	}
	var specs []spec.Spec
	for _, c := range cases {
		specs = append(specs, spectest.Parse(t, "-input 784 -output 4096 -gamma 0.5 -coef0 0.5 "+c.flags))
	}
	p, dots := start(t, specs, runner.Options{}), gram(x, rows)
	for i, s := range specs {
		z, square := make([]float32, rows*s.Output), 0.0
		for seed := range uint64(seeds) {
			err := runner.Open[float32](p, i, backends(t, p)[0], seed).SketchBatch(z, x)
			if err != nil {
				t.Fatal(err)
			}
			square += squaredError(s, gram(z, rows), dots) / seeds
		}
		c, measured := cases[i], math.Sqrt(square)
		t.Logf("%s: %.4f", c.flags, measured)
		if math.Abs(measured-c.want) > c.digit {
			t.Errorf("%s: the error is %.4f, want %g", c.flags, measured, c.want)
		}
	}
}

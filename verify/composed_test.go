package verify_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

const yat = "-kernel imq -input 3 -epsilon 0.7 -features phase -draws 12 -modulation.coef0 0.5"

func TestComposedStatistics(t *testing.T) {
	t.Parallel()
	requireStatistics(t,
		yat,
		yat+" -modulation.method tensorsketch -modulation.output 4 -modulation.split",
		yat+" -modulation.method srht -modulation.output 6 -modulation.degree 3 -modulation.unit",
		"-kernel gaussian -input 3 -features positive -draws 30 -modulation.method anchors -modulation.output 8",
		"-kernel imq -input 3 -output 16 -scales importance -eta 0.2 -alpha 2",
		"-kernel matern12 -input 3 -output 16 -scales quadrature",
		"-kernel rq -input 3 -output 64 -features positive",
		"-kernel ntk -input 6 -output 41 -terms 5",
		"-kernel gaussian -method series -input 6 -output 64 -field real -base tensorsketch -terms 4",
	)
}

// These have no closed form for their variance.
func TestSlowComposedMeans(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	requireChecks(t, []string{"mean"},
		"-method tree -input 6 -output 64 -degree 7 -field real",
		"-method tree -input 6 -output 48 -degree 5 -base tensorsketch -coef0 1",
		"-method tree -input 6,9,2 -output 20 -field complex",
		"-input 6 -output 16 -craft 64 -degree 3",
		"-kernel imq -input 3 -output 16 -scales qmc -alpha 0.6",
		"-kernel matern12 -input 3 -output 16 -scales qmc -method orthogonal",
		"-kernel arccos -order 1 -input 6 -output 200 -base tree -terms 3 -tail sample",
	)
}

// The formulas are those of Bouhsine's Theorem 4.1 and Proposition A.9.
func TestYatVariances(t *testing.T) {
	const epsilon, b, draws = 0.7, 0.5, 12
	x, y := []float64{0.3, -0.8, 0.5}, []float64{0.6, -0.2, 0.1}
	r, p := math.Pow(floats.Distance(x, y, 2), 2), math.Pow(floats.Dot(x, y)+b, 2)
	h := 1 / (r + epsilon)
	radial := (1 + epsilon/(epsilon+4*r)/2 - epsilon*epsilon*h*h) / (draws * epsilon * epsilon)
	sketch := verify.Variance(spectest.Parse(t, "-method tensorsketch -input 3 -output 4"), x, y)
	for flags, want := range map[string]float64{
		"": p * p * radial,
		"-modulation.method tensorsketch -modulation.output 4 -modulation.split": p*p*radial + h*h*sketch + sketch*radial,
	} {
		s := spectest.Parse(t, yat+" "+flags)
		if got := verify.Variance(s, x, y); !scalar.EqualWithinRel(got, want, 1e-12) || !scalar.EqualWithinRel(verify.Kernel(s, x, y), p*h, 1e-12) {
			t.Errorf("%q: the variance is %g, want %g", flags, got, want)
		}
	}
}

func TestSeriesConverge(t *testing.T) {
	x, y := []float64{0.9, -0.4, 0.3}, []float64{0.5, -0.7, -0.2}
	for _, kernel := range []string{"gaussian -method series -gamma 2", "ntk", "arccos -order 0", "arccos -order 1"} {
		line, last := "-input 3 -output 512 -base tree -kernel "+kernel, math.Inf(1)
		for _, terms := range []int{3, 8, 16, 65} {
			s := spectest.Parse(t, fmt.Sprint(line, " -terms ", terms))
			miss := math.Abs(verify.Mean(s, x, y) - verify.Kernel(s, x, y))
			if !(miss < last/3) || terms == 65 && miss > 1e-9 {
				t.Errorf("%s with %d terms misses by %g, after %g", kernel, terms, miss, last)
			}
			last = miss
		}

		// A sampled tail is right on average over the seeds of specs.
		s, means := spectest.Parse(t, line+" -terms 3 -tail sample"), make([]float64, 500)
		for seed := range means {
			s.Seed = uint64(seed)
			means[seed] = verify.Mean(s, x, y)
		}
		mean, spread := stat.MeanStdDev(means, nil)
		if want := verify.Kernel(s, x, y); !(math.Abs(mean-want) < 4*stat.StdErr(spread, 500)) {
			t.Errorf("%s with a sampled tail has the mean %g ± %g, want %g", kernel, mean, stat.StdErr(spread, 500), want)
		}
	}
}

// sketchAll returns the Gram matrix of a float64 sketcher's features, and that of its kernel.
func sketchAll(t *testing.T, p *runner.Process, sketcher int, seed uint64, rows [][]float64) (estimate, exact *mat.SymDense) {
	t.Helper()
	s := p.Specs[sketcher]
	z := mat.NewDense(len(rows), s.Output, nil)
	if err := runner.Open[float64](p, sketcher, backends(t, p)[0], seed).SketchBatch(z.RawMatrix().Data, slices.Concat(rows...)); err != nil {
		t.Fatal(err)
	}
	estimate, exact = mat.NewSymDense(len(rows), nil), mat.NewSymDense(len(rows), nil)
	estimate.SymOuterK(1, z)
	for i := range rows {
		for j := range i + 1 {
			exact.SetSym(i, j, verify.Kernel(s, rows[i], rows[j]))
		}
	}
	return estimate, exact
}

// ball returns rows in random directions, with lengths uniform from least to 1.
func ball(random *rand.Rand, n, d int, least float64) [][]float64 {
	rows := make([][]float64, n)
	for r := range rows {
		for range d {
			rows[r] = append(rows[r], random.NormFloat64())
		}
		floats.Scale((least+(1-least)*random.Float64())/floats.Norm(rows[r], 2), rows[r])
	}
	return rows
}

// Every vector in the span of some features keeps its length to within a
// distortion, which falls as the output grows.
func TestSquaringIsASubspaceEmbedding(t *testing.T) {
	t.Parallel()
	const line = "-method squaring -input 8 -precision float64 -degree "
	p := start(t, []spec.Spec{
		spectest.Parse(t, line+"6 -output 4096"), spectest.Parse(t, line+"6 -output 65536"), spectest.Parse(t, line+"8 -output 256"),
	}, runner.Options{})
	rows := ball(rand.New(rand.NewPCG(1, 2)), 6, 8, 1)
	var distortions [2]float64
	for i := range distortions {
		for seed := range uint64(5) {
			estimate, exact := sketchAll(t, p, i, seed, rows)
			var relative mat.Dense
			var eigen mat.Eigen
			if relative.Solve(exact, estimate) != nil || !eigen.Factorize(&relative, mat.EigenNone) {
				t.Fatal("the kernel matrix is singular")
			}
			for _, v := range eigen.Values(nil) {
				distortions[i] = max(distortions[i], math.Abs(real(v)-1))
			}
		}
	}
	if t.Log("distortions", distortions); distortions[1] > 0.15 || distortions[1] > distortions[0]/2 {
		t.Error("the distortion does not fall with the output")
	}

	lengths := make([]float64, 1000)
	for seed := range lengths {
		estimate, _ := sketchAll(t, p, 2, uint64(seed), rows[:1])
		lengths[seed] = estimate.At(0, 0)
	}
	mean, spread := stat.MeanStdDev(lengths, nil)
	if t.Log("mean", mean); mean < 1+4*stat.StdErr(spread, 1000) {
		t.Error("the bias that the manual warns of is not there")
	}
}

// TestSlowYatOnABall reproduces Table 4 of Bouhsine's paper, on fewer points.
//
// The modulation is exact, so an estimate is the polynomial times the estimate of the radial
// kernel alone. The test shows that for one seed, and takes many seeds of the cheap radial sketch.
func TestSlowYatOnABall(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	const seeds, sample, paperSeeds = 400, 10, 5
	random, published := rand.New(rand.NewPCG(3, 4)), []float64{0.044, 0.051, 0.057}
	var specs []spec.Spec // for each dimension, the yat kernel and its radial factor
	var points [][][]float64
	for _, d := range []int{8, 16, 32} {
		rows := ball(random, seeds*sample, d, 0.25)
		var squares []float64
		for i := range rows {
			squares = append(squares, math.Pow(floats.Distance(rows[i], rows[(i+1)%len(rows)], 2), 2))
		}
		slices.Sort(squares)
		radial := fmt.Sprintf("-kernel imq -input %d -epsilon %g -features phase -precision float64", d, squares[len(squares)/2])
		specs = append(specs, spectest.Parse(t, radial+" -draws 1000 -modulation.coef0 1"), spectest.Parse(t, radial+" -output 1000"))
		points = append(points, rows)
	}
	p := start(t, specs, runner.Options{})
	var ours, theirs, paperVariance float64 // summed over the dimensions
	for i, all := range points {
		yat := specs[2*i]
		modulated, _ := sketchAll(t, p, 2*i, 0, all[:sample])
		missed, predicted, errors := make([]float64, seeds), 0.0, make([]float64, seeds)
		for seed := range seeds {
			rows := all[seed*sample:][:sample]
			radial, exact := sketchAll(t, p, 2*i+1, uint64(seed), rows)
			var total float64
			for a := range sample { // All but a thousandth of the paper's entries are off the diagonal.
				for b := range a {
					polynomial := math.Pow(floats.Dot(rows[a], rows[b])+1, 2)
					estimate, kernel := polynomial*radial.At(a, b), polynomial*exact.At(a, b)
					if seed == 0 && math.Abs(estimate-modulated.At(a, b)) > 1e-11 {
						t.Fatalf("the estimate is %g, but the product of its factors is %g", modulated.At(a, b), estimate)
					}
					missed[seed] += (estimate - kernel) * (estimate - kernel)
					predicted += verify.Variance(yat, rows[a], rows[b]) / seeds
					total += kernel * kernel
				}
			}
			errors[seed] = math.Sqrt(missed[seed] / total)
		}
		square, squareSpread := stat.MeanStdDev(missed, nil)
		limit := 3 * stat.StdErr(squareSpread, seeds)
		if math.Abs(square-predicted) > limit {
			t.Errorf("d = %d: the squared error is %.4g ± %.2g, but the closed form gives %.4g", yat.InputDim(), square, limit, predicted)
		}
		mean, spread := stat.MeanStdDev(errors, nil)
		t.Logf("d = %d: %.4f ± %.4f; its square is %.3f ± %.3f of the closed form",
			yat.InputDim(), mean, stat.StdErr(spread, seeds), square/predicted, limit/3/predicted)
		ours, theirs, paperVariance = ours+mean, theirs+published[i], paperVariance+spread*spread/paperSeeds
	}
	// The paper's few seeds leave each of its figures too rough to test, so they are taken together.
	limit := 2 * math.Sqrt(paperVariance)
	t.Logf("together: %.3f, and in the paper %.3f ± %.3f", ours, theirs, limit/2)
	if math.Abs(ours-theirs) > limit {
		t.Error("the errors are not those of the paper")
	}
}

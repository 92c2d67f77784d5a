package learn_test

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/learn"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// built compiles the specs, and passes on the process that has their sketchers.
func built(t *testing.T, use func(*runner.Process), specs ...spec.Spec) {
	t.Helper()
	t.Parallel()
	testenv.Long(t)
	check(t, runner.With(t.Context(), specs, runner.Options{}, func(p *runner.Process) error {
		use(p)
		return nil
	}))
}

func exact(s spec.Spec, x []float64) *mat.SymDense {
	var rows []verify.Row
	for row := range slices.Chunk(x, s.InputDim()) {
		rows = append(rows, verify.Row{Value: row})
	}
	return verify.Gram(s, rows)
}

func TestPreconditionerCutsIterations(t *testing.T) {
	const n, ridge = 1000, 0.01
	s := spectest.Parse(t, "-kernel gaussian -gamma 0.1 -input 4 -output 600 -precision float64")
	built(t, func(p *runner.Process) {
		x, y := normals[float64](1, 4*n, 1), normals[float64](2, n, 1)
		k := exact(s, x)
		var iterations [2]int
		for i, preconditioner := range []*learn.Preconditioner{nil, must(learn.NewPreconditioner(must(runner.Fastest[float64](p, 0, 0)), x, ridge))} {
			alpha, count, err := learn.SolveKernel(k, ridge, y, preconditioner, 1e-8)
			check(t, err)
			var back mat.VecDense
			back.MulVec(k, mat.NewVecDense(n, alpha))
			near(t, "(K + ridge·I) alpha", floats.AddScaledTo(alpha, back.RawVector().Data, ridge, alpha), y, 2e-8)
			iterations[i] = count
		}
		t.Log("iterations without and with:", iterations)
		if iterations[0] < 3*iterations[1] {
			t.Error("that is less than a threefold cut")
		}
	}, s)
}

// Rows far apart keep the matrix regular with no ridge, though badly conditioned.
func TestPreconditionerNeedsNoRidge(t *testing.T) {
	const n, common = 200, "-kernel gaussian -gamma 0.05 -input 8 -precision float64 -output "
	many, few := spectest.Parse(t, common+"2000"), spectest.Parse(t, common+"100")
	built(t, func(p *runner.Process) {
		x, y := normals[float64](1, 8*n, 1), normals[float64](2, n, 1)
		k, iterations := exact(many, x), [3]int{}
		for i := range iterations {
			var preconditioner *learn.Preconditioner
			if i < 2 {
				preconditioner = must(learn.NewPreconditioner(must(runner.Fastest[float64](p, i, 0)), x, 0))
			}
			alpha, count, err := learn.SolveKernel(k, 0, y, preconditioner, 1e-9)
			check(t, err)
			var back mat.VecDense
			back.MulVec(k, mat.NewVecDense(n, alpha))
			near(t, "K alpha", back.RawVector().Data, y, 2e-8)
			iterations[i] = count
		}
		t.Log("iterations with 2000 features, with 100 and with none:", iterations)
		if 10*iterations[0] > iterations[2] || iterations[1] > iterations[2] {
			t.Error("that is too small a cut")
		}
	}, many, few)
}

func TestSeveralTargetsAreEachByItself(t *testing.T) {
	const n, d = 60, 3
	x := normals[float64](1, n*d, 1)
	y := [][]float64{normals[float64](2, n, 1), make([]float64, n), normals[float64](3, n, 1e9)}
	k, s, second := exact(spectest.Parse(t, "-kernel matern12 -input 3 -output 2"), x), learn.Identity[float64](d, ""), learn.Identity[float64](n, "")
	alphas, _, err := learn.SolveKernelTargets(struct{ mat.Symmetric }{k}, 0.1, y, nil, 1e-10)
	check(t, err)
	model := must(learn.CompressedRidgeTargets(s, second, x, y, 0.1))
	for target := range y {
		alpha, _, err := learn.SolveKernel(k, 0.1, y[target], nil, 1e-10)
		check(t, err)
		a := learn.NewAccumulator(s)
		check(t, a.Add(x, y[target]))
		if !slices.Equal(alphas[target], alpha) || !floats.EqualApprox(model.Weights[target], must(a.Solve(0.1)).Weights[0], 1e-9) {
			t.Errorf("target %d has other weights than by itself", target)
		}
	}
	for _, bad := range [][][]float64{nil, {y[0], y[1][1:]}} {
		_, _, solving := learn.SolveKernelTargets(k, 0.1, bad, nil, 1e-10)
		if _, compressing := learn.CompressedRidgeTargets(s, second, x, bad, 0.1); solving == nil || compressing == nil {
			t.Errorf("%d targets that are missing or short give the errors %v and %v", len(bad), solving, compressing)
		}
	}
}

func TestCompressedRidgeIsNearTheLeastLoss(t *testing.T) {
	const n, d, ridge = 4000, 20, 1
	built(t, func(p *runner.Process) {
		s, x, y := learn.Identity[float64](d, ""), normals[float64](1, n*d, 1), normals[float64](2, n, 1)
		for i := range y {
			y[i] += 5 + floats.Sum(x[i*d:][:3])
		}
		loss := func(m *learn.Model) float64 {
			w := m.Weights[0][:d]
			return math.Pow(floats.Distance(slices.Concat(must(learn.Predict(m, s, x))...), y, 2), 2) + ridge*floats.Dot(w, w)
		}
		a := learn.NewAccumulator(s)
		check(t, a.Add(x, y))
		// The mean excess is near d/512.
		ratio := loss(must(learn.CompressedRidge(s, must(runner.Fastest[float64](p, 0, 0)), x, y, ridge))) / loss(must(a.Solve(ridge)))
		if !(ratio >= 1 && ratio < 1+2.0*d/512) {
			t.Errorf("the loss is %g times the least", ratio)
		}
	}, spectest.Parse(t, "-degree 1 -field real -input 4000 -output 512 -precision float64"))
}

// spectralError returns the least e for which ZZᵀ + ridge·I is within a factor 1 ± e of K + ridge·I.
func spectralError(t *testing.T, k *mat.SymDense, z *mat.Dense, ridge float64) float64 {
	t.Helper()
	n := k.SymmetricDim()
	system := products(mat.NewVecDense(n, nil), ridge)
	system.AddSym(system, k)
	var ratio mat.Dense
	check(t, ratio.Solve(system, products(z, ridge)))
	var eigen mat.Eigen
	eigen.Factorize(&ratio, mat.EigenNone)
	var worst float64
	for _, v := range eigen.Values(nil) {
		worst = max(worst, math.Abs(real(v)-1))
	}
	return worst
}

func TestSlowLeverageNeedsFewerDraws(t *testing.T) {
	testenv.Slow(t)
	const ridge, common = 1e-3, "-kernel imq -input 2 -precision float64 "
	x, path := normals[float64](1, 2*100, 0.3), filepath.Join(t.TempDir(), "draws.npy")
	draws := must(learn.LeverageDraws(spectest.Parse(t, common+"-output 256"), slices.Collect(slices.Chunk(x, 2)), ridge))
	check(t, draws.Save(path))
	chosen, plain := spectest.Parse(t, common+"-output 256 -scales "+path), spectest.Parse(t, common+"-output 1024")
	built(t, func(p *runner.Process) {
		for _, backend := range must(p.Backends(0)) {
			check(t, p.Verify(0, backend).Err())
		}
		errorOf := func(sketcher int, seed uint64) float64 {
			return spectralError(t, exact(plain, x), features(t, must(runner.Fastest[float64](p, sketcher, seed)), x), ridge)
		}
		var others []float64
		for seed := range uint64(9) {
			others = append(others, errorOf(1, seed))
		}
		slices.Sort(others)
		t.Logf("128 chosen draws: %.2f; 512 plain ones: %.2f", errorOf(0, 0), others)
		if errorOf(0, 0) > others[4] {
			t.Error("the chosen draws are worse than four times as many plain ones")
		}
	}, chosen, plain)
}

package solver_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/learningtest"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

func must[V any](v V, err error) V {
	if err != nil {
		panic(err)
	}
	return v
}

const rows = 400

// maps has one for each path through the solvers. No size is a whole number of tiles.
func maps(x [][]float64) map[string]learningtest.Map {
	return map[string]learningtest.Map{
		"landmarks":               learningtest.Landmarks(x[:150]),
		"repeated landmarks":      learningtest.Landmarks(slices.Concat(x[:100], x[:50])), // whose weak pivots keep the passes in float64
		"features":                learningtest.Waves[float32](4, 150, 3),
		"more features than rows": learningtest.Waves[float64](4, 420, 3),
	}
}

func weighed(set dataset.Set) dataset.Set {
	for i := range set.Len() {
		set.Weights = append(set.Weights, float64(i%4)*0.75)
	}
	return set
}

// newton returns the scores of the model that minimises the objective, by dense solves with gonum. It uses
// the bound on the Hessian of Böhning for several logits, and starts again from each result until that stays.
func newton(m learningtest.Map, x [][]float64, labels dataset.Labels, logistic bool, ridge float64) (scores linalg.Vectors) {
	d, n := m.Len(), len(x)
	z := m.Dense(x).Grow(0, 1).(*mat.Dense)
	z.SetCol(d, slices.Repeat([]float64{1}, n))
	penalty, scaled := mat.DenseCopyOf(m.Jittered).Grow(1, 1).(*mat.Dense), mat.NewDense(n, d+1, nil)
	penalty.Scale(ridge, penalty)
	scaled.Apply(func(i, _ int, v float64) float64 {
		return v * labels.Weight(i) / map[bool]float64{true: 2, false: 1}[logistic]
	}, z)
	var hessian, inverse, s, gradient, step mat.Dense
	hessian.Mul(z.T(), scaled)
	hessian.Add(&hessian, penalty)
	if err := inverse.Inverse(&hessian); err != nil {
		panic(err)
	}
	w, slopes := mat.NewDense(d+1, labels.Targets(), nil), mat.NewDense(n, labels.Targets(), nil)
	for round := 0; round < 3 || logistic && mat.Norm(&step, 2) > 1e-7; round++ {
		s.Mul(z, w)
		slopes.Apply(func(i, t int, score float64) float64 {
			if !logistic {
				return labels.Weight(i) * (score - labels.Target(t, i))
			}
			logits := append(make([]float64, len(labels.Classes)-labels.Targets()), s.RawRowView(i)...)
			return labels.Weight(i) * (math.Exp(score-floats.LogSumExp(logits)) - (labels.Target(t, i)+1)/2)
		}, &s)
		gradient.Mul(z.T(), slopes)
		step.Mul(penalty, w)
		gradient.Add(&gradient, &step)
		step.Mul(&inverse, &gradient)
		w.Sub(w, &step)
	}
	s.Mul(z, w)
	for t := range labels.Targets() {
		scores = append(scores, mat.Col(nil, t, &s))
	}
	return scores
}

// agrees compares the scores of a solution with gonum's, against their spread.
func agrees(t *testing.T, what string, m learningtest.Map, x [][]float64, got solver.Solution, want linalg.Vectors, tolerance float64) {
	t.Helper()
	for target, w := range got.Weights {
		var scores mat.VecDense
		scores.MulVec(m.Dense(x), mat.NewVecDense(m.Len(), w))
		floats.AddConst(got.Intercepts[target], scores.RawVector().Data)
		spread := floats.Max(want[target]) - floats.Min(want[target])
		if off := floats.Distance(scores.RawVector().Data, want[target], math.Inf(1)) / spread; !(off < tolerance) || got.Unfinished {
			t.Errorf("%s: target %d is off by %.2g after %d passes", what, target, off, got.Passes)
		}
	}
}

// elsewhere returns the solver that sees some examples only through their gradients.
func elsewhere(ctx context.Context, m learningtest.Map, set dataset.Set, o solver.Options) (solver.Solver, error) {
	mean := must(solver.Total(ctx, m.Values(set.Rows), m.Len(), set.Labels))
	floats.Scale(1/set.TotalWeight(), mean)
	fold := set.Folds(0)[0]
	return solver.NewElsewhere(ctx, m.Map, solver.Elsewhere{
		Rows: set.Len(), Sample: set.Rows, Mean: mean, TargetMeans: set.Means(), Classes: set.Classes != nil,
		Objective: func(ctx context.Context, model solver.Linear) (sum solver.Gradient, err error) {
			for _, part := range []dataset.Set{set.Subset(fold.Held), set.Subset(fold.Training)} {
				sum.Add(must(model.Gradient(ctx, m.Values(part.Rows), part.Labels, o.Loss)))
			}
			return sum, nil
		},
	}, o)
}

func TestEverySolverAgreesWithADenseSolve(t *testing.T) {
	const ridge = 0.05
	for _, c := range []struct {
		loss     loss.Loss
		classes  int
		weighted bool
	}{{loss.Squared, 0, false}, {loss.Squared, 0, true}, {loss.Squared, 2, false}, {loss.Squared, 3, true}, {loss.Logistic, 2, true}, {loss.Logistic, 3, false}} {
		x, set := learningtest.Problem(rows, c.classes)
		if c.weighted {
			set = weighed(set)
		}
		for name, m := range maps(x) {
			t.Run(fmt.Sprintf("%s, %d classes, weighted %v, %s", c.loss.Name(), c.classes, c.weighted, name), func(t *testing.T) {
				t.Parallel()
				want := newton(m, x, set.Labels, c.loss == loss.Logistic, ridge)
				o := solver.Options{Loss: c.loss, Method: solver.Direct, Tolerance: 1e-12, MostPasses: 300}
				if c.loss == loss.Squared {
					agrees(t, "direct", m, x, must(must(solver.New(t.Context(), m.Map, set, o)).Solve(t.Context(), ridge, solver.Linear{})), want, 1e-8)
				}
				// An objective that is known to some digits places its least to half of them, and to fewer where it is flat.
				tolerance := 100 * math.Sqrt(o.Tolerance)
				if name == "landmarks" { // Its passes are in float32.
					tolerance = 30 * math.Sqrt(0x1p-24)
				}
				o.Method = solver.Iterative
				s := must(solver.New(t.Context(), m.Map, set, o))
				rough := must(s.Solve(t.Context(), 10*ridge, solver.Linear{}))
				agrees(t, "iterative", m, x, must(s.Solve(t.Context(), ridge, rough.Linear)), want, tolerance)
				if c.classes > 0 { // One objective for targets of such different sizes would be all the larger one's.
					agrees(t, "elsewhere", m, x, must(must(elsewhere(t.Context(), m, set, o)).Solve(t.Context(), ridge, solver.Linear{})), want, tolerance)
				}
			})
		}
	}
}

func TestASolverExtendsToAllRows(t *testing.T) {
	const ridge = 0.01
	x, set := learningtest.Problem(rows, 0)
	set, fold := weighed(set), set.Folds(0)[0]
	for name, m := range maps(x) {
		want := newton(m, x, set.Labels, false, ridge)
		for method, tolerance := range map[solver.Method]float64{solver.Direct: 1e-8, solver.Iterative: 1e-3} {
			o := solver.Options{Loss: loss.Squared, Method: method, Tolerance: 1e-12, MostPasses: 300}
			s := must(solver.New(t.Context(), m.Map, set.Subset(fold.Training), o))
			must(s.Solve(t.Context(), 1, solver.Linear{}))
			s = must(solver.Extend(t.Context(), s, m.Map, set, set.Subset(fold.Held), o))
			agrees(t, name+", "+string(method), m, x, must(s.Solve(t.Context(), ridge, solver.Linear{})), want, tolerance)
		}
	}
}

// The parts have other origins, other weights and their classes in another order.
func TestStoredSumsMergeIntoTheWhole(t *testing.T) {
	const ridge = 0.01
	for _, classes := range []int{0, 3} {
		x, set := learningtest.Problem(rows, classes)
		set, fold := weighed(set), set.Folds(0)[0]
		m, all := learningtest.Waves[float64](4, 150, 3), solver.NewSums(150, false)
		for k, index := range [][]int{fold.Held, fold.Training} {
			part, sums := set.Subset(index), solver.NewSums(150, false)
			if k == 0 && classes > 0 {
				part.Classes = []string{"c", "b", "a"}
				for r := range part.Class {
					part.Class[r] = 2 - part.Class[r]
				}
			}
			if err := sums.Add(t.Context(), m.Values(part.Rows), part.Labels, nil); err != nil {
				t.Fatal(err)
			}
			if k == 1 {
				must(0, sums.Unmarshal(must(sums.Marshal("f")), "f"))
			}
			must(0, all.Merge(sums))
		}
		agrees(t, fmt.Sprint(classes, " classes"), m, x, must(all.Solve(t.Context(), ridge, solver.Linear{})), newton(m, x, set.Labels, false, ridge), 1e-8)
	}
}

// The products of these kernel values lose what the smallest ridges would fit.
func TestATinyRidgeOnLandmarksIsNotBlurred(t *testing.T) {
	x, set := learningtest.Problem(rows, 0)
	m := learningtest.Landmarks(x[:150])
	m.Map.(*feature.Landmarks).Kernel.Kernel = sketch.Gaussian{Gamma: 0.01}
	o := solver.Options{Loss: loss.Squared, Method: solver.Iterative, Tolerance: 1e-13, MostPasses: 500}
	want := must(must(must(solver.New(t.Context(), m.Map, set, o)).Solve(t.Context(), 1e-8, solver.Linear{})).Scores(t.Context(), m.Values(set.Rows)))
	o.Method = solver.Direct
	got := must(must(must(solver.New(t.Context(), m.Map, set, o)).Solve(t.Context(), 1e-8, solver.Linear{})).Scores(t.Context(), m.Values(set.Rows)))
	if off := floats.Distance(got[0], want[0], math.Inf(1)); !(off < 1e-3) {
		t.Errorf("the solvers differ by %.2g", off)
	}
}

// Rounding has left these products of equal columns with an eigenvalue of −1e-8, so the first factors fail.
func TestASystemOutgrowsItsRounding(t *testing.T) {
	products, want := linalg.NewSymmetric(40), floats.Span(make([]float64, 40), 1, 40)
	products.AddOuter(1, want, want)
	products.AddDiagonal(-1e-8)
	got := floats.ScaleTo(make([]float64, 40), floats.Dot(want, want), want)
	must(solver.NewSystem(products, 1e-14).Factor(t.Context(), 1e-30)).Solve(got)
	if !floats.EqualApprox(got, want, 1e-2) {
		t.Errorf("got %v", got)
	}
}

func TestSolversStopWithTheContext(t *testing.T) {
	x, set := learningtest.Problem(rows, 2)
	for name, m := range maps(x) {
		ctx, cancel := context.WithCancel(t.Context())
		o := solver.Options{Loss: loss.Squared, Method: solver.Iterative, MostPasses: 100, Progress: func(float64) { cancel() }}
		_, iterating := must(solver.New(ctx, m.Map, set, o)).Solve(ctx, 1, solver.Linear{})
		o.Method = solver.Direct
		if _, summing := solver.New(ctx, m.Map, set, o); !errors.Is(iterating, context.Canceled) || !errors.Is(summing, context.Canceled) {
			t.Errorf("%s: the errors are %v and %v", name, iterating, summing)
		}
		cancel()
	}
}

package ridge_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/ridge"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// A landscape is a solver whose model misses each held-out row by a given function of the ridge.
type landscape struct {
	misses func(ridge float64) []float64
	last   float64
	solves int
}

func (l *landscape) Solve(_ context.Context, ridge float64, _ solver.Linear) (solver.Solution, error) {
	l.last, l.solves = ridge, l.solves+1
	return solver.Solution{Linear: solver.Linear{Weights: linalg.Vectors{l.misses(ridge)}, Intercepts: []float64{0}}}, nil
}

func (l *landscape) Exhausted() bool { return l.last < 1e-13 }

// best returns the ridge that a search ends at. Each held-out row has a feature of its own, and the label 0.
func (l *landscape) best(t *testing.T, s ridge.Search) float64 {
	t.Helper()
	n := len(l.misses(1))
	identity := linalg.NewVectors(n, n)
	for i := range identity {
		identity[i][i] = 1
	}
	fold := ridge.Fold{Solver: l, Means: []float64{2}, Held: feature.Stored[float64](identity), Labels: dataset.Labels{Values: linalg.NewVectors(1, n)}}
	v, err := s.Run(t.Context(), []ridge.Fold{fold}, loss.Squared)
	if err != nil || math.Abs(v.Baseline-2) > 1e-12 {
		t.Fatal(v, err)
	}
	return v.Ridge
}

func isAt(got, want float64) bool { return math.Abs(math.Log10(got/want)) < 0.01 }

func TestAWalkFindsTheValleyFromEitherSideWithinItsLimits(t *testing.T) {
	l := &landscape{misses: func(ridge float64) []float64 { return []float64{1 + math.Abs(math.Log10(ridge/0.01))} }}
	for search, want := range map[ridge.Search]float64{
		{Start: 1e-5, Steps: 20}: 0.01, {Start: 100, Steps: 20}: 0.01, {Start: 100, Steps: 2}: 10, {Start: 100}: 100, {Start: 100, Steps: 20, Least: 0.9}: 1,
	} {
		if got := l.best(t, search); !isAt(got, want) {
			t.Errorf("%+v ends at %g, want %g", search, got, want)
		}
	}
}

func TestAThoroughSearchCrossesAPlateau(t *testing.T) {
	for _, want := range []float64{1e-12, 1e-7, 0.01} {
		l := &landscape{misses: func(ridge float64) []float64 {
			// There is a shallow valley at the start, and a deep one further down.
			valley := func(at float64) float64 { return math.Exp(-math.Pow(math.Log10(ridge/at), 2)) }
			return slices.Repeat([]float64{3 - valley(0.1)/10 - 2*valley(want)}, 20)
		}}
		if got := l.best(t, ridge.Thorough(1)); !isAt(got, want) || l.solves > 16 {
			t.Errorf("it ends at %g after %d solves, want %g after at most 16", got, l.solves, want)
		}
	}
}

// The solver of a kernel is always exhausted, so only the walk can get past a ledge.
func TestAThoroughWalkCrossesALedge(t *testing.T) {
	l := &landscape{misses: func(ridge float64) []float64 {
		return []float64{[]float64{3, 2, 2.0001, 2, 1.5, 1, 4}[max(0, int(math.Round(-2*math.Log10(ridge/1e-14))))]}
	}}
	if got := l.best(t, ridge.Search{Start: 1e-14, Steps: 24, Deep: true}); !isAt(got, 1e-16/ridge.Step) {
		t.Errorf("it ends at %g, want %g", got, 1e-16/ridge.Step)
	}
}

func TestAThoroughSearchEndsWithHalfAStep(t *testing.T) {
	for _, want := range []float64{math.Pow(10, -1.25), math.Pow(10, 1.25), 0.01} {
		l := &landscape{misses: func(ridge float64) []float64 { return []float64{1 + math.Pow(math.Log10(ridge/want/1.05), 2)} }}
		if got := l.best(t, ridge.Thorough(1)); !isAt(got, want) {
			t.Errorf("it ends at %g, want %g", got, want)
		}
	}
}

func TestAThoroughSearchIsNotLuredByLuck(t *testing.T) {
	l := &landscape{misses: func(ridge float64) []float64 {
		if ridge < 1e-6 { // a little better in all, but better on only one row of three
			return []float64{0.1, 1.1, 1.1}
		}
		return slices.Repeat([]float64{1 + math.Abs(math.Log10(10*ridge))}, 3)
	}}
	if got := l.best(t, ridge.Thorough(1)); !isAt(got, 0.1) {
		t.Errorf("it ends at %g, want 0.1", got)
	}
}

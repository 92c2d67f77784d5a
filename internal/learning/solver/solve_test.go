package solver

import (
	"context"
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/spectest"
)

type inMemory [][]float64

func (m inMemory) Len() int { return len(m) }

func (m inMemory) Reader() func(int) (data.Row, error) {
	return func(i int) (data.Row, error) { return data.Row{Value: m[i]}, nil }
}

// Neither size is a whole number of tiles.
const rows, points = 700, 170

// problem returns landmarks and examples: of so many classes, or else with two targets of very different sizes.
func problem(classes int) (*Landmarks, Examples) {
	x := spectest.Rows(1, rows, 4, true)
	e := Examples{Rows: inMemory(x), Classes: classes}
	if classes == 0 {
		e.Values = newVectors(2, rows)
	}
	for i, row := range x {
		y := math.Sin(3*row[0]) + row[1]*row[2] + math.Sin(float64(i*i))/3
		if classes == 0 {
			e.Values[0][i], e.Values[1][i] = y, 1e6+1e3*math.Cos(2*y)
		} else {
			e.Class = append(e.Class, int(math.Abs(2*y))%classes)
		}
	}
	return &Landmarks{Kernel: linalg.Kernel{Kernel: sketch.Matern12{Sigma: 2}}, Points: x[:points]}, e
}

func kernelMatrix(x, y [][]float64) *mat.Dense {
	k := mat.NewDense(len(x), len(y), nil)
	k.Apply(func(i, j int, _ float64) float64 { return math.Exp(-floats.Distance(x[i], y[j], 2) / 2) }, k)
	return k
}

// slope returns the gradient of the objective at a model, from the definitions, relative to that of the
// loss for no weights. slopes gives that of a row's loss by each of its scores.
func slope(l *Landmarks, e Examples, m Linear, ridge float64, slopes func(row int, scores []float64) []float64) (worst float64) {
	values, own := kernelMatrix(e.Rows.(inMemory), l.Points), kernelMatrix(l.Points, l.Points)
	for i := range points {
		own.Set(i, i, 1+sketch.Jitter)
	}
	gradients := func(scale float64) Vectors {
		all := newVectors(e.Targets(), points+1)
		for r := range rows {
			scores := make([]float64, e.Targets())
			for t := range scores {
				scores[t] = m.Intercepts[t] + scale*floats.Dot(values.RawRowView(r), m.Weights[t][:points])
			}
			for t, s := range slopes(r, scores) {
				floats.AddScaled(all[t], s, append(mat.Row(nil, r, values), 1))
			}
		}
		return all
	}
	start := gradients(0)
	for t, g := range gradients(1) {
		for i := range points {
			g[i] += ridge * floats.Dot(own.RawRowView(i), m.Weights[t][:points])
		}
		worst = math.Max(worst, floats.Norm(g, 2)/floats.Norm(start[t], 2))
	}
	return worst
}

func solved(t *testing.T, l *Landmarks, e Examples, o Options, ridge float64) Solution {
	t.Helper()
	o.Tolerance, o.MostPasses = 1e-10, 500
	learner, err := l.Learner(t.Context(), e, o)
	if err != nil {
		t.Fatal(err)
	}
	s, err := learner.Solve(t.Context(), ridge, Linear{})
	if err != nil || s.Unfinished {
		t.Fatal(err, s.Passes)
	}
	return s
}

func squaredSlopes(e Examples) func(int, []float64) []float64 {
	return func(row int, scores []float64) []float64 {
		for t := range scores {
			scores[t] -= e.Target(t, row)
		}
		return scores
	}
}

// eachWidth runs a check with an iteration's kernel values in float64, and in float32. It passes on the slope that
// may remain: the root of the objective's tolerance, or of the rounding of a squared distance, whose root this kernel takes.
func eachWidth(t *testing.T, classes int, check func(l *Landmarks, e Examples, tolerance float64)) {
	t.Helper()
	for narrow, tolerance := range map[bool]float64{false: 1e-5, true: math.Sqrt(0x1p-23)} {
		l, e := problem(classes)
		if err := l.whiten(t.Context()); err != nil {
			t.Fatal(err)
		}
		l.narrow = narrow
		check(l, e, tolerance)
	}
}

func TestSquaredLossReachesTheMinimum(t *testing.T) {
	for _, classes := range []int{0, 2, 3} {
		for _, ridge := range []float64{1e-3, 1} {
			l, e := problem(classes)
			if off := slope(l, e, solved(t, l, e, Options{}, ridge).Linear, ridge, squaredSlopes(e)); !(off < 1e-8) {
				t.Errorf("%d classes, ridge %g: the direct solver leaves a slope of %.2g", classes, ridge, off)
			}
			eachWidth(t, classes, func(l *Landmarks, e Examples, tolerance float64) {
				s := solved(t, l, e, Options{Iterative: true}, ridge)
				if off := slope(l, e, s.Linear, ridge, squaredSlopes(e)); !(off < tolerance) || s.Passes == 0 || s.Passes > 50 {
					t.Errorf("%d classes, ridge %g: conjugate gradients leave a slope of %.2g after %d passes", classes, ridge, off, s.Passes)
				}
			})
		}
	}
}

func TestLogisticLossReachesTheMinimum(t *testing.T) {
	const ridge = 0.1
	for _, classes := range []int{2, 3} {
		eachWidth(t, classes, func(l *Landmarks, e Examples, tolerance float64) {
			off := slope(l, e, solved(t, l, e, Options{Logistic: true}, ridge).Linear, ridge, func(row int, scores []float64) []float64 {
				p := append(make([]float64, classes-len(scores)), scores...)
				total := floats.LogSumExp(p)
				for c := range p {
					p[c] = math.Exp(p[c] - total)
				}
				p[e.Class[row]]--
				return p[classes-len(scores):]
			})
			if !(off < tolerance) {
				t.Errorf("%d classes: it leaves a slope of %.2g", classes, off)
			}
		})
	}
}

func TestScoresSuitLabelsBeyondFloat32(t *testing.T) {
	l, e := problem(0)
	m := solved(t, l, e, Options{}, 0.1).Linear
	l.narrow = true
	scoresIn := func(unit float64) []float64 {
		weights := m.Weights.clone()
		weights.scale(unit)
		scores, err := l.Scores(t.Context(), e.Rows, Linear{Weights: weights, Intercepts: []float64{0, 0}})
		if err != nil {
			t.Fatal(err)
		}
		return floats.ScaleTo(scores[0][0], 1/unit, scores[0][0])
	}
	for _, unit := range []float64{0x1p-200, 0x1p200} {
		if got, want := scoresIn(unit), scoresIn(1); !floats.Equal(got, want) {
			t.Errorf("in units of %g, the first scores are %g, want %g", unit, got[:3], want[:3])
		}
	}
}

func TestRowsCanBeAdded(t *testing.T) {
	const ridge = 0.01
	l, e := problem(0)
	first, second := Split(Shuffled(rows, 0), 100)
	d, err := l.Direct(t.Context(), e.Subset(first))
	if err != nil {
		t.Fatal(err)
	}
	_, early := d.Solve(t.Context(), 1, Linear{})
	err = errors.Join(early, d.Add(t.Context(), e.Subset(second)))
	s, late := d.Solve(t.Context(), ridge, Linear{})
	if err = errors.Join(err, late); err != nil {
		t.Fatal(err)
	}
	if off := slope(l, e, s.Linear, ridge, squaredSlopes(e)); !(off < 1e-8) {
		t.Errorf("it leaves a slope of %.2g", off)
	}
}

func TestWalkFindsTheRidgeFromEitherSide(t *testing.T) {
	l, e := problem(0)
	held, rest := Split(Shuffled(rows, 0), 300)
	learner, err := l.Learner(t.Context(), e.Subset(rest), Options{})
	if err != nil {
		t.Fatal(err)
	}
	judges := []*Judge{{Features: l, Learner: learner, Held: e.Subset(held)}}
	loss := func(from float64, steps int) float64 {
		trials, err := Walk(t.Context(), judges, from, steps)
		if err != nil {
			t.Fatal(err)
		}
		return floats.Sum(judges[0].Held.Losses(trials[0].Scores, false))
	}
	least := math.Inf(1)
	for ridge := 1e-6; ridge < 1e3; ridge *= RidgeStep {
		least = min(least, loss(ridge, 0))
	}
	for _, from := range []float64{1e-4, 100} {
		if got := loss(from, 20); got > 1.002*least {
			t.Errorf("from %g it ends at the loss %g, but the least is %g", from, got, least)
		}
	}
}

func TestSolversStopWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	l, e := problem(2)
	learner, err := l.Learner(ctx, e, Options{Iterative: true, MostPasses: 100, Progress: func(float64) { cancel() }})
	if err != nil {
		t.Fatal(err)
	}
	_, iterating := learner.Solve(ctx, 1, Linear{})
	if _, summing := l.Direct(ctx, e); !errors.Is(iterating, context.Canceled) || !errors.Is(summing, context.Canceled) {
		t.Errorf("the errors are %v and %v", iterating, summing)
	}
}

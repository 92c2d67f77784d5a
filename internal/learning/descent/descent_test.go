package descent

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/learningtest"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// planOf returns one whose labels have noise of deviation 10. The kinds differ in their waves but not in their means, and one column does not matter.
func planOf(t *testing.T) (p Plan, all dataset.Labels) {
	const rows, held = 4000, 500
	random, text := rand.New(rand.NewPCG(1, 2)), []byte("x,kind,noise,y\n")
	all.Values = linalg.NewVectors(1, rows)
	for r := range rows {
		x, kind := random.Float64(), random.IntN(4)
		text = fmt.Appendf(text, "%.5f,%c,%.3f,0\n", x*x*x, 'a'+kind, random.Float64())
		all.Values[0][r] = 500 + 100*math.Sin(2*math.Pi*(x+float64(kind)/4)) + 10*random.NormFloat64()
	}
	table, index := learningtest.Table(t, text), dataset.Shuffled(rows, 0)[held:]
	columns := table.Learnt(all, index)
	columns[2].Weight = 0.03 // as package relevance would find
	return Plan{
		Table: table, Columns: columns, Index: index, Labels: all.Subset(index),
		Kernel: linalg.Kernel{Kernel: sketch.RationalQuadratic{Sigma: 1, Alpha: 1}}, Loss: loss.Squared, Ridge: 0.01, Landmarks: 24, Steps: 900,
	}, all
}

func TestAFewMovedLandmarksComeNearTheNoise(t *testing.T) {
	for _, l := range []loss.Loss{loss.Squared, loss.Poisson} {
		p, all := planOf(t)
		p.Loss = l
		o, err := p.Run(t.Context(), func() {})
		if err != nil {
			t.Fatal(err)
		}
		held, read := dataset.Shuffled(all.Len(), 0)[:all.Len()-len(p.Index)], p.Table.Prepared(o.Columns).Reader()
		var squares float64
		for _, r := range held {
			row, _ := read(r)
			score := o.Intercepts[0]
			for j, point := range o.Points {
				score += o.Weights[0][j] / (1 + math.Pow(floats.Distance(row.Value, point, 2), 2)/2)
			}
			squares += math.Pow(l.Link().Predict(score)-all.Values[0][r], 2)
		}
		if rmse := math.Sqrt(squares / float64(len(held))); !(rmse < 12) || !o.Columns[2].Unused {
			t.Errorf("%s: the rmse is %.1f, with the columns %+v", l.Name(), rmse, o.Columns)
		}
	}
}

func TestADescentEndsWithItsContext(t *testing.T) {
	p, _ := planOf(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	steps := 0
	if _, err := p.Run(ctx, func() { steps++; cancel() }); !errors.Is(err, context.Canceled) || steps != 1 {
		t.Errorf("it ends after %d steps with the error %v", steps, err)
	}
}

func TestAStraightenedCurveKeepsItsBends(t *testing.T) {
	curve := [][2]float64{{0, 0}, {1, 1.05}, {2, 2}, {4, 1.95}, {8, 2}}
	for tolerance, want := range map[float64][][2]float64{0.01: curve, 0.1: {{0, 0}, {2, 2}, {8, 2}}, 2: {{0, 0}, {8, 2}}} {
		if got := straightened(curve, tolerance); !slices.Equal(got, want) {
			t.Errorf("within %g it is %v, want %v", tolerance, got, want)
		}
	}
}

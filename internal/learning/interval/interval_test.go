package interval

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/learningtest"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/score"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// draw returns a row whose errors have a long upper tail. They grow with the prediction, and are five times as large where the first input is 1.
func draw(random *rand.Rand) (x []float64, prediction, label float64) {
	x, prediction = []float64{float64(random.IntN(2)), random.Float64()}, math.Exp(3*random.Float64())
	return x, prediction, prediction + prediction*(1+4*x[0])*(math.Exp(random.NormFloat64()/2)-1.13)
}

func modelOf(t *testing.T, random *rand.Rand, rows int) modelfile.About {
	t.Helper()
	held, inputs := score.Scored{Labels: dataset.Labels{Values: linalg.NewVectors(1, rows)}, Scores: linalg.NewVectors(1, rows), Loss: loss.Squared}, make([][]float64, rows)
	for r := range inputs {
		inputs[r], held.Scores[0][r], held.Values[0][r] = draw(random)
	}
	interval, err := Fit(t.Context(), 0.9, held, learningtest.Rows(inputs), 2)
	if err != nil {
		t.Fatal(err)
	}
	return modelfile.About{Interval: interval}
}

func TestEachBoundLeavesItsShareInEachKindOfRow(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	m, counts := modelOf(t, random, 6000), map[string][3]float64{}
	for range 40000 {
		x, prediction, label := draw(random)
		low, high := m.Bounds(prediction, x)
		kind := fmt.Sprintf("the input %v, and a large prediction %v", x[0], prediction > 4.5)
		n := counts[kind]
		if n[0]++; label < low {
			n[1]++
		} else if label > high {
			n[2]++
		}
		counts[kind] = n
	}
	for kind, n := range counts {
		if below, above := n[1]/n[0], n[2]/n[0]; math.Abs(below-0.05) > 0.025 || math.Abs(above-0.05) > 0.025 {
			t.Errorf("with %s, %.3f of the labels lie below and %.3f above", kind, below, above)
		}
	}
}

func TestFewRowsHoldTheShareOnAverage(t *testing.T) {
	const models, rows = 150, 100
	random, within := rand.New(rand.NewPCG(1, 2)), 0.0
	for range models {
		m := modelOf(t, random, 59)
		for range rows {
			x, prediction, label := draw(random)
			if low, high := m.Bounds(prediction, x); low <= label && label <= high {
				within++
			}
		}
	}
	if within /= models * rows; within < 0.885 || within > 0.94 {
		t.Errorf("the bounds hold %.3f of the labels", within)
	}
	if err := Check(0.9, 19); !strings.Contains(fmt.Sprint(err), "needs 20 held-out rows") {
		t.Errorf("19 rows give the error %v", err)
	}
}

func TestALabelThatMostRowsHaveStaysWithinTheBounds(t *testing.T) {
	const rows = 800
	random := rand.New(rand.NewPCG(1, 2))
	held := score.Scored{Labels: dataset.Labels{Values: linalg.NewVectors(1, rows), NonNegative: []int{0}}, Scores: linalg.NewVectors(1, rows), Loss: loss.Squared}
	for r := range rows {
		if held.Scores[0][r] = 20 + random.Float64(); r%50 == 0 {
			held.Values[0][r] = 1000
		}
	}
	interval, err := Fit(t.Context(), 0.9, held, learningtest.Rows(linalg.NewVectors(rows, 1)), 0)
	if err != nil {
		t.Fatal(err)
	}
	// The model of all rows may predict a good deal more.
	if low, _ := (modelfile.About{Interval: interval, NonNegative: []int{0}}).Bounds(30, nil); low != 0 {
		t.Errorf("the low bound is %g", low)
	}
}

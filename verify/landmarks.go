package verify

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/compiler/fold"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

func (c checker) hasLandmarks() bool {
	_, folded := c.tree.Head().(sketch.Folded)
	return folded
}

// whitens reports whether the checks can afford the sketcher's features.
func (c checker) whitens() bool {
	h, folded := c.tree.Head().(sketch.Folded)
	return !folded || reference.WhitensQuickly(h.Tree, reference.MostWhitened)
}

func (c checker) tooManyLandmarks() error {
	return skip(fmt.Sprintf("this needs features, and %d landmarks take long to whiten", c.Output))
}

// withFeatures runs a check that needs them, if it can.
func (c checker) withFeatures(check func() (string, error)) (string, error) {
	if !c.whitens() {
		return "", c.tooManyLandmarks()
	}
	return check()
}

// nearLandmark returns a random one, moved in a direction. If rows are normalized, multiple
// is the length of the result, and otherwise that of the move, in units of the kernel's reach.
func (p probes) nearLandmark(h sketch.Folded, direction []float64, multiple float64) []float64 {
	j := p.random.IntN(p.Output)
	if !p.Normalize {
		return p.rounded(reference.Near(h.Tree, j, direction, multiple))
	}
	x := reference.Near(h.Tree, j, direction, 1)
	floats.Scale(1/reference.Norm(x), x)
	floats.Scale(multiple, x)
	return p.rounded(x)
}

// neighbours returns two rows that are near the same landmark.
func (p probes) neighbours(h sketch.Folded) (x, y []float64) {
	j := p.random.IntN(p.Output)
	return p.rounded(reference.Near(h.Tree, j, p.direction(), 0.5)), p.rounded(reference.Near(h.Tree, j, p.direction(), 1))
}

// foldedPredictions returns the check of a row for a model of landmarks. It holds the predictions to the kernel's
// values times the folded weights and, if it can afford them, to the features times the file's array.
func (c checker) foldedPredictions(h sketch.Folded, file modelfile.File) func(x []float64) error {
	folded := fold.Model(h, file)
	return func(x []float64) error {
		dense, sparse := output(slices.Repeat([]float64{math.NaN()}, len(folded))), make(output, len(folded))
		if _, err := c.sketcher.call("Predict", dense, x); err != nil {
			return err
		}
		index, value := c.sketcher.entries(x)
		if _, err := c.sketcher.call("PredictSparse", sparse, index, value); err != nil {
			return err
		}
		want := reference.FoldedScores(h.Tree, folded, x)
		for t, score := range want {
			direct := file.Direct.At(t, x)
			score.Value, score.Slack = score.Value+direct, score.Slack+c.format().Tolerance*math.Abs(direct)
			for i, got := range []float64{dense[t], sparse[t]} {
				if c.missesPrediction(file.Link(t), got, score.Value, score.Slack) {
					return fmt.Errorf("the method %s gives %g for target %d, but the kernel's values give %g ± %.2g",
						[...]string{"Predict", "PredictSparse"}[i], got, t, file.Link(t).Predict(score.Value), score.Slack)
				}
			}
		}
		if !c.whitens() {
			return nil
		}
		for t, score := range reference.WhitenedScores(h.Tree, file.Rows, x) {
			if misses(want[t].Value, score.Value, score.Slack+want[t].Slack) {
				return fmt.Errorf("the folded weights of %s give %g for target %d, but its array gives %g: fit it again",
					c.Weights, want[t].Value, t, score.Value)
			}
		}
		return nil
	}
}

// misses reports whether a number is further from another than a slack allows. An infinite one allows overflow.
func misses(got, want, slack float64) bool {
	return !(math.Abs(got-want) <= slack) && !math.IsInf(slack, 0)
}

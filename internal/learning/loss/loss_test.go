package loss

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
)

// targetsFor returns rows of targets that a loss takes.
func targetsFor(l Loss) (all [][]float64) {
	if l.Suits(true) {
		all = append(all, []float64{1}, []float64{-1}, []float64{-1, 1, -1})
	}
	for _, y := range []float64{-2, 0, 0.5, 3} {
		if l.Suits(false) && l.Check(y) == nil {
			all = append(all, []float64{y}, []float64{y, 1})
		}
	}
	return all
}

// It covers every loss that is registered, so a new one needs no test of its own for this.
func TestDerivativesMatchFiniteDifferences(t *testing.T) {
	for name, l := range byName {
		if targetsFor(l) == nil {
			t.Errorf("%s takes no targets", name)
		}
		for _, targets := range targetsFor(l) {
			for _, size := range []float64{-1.7, 0.3, 2.1} {
				scores, gradient := floats.ScaleTo(make([]float64, len(targets)), size, []float64{1, -0.6, 0.4}[:len(targets)]), make([]float64, len(targets))
				value, curvature := l.At(gradient, scores, targets)
				var second float64
				for k := range scores {
					along := func(s float64) float64 {
						moved := slices.Clone(scores)
						moved[k] = s
						v, _ := l.At(make([]float64, len(scores)), moved, targets)
						return v
					}
					second += fd.Derivative(along, scores[k], &fd.Settings{Formula: fd.Central2nd}) / float64(len(scores))
					if want := fd.Derivative(along, scores[k], &fd.Settings{Formula: fd.Central}); !(math.Abs(gradient[k]-want) < 1e-7) {
						t.Errorf("%s at %v for %v: the slope by score %d is %g, want %g", name, scores, targets, k, gradient[k], want)
					}
				}
				if !(value >= 0) || !(math.Abs(curvature-second) < 1e-5) {
					t.Errorf("%s at %v for %v: the value is %g, and the curvature %g for %g", name, scores, targets, value, curvature, second)
				}
			}
		}
	}
}

// The loss of a number must be least at the score that predicts it.
func TestLinksSuitTheirLosses(t *testing.T) {
	for name, l := range byName {
		link, slope := l.Link(), []float64{0}
		if (link.Mean == nil) != (link.Code == "") || (link.Mean == nil) != (link.Score == nil) {
			t.Errorf("%s has only a part of a link", name)
		}
		if score := link.Invert(2.5); l.Suits(false) {
			if l.At(slope, []float64{score}, []float64{2.5}); math.Abs(slope[0]) > 1e-12 || math.Abs(link.Predict(score)-2.5) > 1e-12 {
				t.Errorf("%s: the score %g has the slope %g, and predicts %g", name, score, slope[0], link.Predict(score))
			}
		}
	}
}

func TestLogisticIsMinusTheLogOfTheSoftmax(t *testing.T) {
	for _, logit := range []float64{-800, -1.5, 0.25, 800} {
		both := slices.Concat(Logistic.Link().Mirror([]float64{logit})...)
		got, _ := Logistic.At([]float64{0}, []float64{logit}, []float64{1})
		if want := floats.LogSumExp(both) - both[1]; !(math.Abs(got-want) < 1e-12) {
			t.Errorf("the logit %g has the loss %g, but its two scores %v give %g", logit, got, both, want)
		}
	}
	if both := slices.Concat(Squared.Link().Mirror([]float64{0.5})...); !slices.Equal(both, []float64{-0.5, 0.5}) {
		t.Errorf("the squared loss gives two classes the scores %v", both)
	}
}

func TestAnUnknownNameListsTheOthers(t *testing.T) {
	if _, err := Named("hinge"); err == nil || !strings.Contains(err.Error(), "logistic, poisson or squared") {
		t.Errorf("the error is %v", err)
	}
}

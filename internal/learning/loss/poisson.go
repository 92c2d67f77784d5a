package loss

import (
	"errors"
	"math"
)

// Poisson is the loss for counts and amounts: half the deviance of a count whose mean is the exponential of the score.
var Poisson = Register(poisson{})

type poisson struct{}

func (poisson) Name() string            { return "poisson" }
func (poisson) Suits(classes bool) bool { return !classes }
func (poisson) Link() Link              { return Link{Mean: math.Exp, Score: math.Log, Code: "math.Exp(x)"} }

func (poisson) Check(label float64) error {
	if label < 0 {
		return errors.New("a count or an amount cannot be negative")
	}
	return nil
}

func (poisson) At(gradient, scores, targets []float64) (value, curvature float64) {
	for t, score := range scores {
		mean, y := math.Exp(score), targets[t]
		gradient[t] = mean - y
		value += mean - y
		if y > 0 {
			value += y * (math.Log(y) - score)
		}
		curvature += mean / float64(len(scores))
	}
	return max(value, 0), curvature
}

func (poisson) Curvature(slope, target float64) float64 { return max(slope+target, 0) }

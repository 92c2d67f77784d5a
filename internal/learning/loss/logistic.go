package loss

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Logistic is minus the logarithm of the probability that the softmax of the scores gives to a row's class.
// Two classes have one score, which is the second one's. The first has the logit 0.
var Logistic = Register(logistic{})

type logistic struct{}

func (logistic) Name() string            { return "logistic" }
func (logistic) Suits(classes bool) bool { return classes }
func (logistic) Check(float64) error     { return nil }
func (logistic) Link() Link              { return Link{Logits: true} }

func (logistic) At(gradient, scores, targets []float64) (value, curvature float64) {
	total := max(scores[0], 0) + math.Log1p(math.Exp(-math.Abs(scores[0])))
	if len(scores) > 1 {
		total = floats.LogSumExp(scores)
	}
	value = total
	for t, logit := range scores {
		p, own := math.Exp(logit-total), (targets[t]+1)/2
		gradient[t] = p - own
		value -= own * logit
		curvature += p * (1 - p) / float64(len(scores))
	}
	return value, curvature
}

func (logistic) Curvature(slope, target float64) float64 {
	p := slope + (target+1)/2
	return max(p*(1-p), 0)
}

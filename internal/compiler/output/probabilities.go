package output

import (
	"fmt"
	"strings"

	"github.com/sketchgen/sketchgen/internal/calibrate"
	"github.com/sketchgen/sketchgen/internal/quote"
)

// Logit returns the expression that the model's calibration makes of a score.
func (k *sketcher) Logit(score string) string {
	c := k.Weights.Calibration
	var terms []string
	times := func(factor float64, term string) {
		if factor == 1 {
			terms = append(terms, term)
		} else if factor != 0 {
			terms = append(terms, fmt.Sprintf("%v*%s", factor, term))
		}
	}
	times(c.Slope, score)
	times(c.Power, fmt.Sprintf("math.Asinh(%d*(1+%s))", calibrate.Sharpness, score))
	return strings.Join(terms, " + ")
}

// knownScores are exact in float32.
func (k *sketcher) knownScores() []float64 {
	scores := make([]float64, k.Weights.Targets)
	for t := range scores {
		scores[t] = float64(t*5%7)/8 - 0.375
	}
	return scores
}

// KnownScores returns the items of a literal of scores, for the generated test.
func (k *sketcher) KnownScores() string { return literals(k.knownScores(), "%v") }

// KnownProbabilities returns those of their probabilities. Later digits may differ from machine to machine.
func (k *sketcher) KnownProbabilities() string {
	return literals(k.Weights.Calibration.Probabilities(k.knownScores()), "%.7f")
}

func literals[T int | float64](values []T, format string) string {
	items := make([]string, len(values))
	for i, v := range values {
		items[i] = fmt.Sprintf(format, v)
	}
	return quote.InLines(items)
}

package reference

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A Score is what a linear model predicts for one target, with how far a sketcher may miss it.
type Score struct{ Value, Slack float64 }

// FoldedScores returns the predictions for x of a model of the kernel's values at the landmarks
// of a sketch. Each row of the model has the weights of one target, and then its intercept.
func FoldedScores(s sketch.Whitened, folded [][]float64, x []float64) []Score {
	l := landmarksOf(s)
	return l.scores(folded, l.values(l.prepared(x)))
}

// WhitenedScores is [FoldedScores] for a model of the features.
func WhitenedScores(s sketch.Whitened, model [][]float64, x []float64) []Score {
	l := landmarksOf(s)
	return l.scores(model, l.whiten(l.values(l.prepared(x))))
}

func (l landmarks) scores(model [][]float64, numbers []rounded) (scores []Score) {
	m := len(numbers)
	for _, weights := range model {
		// Errors with one cause add up with the signs of their terms, and the others as squares.
		var sum, largest, common float64
		terms, slacks := make([]float64, m), make([]float64, m)
		for j, v := range numbers {
			terms[j], slacks[j] = weights[j]*v.re, weights[j]*v.slack
			sum, common = sum+terms[j], common+math.Copysign(slacks[j], terms[j])
			largest = max(largest, math.Abs(sum))
		}
		format, intercept := FormatOf(l.Precision), weights[m]
		slack := Norm(slacks) + math.Abs(common) + sumSlack(l.Precision, m)*max(Norm(terms), largest) +
			3*format.Roundoff*math.Abs(intercept) + format.Smallest
		if !(slack+largest <= format.Largest/4) {
			slack = math.Inf(1)
		}
		scores = append(scores, Score{Dot(weights[:m], reals(numbers)) + intercept, slack})
	}
	return scores
}

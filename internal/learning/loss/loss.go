// Package loss has the losses that a model can be fitted with.
//
// A loss is one file of this package: a type that implements [Loss], passed to [Register]. The flag -loss, the
// solvers, the model file and generated code then know it.
package loss

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A Loss says how far the scores of a row are from its labels. A solver minimises the
// weighted sum of that over the rows, plus half the ridge times the squared length of the model's weights.
type Loss interface {
	// Name is the word for the flag -loss and for the model file.
	Name() string
	// Suits reports whether the loss can fit classes, or else numbers.
	Suits(classes bool) bool
	// Check refuses a number that cannot be a label.
	Check(label float64) error
	// At returns the loss of a row, which is never negative, and the mean of its second derivatives by each
	// score. It sets gradient to the first derivatives. The target of a class is +1 for its own rows and −1 for the others.
	At(gradient, scores, targets []float64) (value, curvature float64)
	// Curvature returns the second derivative by one score, from the first.
	Curvature(slope, target float64) float64
	// Link says what the scores stand for.
	Link() Link
}

// A Link relates a score to the number that it predicts. Its zero value says that the two are equal.
type Link struct {
	// Mean turns a score into its prediction, and Score undoes that. Both rise.
	Mean, Score func(float64) float64
	// Code is Mean as a Go expression of the float64 x, for generated code.
	Code string
	// Logits says that the softmax of the scores of classes gives their probabilities.
	Logits bool
}

// Predict returns the prediction that a score stands for.
func (l Link) Predict(score float64) float64 {
	if l.Mean == nil {
		return score
	}
	return l.Mean(score)
}

// Floored returns, if it is asked to, a link that predicts no number below 0. One with a Mean of its own stays as it is.
func (l Link) Floored(asked bool) Link {
	if asked && l.Mean == nil {
		l.Mean = func(score float64) float64 { return max(score, 0) }
	}
	return l
}

// Invert returns the score that stands for a prediction.
func (l Link) Invert(prediction float64) float64 {
	if l.Score == nil {
		return prediction
	}
	return l.Score(prediction)
}

// Mirror returns a vector for each of two classes, from the second one's. A logit is the difference of the two.
func (l Link) Mirror(second []float64) [][]float64 {
	factor, both := 1.0, make([][]float64, 2)
	if l.Logits {
		factor = 0.5
	}
	for _, v := range second {
		both[0], both[1] = append(both[0], -factor*v), append(both[1], factor*v)
	}
	return both
}

var byName = map[string]Loss{}

// Register makes a loss known by its name.
func Register(l Loss) Loss {
	byName[l.Name()] = l
	return l
}

// Names lists the names of all losses, for a message.
func Names() string {
	names := slices.Sorted(maps.Keys(byName))
	return strings.Join(names[:len(names)-1], ", ") + " or " + names[len(names)-1]
}

// Named returns the loss of a name.
func Named(name string) (Loss, error) {
	if l := byName[name]; l != nil {
		return l, nil
	}
	return nil, fmt.Errorf("the loss %.40q is unknown: use %s", name, Names())
}

package describe

import (
	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// Bias is a warning that the mean of the estimate is far from the kernel.
type Bias struct {
	Place string // of the key to change
	Text  string // the cause and the way out
}

// LargeBiases returns the biases that swamp a sketch. A good spec has none.
func LargeBiases(s spec.Spec) []Bias {
	var found []Bias
	for _, w := range s.Tree().Warnings(adviser{s}) {
		owner := s
		if w.OfModulation {
			owner = *s.Modulation
		}
		if w.Key != "" {
			found = append(found, Bias{owner.Place(w.Key), w.Text})
		}
	}
	return found
}

// Warnings returns the biases that swamp a sketch, and the inputs for which it fails.
func Warnings(s spec.Spec) []string {
	var texts []string
	for _, w := range s.Tree().Warnings(adviser{s}) {
		texts = append(texts, w.Text)
	}
	return texts
}

// adviser implements [sketch.Adviser] for a spec.
type adviser struct{ spec spec.Spec }

func (adviser) WorstError(s sketch.Sketch) float64 { return reference.WorstError(s) }

func (a adviser) StandardTerms() (sketch.Sketch, bool) {
	a.spec.Terms = 0
	standard, err := a.spec.Resolve()
	if err != nil {
		return nil, false
	}
	return standard.Tree(), true
}

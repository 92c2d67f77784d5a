package learn

import (
	"cmp"
	"fmt"
	"reflect"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/calibrate"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/safefile"
)

// Model is a linear model on the features of one sketcher. It is safe for concurrent use.
type Model struct {
	Weights     [][]float64 // for each target, a weight for each feature and then the intercept
	Classes     []string    // the name of each target, for a classifier
	Ridge       float64
	Fingerprint string // of the sketcher, or "" if the model is from elsewhere

	// These describe the training file, so that the command predict reads other files alike.
	Columns    []string // the name of each input, or nil
	FirstIndex *int     // the index of the first input of a LIBSVM file, or nil

	// Calibration gives a classifier its probabilities. [Ridge.Calibrate] sets it.
	Calibration *Calibration

	file *modelfile.About // has all else that a loaded file said, or is nil
}

// Calibration turns the scores of a classifier into probabilities, by its method
// Probabilities(scores []float64) []float64. docs/learn.md has the formula.
type Calibration = calibrate.Calibration

// Save writes the model as the .npy file that the spec key weights names.
func (m *Model) Save(path string) error {
	about := m.about()
	about.Fingerprint, about.Classes, about.Ridge, about.Calibration = m.Fingerprint, m.Classes, m.Ridge, m.Calibration
	about.Columns, about.FirstIndex = m.Columns, m.FirstIndex
	if len(about.Targets) != len(m.Weights) {
		about.Targets = nil
	}
	content, err := modelfile.File{Rows: m.Weights, About: about}.Bytes()
	if err != nil {
		return fmt.Errorf("learn: %s: %w", path, err)
	}
	return safefile.Write(path, content)
}

// Load reads a model, and checks that it is one for the sketcher.
func Load[T Float](path string, s Sketcher[T]) (*Model, error) {
	_, out := s.Dims()
	f, err := modelfile.Weights(path, out, s.Fingerprint())
	if err != nil {
		return nil, err
	}
	m := &Model{f.Rows, f.Classes, f.Ridge, f.Fingerprint, f.Columns, f.FirstIndex, f.Calibration, nil}
	rest := modelfile.About{Targets: f.Targets, Direct: f.Direct, NonNegative: f.NonNegative, Interval: f.Interval, Units: f.Units, LabelUnits: f.LabelUnits}
	rest.SetLoss(f.Loss())
	if !reflect.ValueOf(rest).IsZero() { // A model that was saved and loaded is then equal to what it was.
		m.file = &rest
	}
	return m, nil
}

func (m *Model) about() modelfile.About { return *cmp.Or(m.file, new(modelfile.About)) }

// Predict returns the targets of each row, or for a classifier the score of each class.
func Predict[T Float](m *Model, s Sketcher[T], x []T) ([][]float64, error) {
	if _, out := s.Dims(); len(m.Weights[0]) != out+1 || m.Fingerprint != "" && m.Fingerprint != s.Fingerprint() {
		return nil, fmt.Errorf("learn: the model is for %d features with the fingerprint %q, but the sketcher has %d and %q: fit it again",
			len(m.Weights[0])-1, m.Fingerprint, out, s.Fingerprint())
	}
	var all [][]float64
	err := eachFeatures(s, x, func(_ int, z []T) error {
		in, _ := s.Dims()
		all = append(all, m.predictions(widen(z), widen(x[len(all)*in:][:in])))
		return nil
	})
	return all, err
}

// Class returns the name of the class with the highest of the scores, or "" if one is NaN.
func (m *Model) Class(scores []float64) string {
	return modelfile.About{Classes: m.Classes}.Class(scores)
}

// predictions takes the features of a row, and its inputs.
func (m *Model) predictions(z, x []float64) []float64 {
	all, about := make([]float64, len(m.Weights)), m.about()
	for t, w := range m.Weights {
		all[t] = about.Link(t).Predict(floats.Dot(w[:len(z)], z) + w[len(z)] + about.Direct.At(t, x))
	}
	return all
}

// finished returns m, unless a weight is not finite.
func (m *Model) finished() (*Model, error) {
	for _, w := range m.Weights {
		if firstNotFinite(w) >= 0 {
			return nil, fmt.Errorf("learn: a weight overflows, so the labels are too large or %w", ErrSingular)
		}
	}
	return m, nil
}

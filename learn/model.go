package learn

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/calibrate"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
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

	targets []string  // their names, as a file had them
	loss    loss.Loss // likewise, unless it was the squared one
	trend   *modelfile.Trend
}

// Calibration turns the scores of a classifier into probabilities, by its method
// Probabilities(scores []float64) []float64. docs/learn.md has the formula.
type Calibration = calibrate.Calibration

// Save writes the model as the .npy file that the spec key weights names.
func (m *Model) Save(path string) error {
	about := modelfile.About{Fingerprint: m.Fingerprint, Classes: m.Classes, Ridge: m.Ridge, Columns: m.Columns, FirstIndex: m.FirstIndex}
	about.Calibration, about.Trend = m.Calibration, m.trend
	about.SetLoss(cmp.Or(m.loss, loss.Squared))
	if len(m.targets) == len(m.Weights) {
		about.Targets = m.targets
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
	m := &Model{f.Rows, f.Classes, f.Ridge, f.Fingerprint, f.Columns, f.FirstIndex, f.Calibration, f.Targets, nil, f.Trend}
	if f.Loss() != loss.Squared {
		m.loss = f.Loss()
	}
	return m, nil
}

// Predict returns the targets of each row, or for a classifier the score of each class.
func Predict[T Float](m *Model, s Sketcher[T], x []T) ([][]float64, error) {
	if _, out := s.Dims(); len(m.Weights[0]) != out+1 || m.Fingerprint != "" && m.Fingerprint != s.Fingerprint() {
		return nil, fmt.Errorf("learn: the model is for %d features with the fingerprint %q, but the sketcher has %d and %q: fit it again",
			len(m.Weights[0])-1, m.Fingerprint, out, s.Fingerprint())
	}
	var all [][]float64
	err := eachFeatures(s, x, func(_ int, z []T) error {
		in, _ := s.Dims()
		scores := m.scores(widen(z))
		for t := 0; t < len(scores) && m.trend != nil; t++ {
			scores[t] += m.trend.At(t, widen(x[len(all)*in:][:in]))
		}
		all = append(all, scores)
		return nil
	})
	return all, err
}

// Class returns the name of the class with the highest of the scores, or "" if one is NaN.
func (m *Model) Class(scores []float64) string {
	return modelfile.About{Classes: m.Classes}.Class(scores)
}

func (m *Model) scores(z []float64) []float64 {
	scores, link := make([]float64, len(m.Weights)), cmp.Or(m.loss, loss.Squared).Link()
	for t, w := range m.Weights {
		scores[t] = link.Predict(floats.Dot(w[:len(z)], z) + w[len(z)])
	}
	return scores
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

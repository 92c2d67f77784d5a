package fit

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/score"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/safefile"
)

// A Model is a solution in the form of its files.
type Model struct {
	Weights  modelfile.File
	Variance *modelfile.File // or nil
}

// NewModel returns the model whose file has the given description, and the weights of a solution.
func NewModel(ctx context.Context, features feature.Map, m solver.Linear, about modelfile.About) (*Model, error) {
	u, err := features.Whitening(ctx)
	f := modelfile.File{Rows: m.Rows(len(about.Classes), about.Loss().Link()), About: about}
	f.Folded = nil
	for t := 0; t < len(f.Rows) && u != nil; t++ {
		f.Folded = append(f.Folded, append([]float64{}, f.Rows[t][:features.Len()]...))
	}
	u.Multiply(weightsOf(f.Rows)...)
	return &Model{Weights: f}, err
}

// weightsOf returns the rows of a file without their intercepts, in the same memory.
func weightsOf(rows [][]float64) (weights linalg.Vectors) {
	for _, row := range rows {
		weights = append(weights, row[:len(row)-1])
	}
	return weights
}

// LinearOf returns the model of a file as weights of a map's values, with a target for each row of the file.
func LinearOf(ctx context.Context, features feature.Map, f modelfile.File) (m solver.Linear, err error) {
	for _, row := range f.Rows {
		m.Intercepts = append(m.Intercepts, row[len(row)-1])
	}
	m.Weights = f.Folded
	if f.Folded == nil {
		var u *linalg.Factor
		u, err = features.Whitening(ctx)
		m.Weights = weightsOf(f.Rows).Clone()
		u.Divide(m.Weights...)
	}
	return m, err
}

// Sign says which features the model is for, and how its training file was read.
func (m *Model) Sign(fingerprint string, schema data.Schema, labelNames []string) {
	w := &m.Weights
	w.Fingerprint, w.Columns, w.FirstIndex, w.LabelGaps = fingerprint, schema.Columns, schema.FirstIndex, schema.LabelGaps
	w.SetUnits(schema)
	if w.Classes == nil && len(w.Rows) > 1 {
		w.Targets = dataset.TargetNames(labelNames, len(w.Rows))
	}
	if m.Variance != nil {
		m.Variance.Fingerprint = fingerprint
	}
}

// Files returns the content of the file of weights and of any file of variance, for their paths.
func (m *Model) Files(weights, variance string) ([]safefile.Content, error) {
	content, err := m.Weights.Bytes()
	files := []safefile.Content{{Path: weights, Bytes: content}}
	if err == nil && m.Variance != nil {
		content, err = m.Variance.Bytes()
		files = append(files, safefile.Content{Path: variance, Bytes: content})
	}
	return files, err
}

// Save writes those files: all of them, or none.
func (m *Model) Save(weights, variance string) error {
	files, err := m.Files(weights, variance)
	if err != nil {
		return fmt.Errorf("%s: %w", weights, err)
	}
	return safefile.WriteAll(files)
}

// AddVariance gives a regression its file of variance. sums are of its rows, and u is as for [solver.Sums.Uncertainty].
// missed has the Euclidean length of each target's errors on those rows.
//
// The noise of a target is the likeliest one, for a Gaussian process whose noise is the ridge times its amplitude.
func (m *Model) AddVariance(ctx context.Context, sums *solver.Sums, u *linalg.Factor, missed []float64) error {
	ridge, rows := m.Weights.Ridge, int(sums.Rows())
	switch {
	case ridge == 0:
		return errors.New("the key variance needs a -ridge above 0")
	case m.Weights.Loss() != loss.Squared:
		return errors.New("the key variance needs the squared loss: remove it, or leave -loss out")
	}
	columns, err := sums.Uncertainty(ctx, ridge, u)
	if err != nil {
		return err
	}
	f := &modelfile.File{Rows: make([][]float64, len(columns)-1)}
	f.Ridge, f.Fingerprint, f.Process = ridge, m.Weights.Fingerprint, &modelfile.Process{Rows: rows}
	for i := range f.Rows {
		for _, column := range columns {
			f.Rows[i] = append(f.Rows[i], column[i])
		}
	}
	for t, w := range weightsOf(m.Weights.Rows) {
		noise := (missed[t]*missed[t] + ridge*floats.Dot(w, w)) / float64(max(1, rows-1))
		if !(noise <= math.MaxFloat32) {
			return errors.New("the labels are so large that their variance is beyond float32: scale them down, or leave the key variance out")
		}
		f.Process.Noise = append(f.Process.Noise, noise)
	}
	m.Variance = f
	return nil
}

// Missed returns the Euclidean length of each target's errors, for a regression on the rows of a matrix.
func Missed(ctx context.Context, m solver.Linear, z feature.Matrix, labels dataset.Labels) ([]float64, error) {
	scores, err := m.Scores(ctx, z)
	s := score.Scored{Labels: dataset.Labels{Values: labels.Residual().Values, Weights: labels.Weights}, Scores: scores, Loss: loss.Squared}.Score()
	if s.Each == nil {
		s.Each = []float64{*s.RMSE}
	}
	floats.Scale(math.Sqrt(labels.TotalWeight()), s.Each)
	return s.Each, err
}

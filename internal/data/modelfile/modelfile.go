// Package modelfile reads and writes the .npy matrices that a spec can name, such
// as the weights of a linear model, its variance, and landmarks.
package modelfile

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/sketchgen/sketchgen/internal/calibrate"
	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// File is a matrix, and what sketchgen knows of it if it wrote the file.
type File struct {
	Rows [][]float64
	About
}

// About follows the array as a line of JSON, which NumPy ignores. In the same
// file, it cannot be lost or mixed up.
type About struct {
	Version     int      `json:"version"`
	Fingerprint string   `json:"fingerprint,omitempty"`
	Classes     []string `json:"classes,omitempty"`
	Ridge       float64  `json:"ridge,omitempty"`
	// These are of the training file.
	Columns    []string `json:"columns,omitempty"`
	FirstIndex *int     `json:"first_index,omitempty"`
	LabelGaps  []string `json:"label_gaps,omitempty"`
	Units      []string `json:"units,omitempty"`
	LabelUnits []string `json:"label_units,omitempty"`
	// Targets names those of a regression that has several.
	Targets []string `json:"targets,omitempty"`
	// Logistic says that the model was fitted with that loss, and LossName names any other but the squared one. See [About.Loss].
	Logistic bool   `json:"logistic,omitempty"`
	LossName string `json:"loss,omitempty"`
	// Calibration turns the scores of a classifier into probabilities.
	Calibration *calibrate.Calibration `json:"calibration,omitempty"`
	// Folded is for features that whiten the kernel values of landmarks. It has, for each
	// row, the weights of those values themselves, which spares a reader the factorisation.
	Folded [][]float64 `json:"folded,omitempty"`
	// Direct adds to the scores. NonNegative lists the targets of a regression whose predictions are raised to 0, as no label was below that.
	Direct      Direct `json:"direct,omitempty"`
	NonNegative []int  `json:"non_negative,omitempty"`
	// Interval is set for a regression that was asked for one.
	Interval *Interval `json:"interval,omitempty"`
	// SampleWeight is the column that weighed the training rows, and Balance has a further factor for the rows of each class.
	SampleWeight string    `json:"sample_weight,omitempty"`
	Balance      []float64 `json:"balance,omitempty"`
	// Process is set in a file of variance.
	Process *Process `json:"process,omitempty"`
	// Tables is set in a file of those. It lacks their keys and numbers, which are the rows.
	Tables *prepare.Tables `json:"tables,omitempty"`
	// Axes is set in a file of those.
	Axes *AxesAbout `json:"axes,omitempty"`
	// Imported says that another library fitted the model.
	Imported bool `json:"imported,omitempty"`
	// Train is set if that command wrote the file, and so may replace it.
	Train *Train `json:"train,omitempty"`
}

// Loss returns the loss that the model was fitted with. [Read] refuses a file whose loss is unknown.
func (f About) Loss() loss.Loss {
	if f.Logistic {
		return loss.Logistic
	}
	l, _ := loss.Named(cmp.Or(f.LossName, loss.Squared.Name()))
	return l
}

// SetLoss undoes [About.Loss].
func (f *About) SetLoss(l loss.Loss) {
	f.Logistic, f.LossName = l == loss.Logistic, ""
	if l != loss.Logistic && l != loss.Squared {
		f.LossName = l.Name()
	}
}

// Schema describes the file that the model was fitted to.
func (f About) Schema() data.Schema {
	return data.Schema{Columns: f.Columns, FirstIndex: f.FirstIndex, LabelGaps: f.LabelGaps, Units: f.Units, LabelUnits: f.LabelUnits, Regression: f.Classes == nil}
}

// SetUnits keeps those of a training file, if it has any. Classes have theirs in their names.
func (f *About) SetUnits(s data.Schema) {
	f.Units, f.LabelUnits = nil, nil
	if cmp.Or(s.Units...) != "" {
		f.Units = s.Units
	}
	if cmp.Or(s.LabelUnits...) != "" && f.Classes == nil {
		f.LabelUnits = s.LabelUnits
	}
}

// Train is what that command keeps of a run.
type Train struct {
	// Spec is the path of the model's spec from this file's folder, if that is another.
	Spec string `json:"spec,omitempty"`
	// Landmarks is the SHA-256, in hex, of the last file of landmarks that it wrote beside the spec.
	Landmarks string `json:"landmarks,omitempty"`
}

// MaxNumbers is the most that a file may have.
const MaxNumbers = 1 << 26

const (
	marker  = "\nsketchgen "
	version = 1
)

// Bytes returns the file, unless [Read] would refuse it.
func (f File) Bytes() ([]byte, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	content := data.NPYHeader("f8", len(f.Rows), len(f.Rows[0]))
	for _, row := range f.Rows {
		for _, v := range row {
			content = binary.NativeEndian.AppendUint64(content, math.Float64bits(v))
		}
	}
	return f.appendTo(content)
}

// appendTo ends a file, after its array.
func (f About) appendTo(content []byte) ([]byte, error) {
	f.Version = version
	about, err := json.Marshal(f)
	return append(append(content, marker...), append(about, '\n')...), err
}

func (f File) check() error {
	switch {
	case len(f.Rows) == 0 || len(f.Rows[0]) == 0:
		return errors.New("there are no numbers to save")
	case len(f.Rows) > MaxNumbers/len(f.Rows[0]):
		return fmt.Errorf("%d rows of %d numbers are above the limit of %d in a file: use fewer", len(f.Rows), len(f.Rows[0]), MaxNumbers)
	}
	for r, row := range f.Rows {
		if len(row) != len(f.Rows[0]) || slices.ContainsFunc(row, func(v float64) bool { return v-v != 0 }) {
			return fmt.Errorf("row %d is not %d finite numbers, and so cannot be saved", r, len(f.Rows[0]))
		}
	}
	return f.About.check(len(f.Rows))
}

func (f About) check(rows int) error {
	switch {
	case f.Classes != nil && len(f.Classes) != rows:
		return fmt.Errorf("there are %d classes for %d rows of weights: give one for each", len(f.Classes), rows)
	case slices.ContainsFunc(f.Classes, func(class string) bool { return !utf8.ValidString(class) }):
		return errors.New("the name of a class is not UTF-8, and would not be stored as it is: decode it first")
	case f.Targets != nil && len(f.Targets) != rows:
		return fmt.Errorf("there are %d names of targets for %d rows of weights: give one for each", len(f.Targets), rows)
	case f.Calibration != nil && (f.Classes == nil || !f.Calibration.Valid()):
		return errors.New("a calibration needs classes, and a slope or a power above 0")
	case f.Folded != nil && len(f.Folded) != rows:
		return fmt.Errorf("there are %d rows of folded weights for %d of weights: give one for each", len(f.Folded), rows)
	case !f.scoresSuit(rows), f.Balance != nil && len(f.Balance) != len(f.Classes):
		return errors.New("the direct terms, the interval or the balance do not suit the targets")
	case f.FirstIndex != nil && *f.FirstIndex != 0 && *f.FirstIndex != 1:
		return fmt.Errorf("the first index is %d: use 0 or 1", *f.FirstIndex)
	}
	return nil
}

// Read reads a file. A vector of the given width counts as one row.
func Read(path string, width int) (f File, err error) {
	f.About, err = scan(path, width, f.keep)
	return f, err
}

// ReadAbout reads only what follows the array. Its version is 0 unless sketchgen wrote the file.
func ReadAbout(path string) (About, error) {
	return scan(path, 0, func([]float64) error { return nil })
}

func (f *File) keep(row []float64) error {
	f.Rows = append(f.Rows, slices.Clone(row))
	return nil
}

// scan passes each row of a file to use, which may not keep it.
func scan(path string, width int, use func(row []float64) error) (about About, err error) {
	r, err := data.Open(path, data.Options{Vector: width, Trailer: true})
	if err != nil {
		return about, err
	}
	defer func() { err = errors.Join(err, r.Close()) }()
	for rows := 0; err == nil; rows++ {
		var row data.Row
		row, err = r.Next()
		switch {
		case errors.Is(err, io.EOF):
			err = about.read(path, r.Trailer(), rows)
			return about, err
		case err != nil:
		case r.Sparse || (rows+1)*r.Width > MaxNumbers:
			err = fmt.Errorf("%s: it is not a dense matrix of at most %d numbers: save one with numpy.save", path, MaxNumbers)
		default:
			err = use(row.Value)
		}
	}
	return about, err
}

func (f *About) read(path string, trailer []byte, rows int) error {
	about, ok := bytes.CutPrefix(trailer, []byte(marker))
	switch {
	case len(trailer) == 0:
	case !ok || json.Unmarshal(about, f) != nil || f.check(rows) != nil:
		return fmt.Errorf("%s: what follows its array is damaged: copy or save it again", path)
	case f.Version != version:
		return fmt.Errorf("%s: it has the format version %d, but this sketchgen reads %d: use a newer one", path, f.Version, version)
	case f.Loss() == nil:
		return fmt.Errorf("%s: it was fitted with the loss %.40q, which this sketchgen lacks: use a newer one", path, f.LossName)
	}
	return nil
}

// Weights reads a linear model, and checks that it is one for these features.
func Weights(path string, features int, fingerprint string) (f File, err error) {
	f.About, err = ScanWeights(path, features, fingerprint, f.keep)
	return f, err
}

// ScanWeights is [Weights] for a model too large to hold twice. It passes each row
// to use, which may not keep it.
func ScanWeights(path string, features int, fingerprint string, use func(row []float64) error) (About, error) {
	rows, width := 0, 0
	f, err := scan(path, features+1, func(row []float64) error {
		rows, width = rows+1, len(row)
		if width != features+1 {
			return nil
		}
		return use(row)
	})
	switch {
	case err != nil:
	case width != features+1:
		err = fmt.Errorf("%s: its shape is (%d, %d), but weights for %d features need (targets, %d), with the intercept last: "+
			"export numpy.insert(numpy.atleast_2d(coef_), coef_.shape[-1], intercept_, axis=1)",
			path, rows, width, features, features+1)
	case slices.ContainsFunc(f.Folded, func(row []float64) bool { return len(row) != features }):
		err = fmt.Errorf("%s: its folded weights are not %d for each target: copy or save it again", path, features)
	case f.Fingerprint != "" && f.Fingerprint != fingerprint:
		err = fmt.Errorf("%s: it was fitted to features with the fingerprint %.40q, but these have %q: fit it again, or restore the spec", path, f.Fingerprint, fingerprint)
	}
	return f, err
}

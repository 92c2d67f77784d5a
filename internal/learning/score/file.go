package score

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
)

// This file scores a model on the labels of a file, as they are read.

// A File compares the predictions for one row after another with its labels.
type File interface {
	// Add takes the predictions for a row, and after them the two ends of any interval.
	Add(predictions []float64, row data.Row) error
	// Score is empty if the file has no labels, or if they cannot be compared.
	Score() Score
}

// Asked is what the user has said of a score.
type Asked struct {
	Task    dataset.Task // matters only for one row of weights from another library
	Balance bool         // each class of the file counts alike
}

// ForFile returns the scorer that suits a model.
func ForFile(m modelfile.File, r *data.Reader, asked Asked) (File, error) {
	labels, err := dataset.NewTrained(m, r)
	switch task := asked.Task; {
	case err != nil || !r.Labelled:
		return unscored{}, err
	case asked.Balance && m.Classes == nil:
		return nil, errors.New("-balance is for a classifier, but this model names no classes: leave the flag out")
	case m.Classes != nil:
		return &classFile{Trained: labels, tally: Tally{Classes: m.Classes, Calibration: m.Calibration, Balance: asked.Balance}}, nil
	case m.Targets == nil && len(m.Rows) > 1:
		return unscored{r.Name + ": its labels are not scored, as the model has several targets and no names for them."}, nil
	case m.Targets != nil || m.Fingerprint != "" || task == dataset.Regress:
		return &valueFile{Trained: labels}, nil
	}
	return &importedFile{task: asked.Task, regression: valueFile{Trained: labels}}, nil
}

// unscored gives no score, and may say why.
type unscored []string

func (unscored) Add([]float64, data.Row) error { return nil }

func (u unscored) Score() Score { return Score{Warnings: u} }

// A classFile also finds the labels that the model can never give.
type classFile struct {
	*dataset.Trained
	tally       Tally
	unknownRows int
	unknown     []string // the first few
}

// mostNamed is how many classes a warning names.
const mostNamed = 5

func (f *classFile) Add(predictions []float64, row data.Row) error {
	class, known := f.ClassOf(row)
	if !known {
		class, f.unknownRows = -1, f.unknownRows+1
		if name := fmt.Sprintf("%.40q", row.Label); len(f.unknown) < mostNamed && !slices.Contains(f.unknown, name) {
			f.unknown = append(f.unknown, name)
		}
	}
	f.tally.AddClass(predictions, class, cmp.Or(row.Weight, 1))
	return nil
}

func (f *classFile) Score() Score {
	s := f.tally.Score()
	if f.unknownRows > 0 {
		s.Warnings = []string{fmt.Sprintf("%s: %d of its %d rows count as wrong, because the model lacks their labels, such as %s: "+
			"its classes include %.40q.", f.Source, f.unknownRows, s.Rows, strings.Join(f.unknown, ", "), f.Classes[:min(len(f.Classes), mostNamed)])}
	}
	return s
}

type valueFile struct {
	*dataset.Trained
	Tally
	covered float64 // the weight of the rows within the model's interval
}

func (f *valueFile) Add(predictions []float64, row data.Row) error {
	values, err := f.ValuesOf(row)
	if err != nil {
		return err
	}
	f.AddValues(predictions[:len(values)], values, cmp.Or(row.Weight, 1))
	if f.Interval != nil && predictions[1] <= values[0] && values[0] <= predictions[2] {
		f.covered += cmp.Or(row.Weight, 1)
	}
	return nil
}

func (f *valueFile) Score() Score {
	s := f.Tally.Score()
	if f.Interval != nil {
		s.Covered = share(f.covered, f.weight)
	}
	return s
}

// An importedFile scores one row of weights from another library. Those may be a regression
// or a classifier of two classes, and only the labels can tell.
type importedFile struct {
	task       dataset.Task
	regression valueFile
	hasWords   bool
	labels     []side // the first three that differ
}

// A side is a label, with the score that its rows have if it is the first of two classes.
type side struct {
	key, name string
	asFirst   Tally
}

func (f *importedFile) Add(predictions []float64, row data.Row) error {
	f.hasWords = f.regression.Add(predictions, row) != nil || f.hasWords
	key := dataset.ClassKey(row.Label)
	i := slices.IndexFunc(f.labels, func(s side) bool { return s.key == key })
	if i < 0 && len(f.labels) < 3 {
		i, f.labels = len(f.labels), append(f.labels, side{key: key, name: row.Label})
	}
	if i >= 0 {
		f.labels[i].asFirst.AddClass([]float64{0, predictions[0]}, 0, cmp.Or(row.Weight, 1))
	}
	return nil
}

func (f *importedFile) Score() Score {
	source := f.regression.Source
	switch {
	case len(f.labels) == 0:
		return Score{}
	case len(f.labels) > 2 && !f.hasWords && f.task == "":
		return f.regression.Score()
	case len(f.labels) != 2:
		return unscored{source + ": its labels are not scored, as they are not two classes, and the model does not say what it is: " +
			"give -task regress if it is a regression."}.Score()
	}
	slices.SortFunc(f.labels, func(a, b side) int {
		x, isX := data.Number(a.key)
		y, isY := data.Number(b.key)
		if !isX || !isY {
			return cmp.Compare(a.key, b.key)
		}
		return cmp.Compare(x, y)
	})
	low, high := f.labels[0].asFirst, f.labels[1].asFirst
	s := (&Tally{rows: low.rows + high.rows, byClass: []classSums{low.byClass[0], high.byClass[0]}}).Score()
	if f.task == "" {
		s.Warnings = []string{fmt.Sprintf("%s: it has two labels, so the model is scored as a classifier in which a positive score means %.40q, "+
			"as in scikit-learn: give -task to say what it is.", source, f.labels[1].name)}
	}
	return s
}

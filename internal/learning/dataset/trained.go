package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// Trained reads the labels of a file by the classes or the targets of a fitted model.
type Trained struct {
	modelfile.File
	Source  string
	classes spelling.Matcher
}

// NewTrained refuses labels whose names show that they are the model's targets in another order.
func NewTrained(m modelfile.File, r *data.Reader) (*Trained, error) {
	if !slices.Equal(r.LabelNames, m.Targets) && slices.Equal(slices.Sorted(slices.Values(r.LabelNames)), slices.Sorted(slices.Values(m.Targets))) {
		return nil, fmt.Errorf("%s: its labels are in another order than the model's targets: give -label %s", r.Name, strings.Join(m.Targets, ","))
	}
	return &Trained{m, r.Name, spelling.NewMatcher(m.Classes, true)}, nil
}

// ClassOf returns the place of a row's class among the model's, however the row spells it.
func (t *Trained) ClassOf(row data.Row) (class int, known bool) { return t.classes.Find(row.Label) }

// ValuesOf returns the targets of a row of a regression.
func (t *Trained) ValuesOf(row data.Row) ([]float64, error) {
	if n := 1 + len(row.More); n != len(t.Rows) {
		return nil, fmt.Errorf("%s: it has %d labels for each row, but the model predicts %d: give -label one column for each of %.200q",
			t.Source, n, len(t.Rows), TargetNames(t.Targets, len(t.Rows)))
	}
	return appendValues(nil, t.Source, row.Line, row.Labels())
}

// LabelsOf returns the labels of some rows, to be fitted with the model's balance.
// Their classes are those that occur, which the model may lack.
func (t *Trained) LabelsOf(rows InMemory) (l Labels, err error) {
	for i := 0; i < len(rows) && (rows[i].Weight > 0 || t.Balance != nil); i++ {
		weight := cmp.Or(rows[i].Weight, 1)
		if class, known := t.ClassOf(rows[i]); known && t.Balance != nil {
			weight *= t.Balance[class]
		}
		l.Weights = append(l.Weights, weight)
	}
	if t.Classes == nil {
		l.Values = make([][]float64, len(t.Rows))
		for _, row := range rows {
			values, err := t.ValuesOf(row)
			if err == nil {
				err = checkValues(t.Source, row.Line, values, row.Labels(), t.Loss())
			}
			if err != nil {
				return l, err
			}
			for k, v := range values {
				l.Values[k] = append(l.Values[k], v)
			}
		}
		return l, nil
	}
	for _, row := range rows {
		name := ClassKey(row.Label)
		if class, known := t.ClassOf(row); known {
			name = t.Classes[class]
		}
		if !slices.Contains(l.Classes, name) {
			l.Classes = append(l.Classes, name)
		}
		l.Class = append(l.Class, slices.Index(l.Classes, name))
	}
	return l, nil
}

// TargetNames returns the names of the columns of labels, or else their numbers.
func TargetNames(columns []string, count int) []string {
	for len(columns) < count {
		columns = append(columns, fmt.Sprint("target ", len(columns)+1))
	}
	return columns
}

// EachBlock passes on the rows of a file, some at a time. A block leaves room for so many more numbers for each row.
func EachBlock(r *data.Reader, numbers int, use func(InMemory) error) error {
	var block InMemory
	for size := 0; ; {
		row, err := r.Next()
		ended := errors.Is(err, io.EOF)
		if err == nil {
			block, size = append(block, row.Clone()), size+max(len(row.Value), numbers, 1000)
		} else if !ended {
			return err
		}
		if size >= 1<<22 || ended && block != nil {
			if err := use(block); err != nil {
				return err
			}
			block, size = nil, 0
		}
		if ended {
			return nil
		}
	}
}

package train

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/learn"
	"github.com/sketchgen/sketchgen/spec"
)

// Score compares predictions with labels. It is empty if the file has none, or if
// they cannot be compared.
type Score struct {
	Rows     int      `json:"test_rows,omitempty"`
	Accuracy *float64 `json:"accuracy,omitempty"`
	RMSE     *float64 `json:"rmse,omitempty"`
	Warnings []string `json:"-"`
}

// SchemaOf returns that of the file that a model was fitted to.
func SchemaOf(m *learn.Model) data.Schema {
	return data.Schema{Columns: m.Columns, FirstIndex: m.FirstIndex}
}

// Predict runs a model on every row, and passes the results to emit unless that is nil.
func (p Pass) Predict(ctx context.Context, m *learn.Model, emit func([]float64)) (Score, error) {
	if p.spec().Precision == spec.Float32 {
		return predict[float32](ctx, p, m, emit)
	}
	return predict[float64](ctx, p, m, emit)
}

func predict[T runner.Float](ctx context.Context, p Pass, m *learn.Model, emit func([]float64)) (Score, error) {
	judge := judgeOf(m, p)
	err := eachBlock(ctx, p, func(b *runner.Block[T], z []T) error {
		all, err := learn.Predict(m, features[T](p.spec()), z)
		if err != nil {
			return err
		}
		for i, values := range all {
			if slices.ContainsFunc(values, func(v float64) bool { return v-v != 0 }) {
				return fmt.Errorf("%s: row %d: its prediction overflows: scale the data down, or set normalize: true", b.Source, b.Lines[i])
			}
			if err := judge.add(values, b.Labels[i], b.Lines[i]); err != nil {
				return err
			}
			if emit != nil {
				emit(values)
			}
		}
		return nil
	})
	return judge.score(), err
}

// A judge scores predictions, one row at a time.
type judge interface {
	add(values []float64, label string, line int) error
	score() Score
}

func judgeOf(m *learn.Model, p Pass) judge {
	source := p.Data.Name
	switch {
	case !p.Data.Labelled:
		return abstainer{}
	case m.Classes != nil:
		return newClassJudge(m, source)
	case len(m.Weights) > 1:
		return abstainer{source + ": its labels are not scored, as the model has several targets and no names for them."}
	case m.Fingerprint != "" || p.Task == Regress:
		return &targetJudge{source: source}
	}
	return &importedJudge{task: p.Task, regression: targetJudge{source: source}}
}

// An abstainer gives no score, and may say why.
type abstainer []string

func (abstainer) add([]float64, string, int) error { return nil }

func (a abstainer) score() Score { return Score{Warnings: a} }

// A classJudge finds the accuracy, and the labels that the model can never give.
type classJudge struct {
	model       *learn.Model
	source      string
	known       map[string]bool // by key
	rows, right int
	unknownRows int
	unknown     []string // the first few
}

func newClassJudge(m *learn.Model, source string) *classJudge {
	j := &classJudge{model: m, source: source, known: map[string]bool{}}
	for _, class := range m.Classes {
		j.known[classKey(class)] = true
	}
	return j
}

func (j *classJudge) add(values []float64, label string, _ int) error {
	j.rows++
	switch key := classKey(label); {
	case key == classKey(j.model.Class(values)):
		j.right++
	case !j.known[key]:
		j.unknownRows++
		if name := fmt.Sprintf("%.40q", label); len(j.unknown) < mostNamed && !slices.Contains(j.unknown, name) {
			j.unknown = append(j.unknown, name)
		}
	}
	return nil
}

func (j *classJudge) score() Score {
	s := Score{Rows: j.rows, Accuracy: new(float64(j.right) / float64(j.rows))}
	if j.unknownRows > 0 {
		s.Warnings = []string{fmt.Sprintf("%s: %d of its %d rows count as wrong, because the model lacks their labels, such as %s: "+
			"its classes include %.40q.", j.source, j.unknownRows, j.rows, strings.Join(j.unknown, ", "), j.model.Classes[:min(len(j.model.Classes), mostNamed)])}
	}
	return s
}

// A targetJudge finds the rmse.
type targetJudge struct {
	source string
	rows   int
	missed float64 // the Euclidean length of the errors
}

func (j *targetJudge) add(values []float64, label string, line int) error {
	y, ok := data.Number(label)
	if !ok {
		return notNumber(j.source, line, label)
	}
	j.rows, j.missed = j.rows+1, math.Hypot(j.missed, values[0]-y)
	return nil
}

func (j *targetJudge) score() Score {
	return Score{Rows: j.rows, RMSE: new(j.missed / math.Sqrt(float64(j.rows)))}
}

// An importedJudge scores one row of weights from another library. Those may be a regression
// or a classifier of two classes, and only the labels can tell.
type importedJudge struct {
	task       Task
	regression targetJudge
	hasWords   bool
	labels     []sides // the first three that differ
}

// sides counts the rows of a label by the sign of their prediction.
type sides struct {
	key                string
	negative, positive int
}

func (j *importedJudge) add(values []float64, label string, line int) error {
	j.hasWords = j.regression.add(values, label, line) != nil || j.hasWords
	key := classKey(label)
	i := slices.IndexFunc(j.labels, func(s sides) bool { return s.key == key })
	if i < 0 && len(j.labels) < 3 {
		i, j.labels = len(j.labels), append(j.labels, sides{key: key})
	}
	switch {
	case i < 0:
	case values[0] > 0:
		j.labels[i].positive++
	default:
		j.labels[i].negative++
	}
	return nil
}

func (j *importedJudge) score() Score {
	source := j.regression.source
	switch {
	case len(j.labels) == 2:
	case len(j.labels) > 2 && !j.hasWords && j.task == "":
		return j.regression.score()
	default:
		return abstainer{source + ": its labels are not scored, as they are not two classes, and the model does not say what it is: " +
			"give -task regress if it is a regression."}.score()
	}
	slices.SortFunc(j.labels, func(a, b sides) int {
		if j.hasWords {
			return cmp.Compare(a.key, b.key)
		}
		x, _ := data.Number(a.key)
		y, _ := data.Number(b.key)
		return cmp.Compare(x, y)
	})
	low, high := j.labels[0], j.labels[1]
	rows := low.negative + low.positive + high.negative + high.positive
	s := Score{Rows: rows, Accuracy: new(float64(low.negative+high.positive) / float64(rows))}
	if j.task == "" {
		s.Warnings = []string{fmt.Sprintf("%s: it has two labels, so the model is scored as a classifier in which a positive score means %.40q, "+
			"as in scikit-learn: give -task to say what it is.", source, high.key)}
	}
	return s
}

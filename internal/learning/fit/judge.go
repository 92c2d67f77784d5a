package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// Score compares predictions with labels. It is empty if the file has none, or if
// they cannot be compared.
type Score struct {
	Rows     int       `json:"test_rows,omitempty"`
	Accuracy *float64  `json:"accuracy,omitempty"`
	LogLoss  *float64  `json:"log_loss,omitempty"`
	RMSE     *float64  `json:"rmse,omitempty"`        // over all targets
	Each     []float64 `json:"target_rmse,omitempty"` // if there are several
	Warnings []string  `json:"-"`
}

// A judge scores predictions, one row at a time.
type judge interface {
	add(values []float64, row data.Row) error
	score() Score
}

// labelsInOrder refuses labels whose names show that they are the model's targets in another order.
func labelsInOrder(m modelfile.File, r *data.Reader) error {
	if slices.Equal(r.LabelNames, m.Targets) || !slices.Equal(slices.Sorted(slices.Values(r.LabelNames)), slices.Sorted(slices.Values(m.Targets))) {
		return nil
	}
	return fmt.Errorf("%s: its labels are in another order than the model's targets: give -label %s", r.Name, strings.Join(m.Targets, ","))
}

func judgeOf(m modelfile.File, p Pass) judge {
	source := p.Data.Name
	switch {
	case !p.Data.Labelled:
		return abstainer{}
	case m.Classes != nil:
		return newClassJudge(m, source)
	case m.Targets != nil:
		return &targetJudge{source: source, names: m.Targets}
	case len(m.Rows) > 1:
		return abstainer{source + ": its labels are not scored, as the model has several targets and no names for them."}
	case m.Fingerprint != "" || p.Task == Regress:
		return &targetJudge{source: source}
	}
	return &importedJudge{task: p.Task, regression: targetJudge{source: source}}
}

// An abstainer gives no score, and may say why.
type abstainer []string

func (abstainer) add([]float64, data.Row) error { return nil }

func (a abstainer) score() Score { return Score{Warnings: a} }

// A classJudge finds the accuracy, and the labels that the model can never give.
type classJudge struct {
	model       modelfile.File
	source      string
	known       prepare.Matcher
	surprise    float64 // the sum of the log losses
	rows, right int
	unknownRows int
	unknown     []string // the first few
}

func newClassJudge(m modelfile.File, source string) *classJudge {
	return &classJudge{model: m, source: source, known: prepare.NewMatcher(m.Classes, true)}
}

func (j *classJudge) add(values []float64, row data.Row) error {
	j.rows++
	class, known := j.known.Find(row.Label)
	if !known {
		j.unknownRows++
		if name := fmt.Sprintf("%.40q", row.Label); len(j.unknown) < mostNamed && !slices.Contains(j.unknown, name) {
			j.unknown = append(j.unknown, name)
		}
		return nil
	}
	if class == floats.MaxIdx(values) {
		j.right++
	}
	if c := j.model.Calibration; c != nil {
		j.surprise -= math.Log(max(c.Probabilities(values)[class], math.SmallestNonzeroFloat64))
	}
	return nil
}

func (j *classJudge) score() Score {
	s := Score{Rows: j.rows, Accuracy: new(float64(j.right) / float64(j.rows))}
	if j.model.Calibration != nil && j.unknownRows == 0 {
		s.LogLoss = new(j.surprise / float64(j.rows))
	}
	if j.unknownRows > 0 {
		s.Warnings = []string{fmt.Sprintf("%s: %d of its %d rows count as wrong, because the model lacks their labels, such as %s: "+
			"its classes include %.40q.", j.source, j.unknownRows, j.rows, strings.Join(j.unknown, ", "), j.model.Classes[:min(len(j.model.Classes), mostNamed)])}
	}
	return s
}

// A targetJudge finds the rmse.
type targetJudge struct {
	source string
	names  []string // of several targets
	rows   int
	missed []float64 // the Euclidean length of each target's errors
}

func (j *targetJudge) add(values []float64, row data.Row) error {
	labels := row.Labels()
	if len(labels) != len(values) {
		return fmt.Errorf("%s: it has %d labels for each row, but the model predicts %d: give -label one column for each of %.200q",
			j.source, len(labels), len(values), TargetNames(j.names, len(values)))
	}
	if j.rows++; j.missed == nil {
		j.missed = make([]float64, len(values))
	}
	for t, label := range labels {
		y, ok := data.Number(label)
		if !ok {
			return notNumber(j.source, row.Line, label)
		}
		j.missed[t] = math.Hypot(j.missed[t], values[t]-y)
	}
	return nil
}

func (j *targetJudge) score() Score {
	each := floats.ScaleTo(make([]float64, len(j.missed)), 1/math.Sqrt(float64(j.rows)), j.missed)
	s := Score{Rows: j.rows, RMSE: new(floats.Norm(each, 2) / math.Sqrt(float64(len(each))))}
	if len(each) > 1 {
		s.Each = each
	}
	return s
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
	key, name          string
	negative, positive int
}

func (j *importedJudge) add(values []float64, row data.Row) error {
	j.hasWords = j.regression.add(values, row) != nil || j.hasWords
	key := classKey(row.Label)
	i := slices.IndexFunc(j.labels, func(s sides) bool { return s.key == key })
	if i < 0 && len(j.labels) < 3 {
		i, j.labels = len(j.labels), append(j.labels, sides{key: key, name: row.Label})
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
		x, isX := data.Number(a.key)
		y, isY := data.Number(b.key)
		if !isX || !isY {
			return cmp.Compare(a.key, b.key)
		}
		return cmp.Compare(x, y)
	})
	low, high := j.labels[0], j.labels[1]
	rows := low.negative + low.positive + high.negative + high.positive
	s := Score{Rows: rows, Accuracy: new(float64(low.negative+high.positive) / float64(rows))}
	if j.task == "" {
		s.Warnings = []string{fmt.Sprintf("%s: it has two labels, so the model is scored as a classifier in which a positive score means %.40q, "+
			"as in scikit-learn: give -task to say what it is.", source, high.name)}
	}
	return s
}

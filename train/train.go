// Package train turns a table into a model that sketchgen compiles.
//
// [Table] reads a file, tells what its columns are, and searches for the preparation, the kernel,
// the method, the size and the ridge that predict held-out rows best. Of near-equal models it takes
// the fastest. [Result.Save] writes the spec and the files that it names. docs/train.md is the guide.
package train

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/fit"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/score"
	"github.com/sketchgen/sketchgen/spec"
)

// Data says how to read a file. Each field is the flag of the same name, and may be empty.
type Data struct {
	Label, Labels, Columns, Drop, Categories                string
	Rows                                                    int
	Header, Delimiter, Quote, Decimal, Encoding, FirstIndex string
	Group, Order, SampleWeight, Gaps, Text, Dates           string
}

func (d Data) options() data.Options {
	return data.Options{
		Label: d.Label, Labels: d.Labels, Columns: d.Columns, Drop: d.Drop, Categories: d.Categories, Rows: d.Rows, Use: data.Learning,
		Header: d.Header, Delimiter: d.Delimiter, Quote: d.Quote, Decimal: d.Decimal, Encoding: d.Encoding, FirstIndex: d.FirstIndex,
		Roles: data.Roles{Group: d.Group, Order: d.Order, SampleWeight: d.SampleWeight}, Gaps: d.Gaps, Text: d.Text, Dates: d.Dates,
	}
}

// Options steer the search. The zero value, with a label, searches everything.
type Options struct {
	Data
	// Keys has those that are not to be searched: all that it [spec.Spec.Sets]. It is not resolved.
	Keys spec.Spec

	Task     string  // "classify" or "regress"; empty to tell from the labels
	Loss     string  // "squared", "logistic" or "poisson"; empty to choose by the labels
	Logistic bool    // is the same as that Loss
	Ridge    float64 // 0 to search for it
	Pick     Pick    // empty to search for it
	Balance  bool    // give each class the same weight in all
	Interval float64 // the share of new labels that a regression's bounds are to hold, or 0 for none

	// Time bounds the search, and Nanoseconds one prediction. Without them, the same data gives the same model.
	Time        time.Duration
	Nanoseconds float64

	// Progress, if it is set, is told what goes on, and about how long the rest may take; or 0 while that is unknown.
	Progress func(phase string, left time.Duration)
	// Note, if it is set, is told how the file was read and which columns are left out.
	Note func(line string)
}

// Pick is a way to pick landmarks.
type Pick string

// The ways to pick landmarks.
const (
	Uniform  Pick = "uniform"  // rows, each as likely as any other
	KMeans   Pick = "kmeans"   // the means of clusters of rows
	Leverage Pick = "leverage" // rows that the others say little about
	Errors   Pick = "errors"   // rows that a smaller model gets wrong
)

// Result is a model, and what the search has shown. A score is the accuracy of a classifier, or else the root of the mean squared error.
type Result struct {
	// Spec is resolved. Its files do not exist until [Result.Save].
	Spec spec.Spec
	Task string
	Rows int

	Classes     []string // nil for a regression
	ClassRows   []int
	Targets     int
	TargetNames []string // if a regression has several
	Loss        string   // that the model was fitted with
	Ridge       float64

	// Inputs and Labels name those columns of the file, if it has a header.
	Inputs, Labels []string

	// HeldOut is the number of rows that the scores are from. With several Folds, each row was held out once.
	HeldOut, Folds int
	// HeldOutBy says in words which rows those are.
	HeldOutBy string
	// Score is the model's, Linear a linear model's, and Constant that of always guessing the same.
	Score, Linear, Constant float64
	// StandardError is about how far the luck of the held-out rows moves Score.
	StandardError float64
	// Measures are those of a classifier on the held-out rows.
	Measures
	// Outcomes show where the model errs on those rows. For a regression they are a sample, by its first target. For a classifier
	// each is a tenth of the rows, with the mean probability of the Positive or else the likeliest class, and its true share.
	Outcomes []Outcome

	Columns []Column    // the most important first
	LeftOut []LeftOut   // the columns that nothing can be learnt from
	Tried   []Candidate // in order

	// Nanoseconds is the time of one compiled prediction on Backend, with its preparation. If that is empty, the time is modelled.
	Nanoseconds float64
	Backend     string
	// Stopped says that the context ended first, and this is the best model up to then.
	Stopped  bool
	Warnings []string

	model   *fit.Model
	picked  bool     // the search picked the landmarks, which have no file yet
	digest  string   // of the rows
	caveats []string // the warnings about the score
}

// Measures has LogLoss and AUC, which may be nil; ByClass, with the Precision and the Recall of each Class; and for
// two classes Thresholds, which say what comes of taking a row for the class Positive from some Probability on.
type Measures = score.Measures

// An Outcome is what was Predicted, and what was Observed.
type Outcome = score.Outcome

// Column says how much one mattered.
type Column struct {
	Name string `json:"name"`
	// Share is its part of what the model loses when one column at a time is shuffled.
	Share float64 `json:"share"`
}

// LeftOut is a column that the model does not use.
type LeftOut struct {
	Name string `json:"name"`
	Why  string `json:"why"`
}

// Candidate is a model that the search has scored.
type Candidate struct {
	Kind   string  `json:"kind"` // its kernel and method, or "linear"; and "tables" if it has those
	Output int     `json:"output"`
	Score  float64 `json:"score"`
	// Nanoseconds is the time of a prediction, modelled and then scaled to the one that was measured.
	Nanoseconds float64 `json:"ns_modelled"`
	Chosen      bool    `json:"chosen,omitempty"`
}

// Table trains a model on a data file, or on standard input for "-".
//
// If ctx ends once any model has been scored, it returns the best so far, with Stopped set.
func Table(ctx context.Context, path string, o Options) (*Result, error) {
	var deadline time.Time
	if o.Time > 0 {
		deadline = time.Now().Add(o.Time)
	}
	policy, err := o.complete()
	if err != nil {
		return nil, fmt.Errorf("train: %w", err)
	}
	p, err := readProblem(ctx, path, o, policy)
	if err != nil {
		return nil, err
	}
	s, err := newSearch(p, deadline)
	if err != nil {
		return nil, err
	}
	return s.run(ctx)
}

// complete checks the options, fills in the functions, and returns what the options say of the labels.
func (o *Options) complete() (p dataset.Policy, err error) {
	if o.Progress == nil {
		o.Progress = func(string, time.Duration) {}
	}
	if o.Note == nil {
		o.Note = func(string) {}
	}
	if o.Logistic {
		o.Loss = cmp.Or(o.Loss, loss.Logistic.Name())
	}
	p.Loss, err = loss.Named(cmp.Or(o.Loss, loss.Squared.Name()))
	switch {
	case err != nil:
	case o.Logistic && p.Loss != loss.Logistic:
		err = fmt.Errorf("both Logistic and the loss %q are set: keep one", o.Loss)
	case !o.Pick.Valid():
		err = fmt.Errorf("the pick %q is unknown: use %s, %s, %s or %s", o.Pick, Uniform, KMeans, Leverage, Errors)
	case !(min(o.Ridge, o.Nanoseconds) >= 0) || math.IsInf(o.Ridge, 0) || o.Time < 0:
		err = errors.New("the ridge, the time and the nanoseconds must not be negative")
	case !(0 <= o.Interval && o.Interval < 1):
		err = fmt.Errorf("the interval is %v: give a share between 0 and 1, such as 0.9", o.Interval)
	case o.Keys.Tables != "":
		err = errors.New("tables names a file that train writes for each model: leave it out")
	default:
		p.Task, err = dataset.TaskFor(dataset.Task(o.Task), p.Loss)
	}
	p.Note, p.Balance = o.Note, o.Balance
	return p, err
}

// Valid reports whether p is a way to pick landmarks, or empty.
func (p Pick) Valid() bool {
	return p == "" || p == Uniform || p == KMeans || p == Leverage || p == Errors
}

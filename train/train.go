// Package train turns a table into a model that sketchgen compiles.
//
// [Table] reads a file, tells what its columns are, and searches for the preparation, the kernel,
// the method, the size and the ridge that predict held-out rows best. Of near-equal models it takes
// the fastest. [Result.Save] writes the spec and the files that it names. docs/train.md is the guide.
package train

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/fit"
	"github.com/sketchgen/sketchgen/spec"
)

// Data says how to read a file. Each field is the flag of the same name, and may be empty.
type Data struct {
	Label, Labels, Columns, Drop, Categories                string
	Rows                                                    int
	Header, Delimiter, Quote, Decimal, Encoding, FirstIndex string
}

func (d Data) options() data.Options {
	return data.Options{
		Label: d.Label, Labels: d.Labels, Columns: d.Columns, Drop: d.Drop, Categories: d.Categories, Rows: d.Rows, Use: data.Learning,
		Header: d.Header, Delimiter: d.Delimiter, Quote: d.Quote, Decimal: d.Decimal, Encoding: d.Encoding, FirstIndex: d.FirstIndex,
	}
}

// Options steer the search. The zero value, with a label, searches everything.
type Options struct {
	Data
	// Keys has those that are not to be searched: all that it [spec.Spec.Sets]. It is not resolved.
	Keys spec.Spec

	Task     string  // "classify" or "regress"; empty to tell from the labels
	Logistic bool    // the loss, in place of the squared one
	Ridge    float64 // 0 to search for it
	Pick     Pick    // empty to search for it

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
	Ridge       float64

	// Inputs and Labels name those columns of the file, if it has a header.
	Inputs, Labels []string

	// HeldOut is the number of rows that the scores are from. With several Folds, each row was held out once.
	HeldOut, Folds int
	// Score is the model's, Linear a linear model's, and Constant that of always guessing the same.
	Score, Linear, Constant float64

	Columns []Column    // the most important first
	LeftOut []LeftOut   // the columns that nothing can be learnt from
	Tried   []Candidate // in order

	// Nanoseconds is the time of one compiled prediction on Backend, with its preparation. If that is empty, the time is modelled.
	Nanoseconds float64
	Backend     string
	// Stopped says that the context ended first, and this is the best model up to then.
	Stopped  bool
	Warnings []string

	model    modelfile.File
	variance *modelfile.File
	picked   bool     // the search picked the landmarks, which have no file yet
	typical  data.Row // of the inputs
}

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
	Kind   string  `json:"kind"` // its kernel and method, or "linear"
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
	started := time.Now()
	if err := o.complete(); err != nil {
		return nil, err
	}
	s := &search{Options: o, meter: meter{show: o.Progress}}
	if o.Time > 0 {
		s.deadline = started.Add(o.Time)
	}
	if err := s.read(ctx, path); err != nil {
		return nil, err
	}
	return s.run(ctx)
}

// complete checks the options, and fills in the functions.
func (o *Options) complete() error {
	if o.Progress == nil {
		o.Progress = func(string, time.Duration) {}
	}
	if o.Note == nil {
		o.Note = func(string) {}
	}
	switch task := fit.Task(o.Task); {
	case task != "" && task != fit.Classify && task != fit.Regress:
		return fmt.Errorf("train: the task %q is unknown: use classify or regress", o.Task)
	case task == fit.Regress && o.Logistic:
		return errors.New("train: the logistic loss is for classes: leave it out, or use the task classify")
	case !o.Pick.Valid():
		return fmt.Errorf("train: the pick %q is unknown: use %s, %s, %s or %s", o.Pick, Uniform, KMeans, Leverage, Errors)
	case !(min(o.Ridge, o.Nanoseconds) >= 0) || math.IsInf(o.Ridge, 0) || o.Time < 0:
		return errors.New("train: the ridge, the time and the nanoseconds must not be negative")
	}
	return nil
}

// Valid reports whether p is a way to pick landmarks, or empty.
func (p Pick) Valid() bool {
	return p == "" || p == Uniform || p == KMeans || p == Leverage || p == Errors
}

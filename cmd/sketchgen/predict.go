package main

import (
	"bufio"
	"context"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/compiled"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/fit"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/score"
	"github.com/sketchgen/sketchgen/internal/quote"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/spec"
)

var predictCommand = command{
	name: "predict", arguments: "[flags] SPEC DATA",
	summary: "Run a spec's weights on a data file, one line for each row",
	example: "sketchgen predict poly3.yaml new.csv -weights model.npy",
	setup: func(flags *flag.FlagSet) action {
		path := flags.String("o", "", "write the predictions to this `file`, not to standard output")
		var m predictor
		flags.BoolVar(&m.scores, "scores", false, "follow each class by the scores of all classes")
		flags.BoolVar(&m.probabilities, "probabilities", false, "print the probability of each class, as CSV under a header of their names")
		flags.BoolVar(&m.interval, "interval", false, "print the prediction and the model's low and high bound, as CSV under a header")
		flags.BoolVar(&m.exact, "exact", false, exactUsage)
		taskFlag := flags.String("task", "", "how to score one row of weights from another library: `classify` or regress (default by the labels)")
		balance := flags.Bool("balance", false, balanceUsage+", in the scores")
		asJSON, d := jsonFlag(flags), newDataFlags(flags)
		d.BindScoring(flags)
		return func(ctx context.Context, out *output, args []string) error {
			task, err := dataset.TaskFor(dataset.Task(*taskFlag), loss.Squared)
			if err != nil {
				return usageError(err.Error())
			}
			if m.scores && m.probabilities {
				return usageError("give -scores or -probabilities, not both")
			}
			s, err := d.one(args)
			if err != nil {
				return err
			}
			if s.Weights == "" {
				return fmt.Errorf("%s: weights is missing: add it, or give -weights the file that fit wrote", s.Place("weights"))
			}
			m.File, err = modelfile.Weights(s.Path("weights"), s.Output, s.Fingerprint())
			if err != nil {
				return fmt.Errorf("%s: weights %w", s.Place("weights"), err)
			}
			if err := m.check(s.Path("weights")); err != nil {
				return err
			}
			var files []*safefile.File
			w := bufio.NewWriter(out.w)
			if *path == "-" {
				*path = ""
			}
			if *path != "" {
				f, err := safefile.Create(*path, d.inputs(args, s)...)
				if err != nil {
					return err
				}
				defer f.Abort()
				files = append(files, f)
				w.Reset(f)
			}
			var report struct {
				Classes     []string `json:"classes,omitempty"` // the order of the probabilities
				Predictions []any    `json:"predictions,omitempty"`
				score.Score
			}
			emit := func(values []float64) { report.Predictions = append(report.Predictions, m.json(values)) }
			if !*asJSON || *path != "" {
				m.terminal = *path == "" && isTerminal(os.Stdout)
				m.noteGuard()
				_, _ = w.Write(m.header()) // Flush reports an error.
				emit = func(values []float64) { _, _ = w.Write(m.line(values)) }
			}
			if m.probabilities {
				report.Classes = m.Classes
			}
			d.Trained, d.Targets = m.Schema(), m.Targets != nil
			d.Use, d.Single = data.Predicting, s.Precision == spec.Float32
			err = read(ctx, args[len(args)-1], d.Options, s, func(r *data.Reader) (err error) {
				if err = fit.CheckGaps(s, r); err == nil {
					report.Score, err = predict(ctx, compiled.Prediction{Spec: s, Model: m.File, Data: r, Asked: score.Asked{Task: task, Balance: *balance}, Emit: emit, Bounds: m.interval})
				}
				return err
			})
			if err != nil {
				return err
			}
			if err := w.Flush(); err != nil {
				return safefile.Explain(*path, err)
			}
			if err := safefile.Commit(files...); err != nil {
				return err
			}
			warn(report.Warnings)
			if *asJSON {
				return out.json(report)
			}
			noteScore(report.Score)
			return nil
		}
	},
}

// predict runs a prediction, and shows its progress.
func predict(ctx context.Context, p compiled.Prediction) (score.Score, error) {
	defer progress("")
	progress("building")
	p.Progress = bar(p.Data)
	return p.Run(ctx)
}

const exactUsage = "write each label as it is, with no apostrophe to keep a spreadsheet from running it as a formula"

// A predictor says what is printed for each row.
type predictor struct {
	modelfile.File
	scores, probabilities, interval, exact bool
	terminal                               bool // the lines go to one
}

// noteGuard speaks up if a class will be printed with an apostrophe.
func (p predictor) noteGuard() {
	if i := slices.IndexFunc(p.Classes, data.NeedsGuard); i >= 0 && !p.exact {
		notef("%s", data.GuardNote(p.Classes[i]))
	}
}

// cell returns a class as CSV has it.
func (p predictor) cell(class string) string {
	if p.terminal {
		class = quote.ForTerminal(class)
	}
	return data.Cell(class, p.exact)
}

// check refuses -probabilities and -interval for a model that has none.
func (p predictor) check(path string) error {
	switch {
	case p.interval && p.Interval == nil:
		return fmt.Errorf("%s: this model has no interval: give -interval 0.9 to sketchgen train or fit", path)
	case !p.probabilities || p.Calibration != nil:
		return nil
	case p.Classes == nil:
		return fmt.Errorf("%s: -probabilities is for a classifier, but this model names no classes: leave the flag out", path)
	}
	return fmt.Errorf("%s: this model has scores, but no calibration that makes them probabilities: fit it again, or give -scores", path)
}

// header returns the line above the rows, if there is one.
func (p predictor) header() []byte {
	if p.interval {
		return []byte("prediction,low,high\n")
	}
	if !p.probabilities {
		return nil
	}
	var cells []string
	for _, class := range p.Classes {
		cells = append(cells, p.cell(class))
	}
	return []byte(strings.Join(cells, ",") + "\n")
}

func (p predictor) json(values []float64) any {
	switch {
	case p.probabilities:
		return map[string]any{"class": p.Class(values), "probabilities": p.Calibration.Probabilities(values)}
	case p.Classes != nil && p.scores:
		return map[string]any{"class": p.Class(values), "scores": values}
	case p.Classes != nil:
		return p.Class(values)
	case p.interval:
		return map[string]any{"prediction": values[0], "low": values[1], "high": values[2]}
	case len(values) == 1:
		return values[0]
	}
	return values
}

func (p predictor) line(values []float64) []byte {
	switch {
	case p.probabilities:
		return data.AppendCSV(nil, p.Calibration.Probabilities(values))
	case p.Classes == nil:
		return data.AppendCSV(nil, values)
	case p.scores:
		return data.AppendCSV([]byte(p.cell(p.Class(values))+","), values)
	}
	return []byte(p.cell(p.Class(values)) + "\n")
}

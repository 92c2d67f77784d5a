package main

import (
	"bufio"
	"context"
	"flag"
	"fmt"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/train"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/learn"
	"github.com/sketchgen/sketchgen/spec"
)

var predictCommand = command{
	name: "predict", arguments: "[flags] SPEC DATA",
	summary: "Run a spec's weights on a data file, one line for each row",
	example: "sketchgen predict poly3.yaml new.csv -weights model.npy",
	setup: func(flags *flag.FlagSet) action {
		path := flags.String("o", "", "write the predictions to this `file`, not to standard output")
		scores := flags.Bool("scores", false, "follow each class by the scores of all classes")
		taskFlag := flags.String("task", "", "how to score one row of weights from another library: `classify` or regress (default by the labels)")
		asJSON, d := jsonFlag(flags), newDataFlags(flags)
		return func(ctx context.Context, out *output, args []string) error {
			task, err := taskOf(*taskFlag)
			if err != nil {
				return err
			}
			s, err := d.one(args)
			if err != nil {
				return err
			}
			if s.Weights == "" {
				return fmt.Errorf("%s: weights is missing: add it, or give -weights the file that fit wrote", s.Place("weights"))
			}
			m, err := learn.Load(s.Path("weights"), learn.Identity[float64](s.Output, s.Fingerprint()))
			if err != nil {
				return fmt.Errorf("%s: weights %w", s.Place("weights"), err)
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
				Predictions []any `json:"predictions,omitempty"`
				train.Score
			}
			emit := func(values []float64) {
				if *asJSON && *path == "" {
					report.Predictions = append(report.Predictions, prediction(m, values, *scores))
				} else {
					_, _ = w.Write(predictionLine(m, values, *scores)) // Flush reports it.
				}
			}
			d.Trained = train.SchemaOf(m)
			if err := read(ctx, args[len(args)-1], d.Options, s, func(r *data.Reader) error {
				return withProcess(ctx, []spec.Spec{s}, runner.Options{}, func(p *runner.Process) (err error) {
					report.Score, err = train.Pass{Process: p, Data: r, Task: task, Progress: bar(r)}.Predict(ctx, m, emit)
					return err
				})
			}); err != nil {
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
			for _, row := range scoreRows(report.Score) {
				notef("%s", strings.Replace(row, "\t", " ", 1))
			}
			return nil
		}
	},
}

func prediction(m *learn.Model, values []float64, scores bool) any {
	switch {
	case m.Classes != nil && scores:
		return map[string]any{"class": m.Class(values), "scores": values}
	case m.Classes != nil:
		return m.Class(values)
	case len(values) == 1:
		return values[0]
	}
	return values
}

func predictionLine(m *learn.Model, values []float64, scores bool) []byte {
	switch {
	case m.Classes == nil:
		return data.AppendCSV(nil, values)
	case scores:
		return data.AppendCSV([]byte(data.Cell(m.Class(values))+","), values)
	}
	return []byte(data.Cell(m.Class(values)) + "\n")
}

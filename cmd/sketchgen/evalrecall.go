package main

import (
	"cmp"
	"context"
	"fmt"

	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/tuning/evaluate"
	"github.com/sketchgen/sketchgen/internal/tuning/recall"
	"github.com/sketchgen/sketchgen/spec"
)

// RecallReport is what eval adds for a spec with codes. encoding/json wants its name exported.
type RecallReport struct {
	recall.Result
	recall.Scope
}

func (r *RecallReport) lines(s spec.Spec) []string {
	return []string{
		fmt.Sprintf("recall\t%.3f\tof the nearest %d in %d rows, by metric %s; ± %.3f over %d queries", r.Recall, r.Nearest, r.Searched, r.Metric, r.Margin, r.Queries),
		fmt.Sprintf("rescored\t%.3f\tof them are in the first %d, where exact distances would find them", r.Rescored, recall.Rescored),
		fmt.Sprintf("bytes\t%d\ta vector, against %d as float32", r.Bytes, 4*s.InputDim()),
	}
}

// plotRecall draws a spec among those with other bits, each with and without a center.
// That is the spec's own, or else the mean of the rows.
func plotRecall(ctx context.Context, b *recall.Benchmark, s spec.Spec, own recall.Result, format string) ([]byte, error) {
	mean, err := b.SaveMean()
	if err != nil {
		return nil, err
	}
	defer mean.Remove()
	candidates, err := b.Compare(ctx, s, sketch.LevelBits, cmp.Or(s.Center, mean.Path), "")
	if err != nil {
		return nil, err
	}
	return evaluate.PlotRecall(candidates, s.Name, own, b.Scope(), format)
}

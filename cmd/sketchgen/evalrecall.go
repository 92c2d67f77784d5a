package main

import (
	"context"
	"fmt"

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
		fmt.Sprintf("rescored\t%.3f\tof them are in the first %d, where exact distances would find them", r.Rescored, r.Rescore),
		fmt.Sprintf("bytes\t%d\ta vector, against %d as float32", r.Bytes, 4*s.InputDim()),
	}
}

// plotRecall draws a spec among the codes of each kind and of the usual sizes.
func plotRecall(ctx context.Context, b *recall.Benchmark, s spec.Spec, own recall.Result, format string) ([]byte, error) {
	trials, err := b.NewTrials(s)
	if err != nil {
		return nil, err
	}
	defer trials.Close()
	kinds := []recall.Kind{recall.Centered, recall.Bare}
	if b.WhyNoAxes() == "" {
		kinds = append(kinds, recall.OnAxes)
	}
	for _, kind := range kinds {
		for _, halves := range []int{1, 2, 4, 8, 16} { // of a bit, for each input
			if _, err := trials.Try(ctx, kind, (s.InputDim()*halves+15)/16); err != nil {
				return nil, err
			}
		}
	}
	return evaluate.PlotRecall(trials.Candidates(), s.Name, own, b.Scope(), format)
}

package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/sketchgen/sketchgen/generated"
	"github.com/sketchgen/sketchgen/internal/runner"
)

type sketcher interface {
	SketchBatch(dst, x []float32) error
	SketchParallel(ctx context.Context, dst, x []float32, workers int) error
	Dims() (in, out int)
	Backend() string
}

// batches times Score, small batches, batches beyond the cache, and two workers. The last two
// are of the gallery, on the back end that GODEBUG leaves it.
func batches(ctx context.Context) (lines []string, err error) {
	lines = []string{"ns/row\t\tSketch\tScore\tratio\tbatch of 64\tratio"}
	if err := build(ctx, polynomials, runner.Options{}, func(p *runner.Process) error {
		for i, s := range p.Specs {
			timings, err := inTurn(p, trial{i, runner.Load{}}, trial{i, runner.Load{Score: true}}, trial{i, runner.Load{Rows: 64}})
			if err != nil {
				return err
			}
			for b, t := range timings[0] {
				line := fmt.Sprintf("%s\t%s\t%.0f", s.Name, t.Backend, t.Sketch)
				for _, other := range timings[1:] {
					line += fmt.Sprintf("\t%.0f\t%.2f", other[b].Sketch, other[b].Sketch/t.Sketch)
				}
				lines = append(lines, line)
			}
		}
		return nil
	}); err != nil {
		return nil, err
	}

	lines = append(lines, "", "ns/row\t\tin cache\tfill\t512 MiB\tover the slower\ttwo workers\tspeed-up")
	memory := make([]float32, 1<<27)
	for _, s := range []sketcher{generated.NewTabular(), generated.NewEmbedding(), generated.NewImage(), generated.NewBilinear(), generated.NewDeep()} {
		in, out := s.Dims()
		rows, few := len(memory)/out, 1+1<<13/out
		x, dst := slices.Repeat([]float32{0.01}, rows*in), memory[:rows*out]
		times := best(
			func() {
				for range 64 {
					err = cmp.Or(err, s.SketchBatch(dst[:few*out], x[:few*in]))
				}
			},
			func() { clear(dst) },
			func() { err = cmp.Or(err, s.SketchBatch(dst, x)) },
			func() { err = cmp.Or(err, s.SketchParallel(ctx, dst, x, 2)) },
		)
		cached, fill, large, two := times[0]/float64(64*few), times[1]/float64(rows), times[2]/float64(rows), times[3]/float64(rows)
		lines = append(lines, fmt.Sprintf("%T\t%s\t%.0f\t%.0f\t%.0f\t%.2f\t%.0f\t%.2f", s, s.Backend(), cached, fill, large, large/max(cached, fill), two, large/two))
	}
	return lines, err
}

package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"time"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/spec"
)

var benchCommand = command{
	name: "bench", arguments: "[flags] SPEC...",
	summary: "Build a sketcher, and time every back end on one thread",
	example: "sketchgen bench poly3.yaml -output 8192",
	setup: func(flags *flag.FlagSet) action {
		duration := flags.Duration("time", time.Second, "how long to time each sketcher; the best round counts")
		nonzeros := flags.Uint("nonzeros", 0, "time SketchSparse with this many non-zeros; an input too long to be dense gets 100")
		batch := flags.Uint("batch", 1, "time SketchBatch on this many rows, if more than 1")
		stages := flags.Bool("stages", false, "also time each stage of a dense row by itself")
		score := flags.Bool("score", false, "time Score, not Sketch")
		pool := flags.Bool("pool", false, "time Pool on the rows of -batch, not SketchBatch")
		asJSON, keys := jsonFlag(flags), spec.NewFlags(flags)
		return func(ctx context.Context, out *output, paths []string) error {
			if *nonzeros > 1<<24 || *batch > 1<<24 || *nonzeros > 0 && *batch > 1 || *score && *nonzeros+*batch > 1 {
				return usageError("give one of -nonzeros, -batch and -score, with at most 16777216")
			}
			if *pool && *batch < 2 {
				return usageError("-pool adds up rows: give their number with -batch")
			}
			specs, err := load(keys, paths)
			if err != nil {
				return err
			}
			var speeds []speed
			if err := withProcess(ctx, specs, runner.Options{}, func(p *runner.Process) (err error) {
				speeds, err = benchAll(p, runner.Load{Nonzeros: int(*nonzeros), Rows: int(*batch), Score: *score, Pool: *pool}, *duration)
				return err
			}); err != nil {
				return err
			}
			if *stages {
				if err := withProcess(ctx, specs, runner.Options{Stages: true}, func(p *runner.Process) error { return timeStages(p, speeds) }); err != nil {
					return err
				}
			}
			if *asJSON {
				return out.json(speeds)
			}
			rows := []string{"sketcher\tback end\tns/row\trows/s\tconstruct"}
			for _, s := range speeds {
				rows = append(rows, fmt.Sprintf("%s\t%s\t%.0f\t%.0f\t%v", s.Name, s.Backend, s.Sketch, 1e9/s.Sketch, time.Duration(s.New).Round(100)))
				for _, stage := range s.Stages {
					rows = append(rows, fmt.Sprintf("\t  %d × %s\t%.0f\t%.0f%%\t", stage.Calls, stage.Stage, stage.Nanoseconds, 100*stage.Nanoseconds/s.Sketch))
				}
			}
			out.table(rows)
			return nil
		}
	},
}

type speed struct {
	Name string `json:"name"`
	runner.Timing
	Stages   []runner.StageTime `json:"stages,omitempty"`
	sketcher int
}

func benchAll(p *runner.Process, load runner.Load, duration time.Duration) ([]speed, error) {
	var speeds []speed
	for i, s := range p.Specs {
		progress("timing %s", s.Name)
		load := load
		if load.Score && (s.SparseOnly() || s.Field == spec.Complex) {
			return nil, fmt.Errorf("%s has no Score, which needs real features and a dense row: leave -score out", s.Name)
		}
		if s.SparseOnly() {
			load = runner.Load{Nonzeros: cmp.Or(load.Nonzeros, 100)}
		} else if int64(load.Rows)*int64(s.InputDim()+s.Output) > 1<<26 {
			return nil, fmt.Errorf("-batch %d has more than 2^26 numbers for %s: use fewer rows", load.Rows, s.Name)
		}
		timings, err := p.Bench(i, load, duration)
		if err != nil {
			return nil, err
		}
		for _, t := range timings {
			speeds = append(speeds, speed{Name: s.Name, Timing: t, sketcher: i})
		}
	}
	return speeds, nil
}

func timeStages(p *runner.Process, speeds []speed) (err error) {
	for i := 0; i < len(speeds) && err == nil; i++ {
		if s := &speeds[i]; !p.Specs[s.sketcher].SparseOnly() {
			progress("timing the stages of %s", s.Name)
			s.Stages, err = p.Stages(s.sketcher, s.Backend)
		}
	}
	return err
}

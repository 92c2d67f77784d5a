package main

import (
	"context"
	"fmt"

	"github.com/sketchgen/sketchgen/internal/runner"
)

// A pair is two timings to compare: each has the flags of a spec, and a load.
type pair struct {
	name  string
	specs [2]string
	loads [2]runner.Load
}

// compare returns a line for each pair and back end, with both times and the second over the first.
func compare(ctx context.Context, heading string, pairs []pair) ([]string, error) {
	lines, index := []string{heading}, map[string]int{}
	var specs []string
	for _, p := range pairs {
		for _, flags := range p.specs {
			if _, known := index[flags]; !known {
				index[flags], specs = len(specs), append(specs, flags)
			}
		}
	}
	err := build(ctx, specs, runner.Options{}, func(process *runner.Process) error {
		for _, p := range pairs {
			timings, err := inTurn(process, trial{index[p.specs[0]], p.loads[0]}, trial{index[p.specs[1]], p.loads[1]})
			if err != nil {
				return err
			}
			for b, first := range timings[0] {
				second := timings[1][b].Sketch
				lines = append(lines, fmt.Sprintf("%s\t%s\t%.0f\t%.0f\t%.2f", p.name, first.Backend, first.Sketch, second, second/first.Sketch))
			}
		}
		return nil
	})
	return lines, err
}

// sums sets Pool, on the 14×14 places of an image, against Sketch.
func sums(ctx context.Context) ([]string, error) {
	var pairs []pair
	for _, method := range []string{"tensorsketch", "srht"} {
		line := bilinear + " -method " + method
		pairs = append(pairs, pair{method, [2]string{line, line}, [2]runner.Load{{Rows: 196, Pool: true}, {}}})
	}
	return compare(ctx, "bilinear, ns/row\t\tPool\tSketch\tspeed-up", pairs)
}

// sparse shows how the time of 100 non-zeros grows with the input.
func sparse(ctx context.Context) ([]string, error) {
	var pairs []pair
	for _, keys := range []string{
		"-output 4096 -kernel ntk -base tensorsketch",
		"-output 4096 -kernel ntk -base tensorsketch -hash polynomial",
		"-output 4096 -method tensorsketch -normalize",
		"-output 4096 -method tree -base tensorsketch -degree 4 -normalize",
	} {
		pairs = append(pairs, pair{keys, [2]string{"-name s -input 4096 " + keys, "-name s -input 1048576 " + keys}, [2]runner.Load{{Nonzeros: 100}, {Nonzeros: 100}}})
	}
	return compare(ctx, "100 non-zeros, ns/row\t\tof 4096\tof 2^20\tgrowth", pairs)
}

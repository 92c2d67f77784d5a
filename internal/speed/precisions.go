package main

import (
	"context"
	"fmt"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/spec"
)

// precisions sets float64 against float32.
func precisions(ctx context.Context) ([]string, error) {
	var cases []string
	for _, method := range []string{"srht", "tensorsketch", "tree", "dense"} {
		for _, line := range polynomials {
			cases = append(cases, line+" -method "+method, line+" -method "+method+" -precision float64")
		}
	}
	for _, method := range []string{"srht", "dense"} {
		line := gaussian + " -method " + method
		cases = append(cases, line, line+" -precision float64")
	}
	lines := []string{"float64 over float32\t\trows\tby back end"}
	err := build(ctx, cases, runner.Options{}, func(p *runner.Process) error {
		for i := 0; i < len(cases); i += 2 {
			s, loads := p.Specs[i], []runner.Load{{}}
			if s.Method == spec.Dense {
				loads = append(loads, runner.Load{Rows: 96})
			}
			for _, load := range loads {
				timings, err := inTurn(p, trial{i, load}, trial{i + 1, load})
				if err != nil {
					return err
				}
				line := fmt.Sprintf("%s\t%s\t%d", s.Name, s.Method, max(1, load.Rows))
				for b, t := range timings[0] {
					line += fmt.Sprintf("\t%s %.2f", t.Backend, timings[1][b].Sketch/t.Sketch)
				}
				lines = append(lines, line)
			}
		}
		return nil
	})
	return lines, err
}

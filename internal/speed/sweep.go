package main

import (
	"context"
	"fmt"
	"math"
	"math/bits"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/spec"
)

// sweep looks for cliffs: it divides the time by the stated complexity, at sizes on
// and just above powers of two. Last, it sets float64 against float32.
func sweep(ctx context.Context) ([]string, error) {
	var cases []string
	for _, method := range []string{"srht", "tensorsketch"} {
		vary := func(key string, values ...int) {
			for _, v := range values {
				sizes := map[string]int{"input": 128, "output": 1024, "degree": 2}
				sizes[key] = v
				cases = append(cases, fmt.Sprintf("-name S -method %s -input %d -output %d -degree %d", method, sizes["input"], sizes["output"], sizes["degree"]))
			}
		}
		vary("input", 1, 17, 128, 129, 1<<10, 1<<10+1, 1<<13+1, 1<<16, 1<<16+1, 1<<20)
		vary("output", 2, 34, 258, 1<<10+2, 1<<12, 1<<12+2, 1<<15+2, 1<<18)
		vary("degree", 1, 3, 5, 9, 16)
	}
	single := len(cases)
	for _, method := range []string{" -method srht", " -method tensorsketch"} {
		for _, line := range polynomials {
			cases = append(cases, line+method, line+method+" -precision float64")
		}
	}
	lines := []string{"ns/row (ps for each unit of work)\tinput\toutput\tdegree\tby back end"}
	err := build(ctx, cases, runner.Options{}, func(p *runner.Process) error {
		var last []runner.Timing
		for i, s := range p.Specs {
			timings, err := p.Bench(i, runner.Load{}, *duration/3)
			if err != nil {
				return err
			}
			line := fmt.Sprintf("%s %s\t%d\t%d\t%d", s.Method, s.Precision, s.InputDim(), s.Output, s.Degree)
			for b, t := range timings {
				if i < single {
					line += fmt.Sprintf("\t%s %.0f (%.0f)", t.Backend, t.Sketch, 1000*t.Sketch/work(s))
				} else if s.Precision == spec.Float64 {
					line += fmt.Sprintf("\t%s %.2f× float32", t.Backend, t.Sketch/last[b].Sketch)
				}
			}
			if last = timings; i < single || s.Precision == spec.Float64 {
				lines = append(lines, line)
			}
		}
		return nil
	})
	return lines, err
}

// work is the complexity of docs/choosing.md, in butterflies. A sampled number
// counts as four of them, and a scattered one as sixteen.
func work(s spec.Spec) float64 {
	n, rest := 1<<bits.Len(uint(s.InputDim()-1)), 4*s.Products()
	if s.Method == spec.TensorSketch {
		if n, rest = s.Output, 16*s.InputDim(); bits.OnesCount(uint(n)) > 1 { // These sizes all have a large prime factor.
			n *= 2
		}
	}
	return float64(s.Degree) * (float64(n)*math.Log2(float64(2*n)) + float64(rest))
}

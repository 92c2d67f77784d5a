package main

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"strings"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/spec"
)

var sweptMethods = []string{
	"-method srht", "-method tensorsketch", "-method tree", "-method squaring", "-method dense",
	"-kernel gaussian -method srht", "-kernel gaussian -method dense",
}

// sweptSizes lie on and just above powers of two. One key varies at a time.
var sweptSizes = []struct {
	key    string
	values []int
}{
	{"input", []int{1, 17, 128, 129, 1 << 10, 1<<10 + 1, 1<<13 + 1, 1 << 16, 1<<16 + 1, 1 << 20}},
	{"output", []int{2, 34, 258, 1<<10 + 2, 1 << 12, 1<<12 + 2, 1<<15 + 2, 1 << 18}},
	{"degree", []int{1, 3, 5, 9, 16}},
}

// sweep looks for cliffs: it divides the time by the stated complexity.
func sweep(ctx context.Context) ([]string, error) {
	var cases []string
	for _, method := range sweptMethods {
		for _, swept := range sweptSizes {
			for _, v := range swept.values {
				sizes := map[string]int{"input": 128, "output": 1024, "degree": 2}
				sizes[swept.key] = v
				line := fmt.Sprintf("-name S %s -input %d -output %d", method, sizes["input"], sizes["output"])
				radial, dense := strings.Contains(method, "kernel"), strings.Contains(method, "dense")
				if !radial {
					line += fmt.Sprint(" -degree ", sizes["degree"])
				}
				if (!radial || swept.key != "degree") && (!dense || sizes["input"]*sizes["output"] <= 1<<26) {
					cases = append(cases, line)
				}
			}
		}
	}
	lines := []string{"ns/row (ps for each unit of work)\tinput\toutput\tdegree\tby back end"}
	err := build(ctx, cases, runner.Options{}, func(p *runner.Process) error {
		for i, s := range p.Specs {
			timings, err := p.Bench(i, runner.Load{}, *duration/3)
			if err != nil {
				return err
			}
			line := fmt.Sprintf("%s %s\t%d\t%d\t%d", s.Kernel, s.Method, s.InputDim(), s.Output, s.Degree)
			for _, t := range timings {
				line += fmt.Sprintf("\t%s %.0f (%.0f)", t.Backend, t.Sketch, 1000*t.Sketch/work(s))
			}
			lines = append(lines, line)
		}
		return nil
	})
	return lines, err
}

// work is the complexity of docs/choosing.md, in butterflies. A sampled number
// counts as four of them, a cosine as eight, and a scattered number as sixteen.
func work(s spec.Spec) float64 {
	if parts, counts := s.Parts(); parts != nil {
		if s.Method == spec.Squaring && len(parts) > 1 { // One join is run many times.
			counts[1] = bits.Len(uint(s.Degree)) + bits.OnesCount(uint(s.Degree)) - 2
		}
		var sum float64
		for i, part := range parts {
			sum += float64(counts[i]) * work(part)
		}
		return sum
	}
	transform := func(n float64) float64 { return n * math.Log2(2*n) }
	d, m, p := float64(s.Input[0]), float64(s.Products()), float64(s.Degree)
	n := math.Exp2(math.Ceil(math.Log2(d)))
	switch {
	case s.Kernel.IsRadial() && s.Method == spec.Dense:
		return m * (d + 16)
	case s.Kernel.IsRadial():
		n = max(n, 64)
		return math.Ceil(m/n)*float64(s.Blocks)*transform(n) + 16*m
	case s.Method == spec.Dense:
		return p * m * (d + 4)
	case s.Method == spec.SRHT:
		return p * (transform(n) + 4*m)
	case s.Degree == 1:
		return m + 16*d
	case bits.OnesCount(uint(s.Output)) > 1: // These sizes all have a large prime factor.
		m *= 2
	}
	return p * (transform(m) + 16*d)
}

package main

import (
	"context"
	"flag"
	"fmt"
	"slices"

	"github.com/sketchgen/sketchgen/asm"
	"github.com/sketchgen/sketchgen/internal/compiler/lower"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/model"
	"github.com/sketchgen/sketchgen/internal/runner"
)

// The defaults are those of Zen 5.
var (
	operationPorts = flag.Float64("operations", 4, "the vector operations that the processor can start in a cycle")
	loadPorts      = flag.Float64("loads", 2, "the vector loads that it can")
	storeBytes     = flag.Float64("stores", 64, "the bytes that it can store, in at most two stores")
)

// stages sets each stage's time alone against its instructions.
func stages(ctx context.Context) ([]string, error) {
	cases := slices.Clone(polynomials)
	for _, line := range polynomials {
		cases = append(cases, line+" "+shared, line+" -method tensorsketch")
	}
	clock := cyclesPerNanosecond()
	lines := []string{fmt.Sprintf("at %.1f GHz\t\t\tstage\tns\tshare\toperations/cycle\tloads/cycle\tstores/cycle\tbusiest port", clock)}
	err := build(ctx, cases, runner.Options{Stages: true}, func(p *runner.Process) error {
		backends, err := p.Backends(0)
		if err != nil {
			return err
		}
		for i := range p.Specs {
			for _, t := range asm.Targets(machine.Float32) {
				if slices.Contains(backends, t.Name) {
					more, err := stagesOf(p, i, t, clock)
					if err != nil {
						return err
					}
					lines = append(lines, more...)
				}
			}
		}
		return nil
	})
	return lines, err
}

func stagesOf(p *runner.Process, sketcher int, t machine.Target, clock float64) (lines []string, err error) {
	s := p.Specs[sketcher]
	lowered, calls := lower.Plan(model.Model{Tree: s.Tree()}, t), map[stage.Stage]int{}
	plan.EachCall(lowered.Program(plan.Row, plan.Store{}).Steps, func(c plan.Call, times int) { calls[c.Stage] += times })
	counts := map[string]asm.Counts{}
	for _, r := range lowered.Routines("", "") {
		c, err := asm.Count(t, r)
		if err != nil {
			return nil, err
		}
		sum, n := counts[r.Stage.Name()], calls[r.Stage]
		counts[r.Stage.Name()] = asm.Counts{Operations: sum.Operations + n*c.Operations, Loads: sum.Loads + n*c.Loads, Stores: sum.Stores + n*c.Stores}
	}
	times, err := p.Stages(sketcher, t.Name)
	var total float64
	for _, stage := range times {
		total += stage.Nanoseconds
	}
	for _, stage := range times {
		c, cycles := counts[stage.Stage], stage.Nanoseconds*clock
		operations, loads, stores := float64(c.Operations)/cycles, float64(c.Loads)/cycles, float64(c.Stores)/cycles
		storePorts := min(2, *storeBytes/float64(4*t.Lanes))
		if stage.Stage == "Scatter" { // It stores single floats.
			storePorts = 2
		}
		lines = append(lines, fmt.Sprintf("%s\t%s\t%s\t%s\t%.0f\t%.0f%%\t%.1f\t%.1f\t%.1f\t%.0f%%", s.Name, s.Method, t.Name, stage.Stage,
			stage.Nanoseconds, 100*stage.Nanoseconds/total, operations, loads, stores, 100*max(operations / *operationPorts, loads / *loadPorts, stores/storePorts)))
	}
	return lines, err
}

var chain uint64 = 3

// cyclesPerNanosecond times a chain of multiplications, which take three cycles each.
func cyclesPerNanosecond() float64 {
	const n = 1 << 20
	return 3 * n / best(func() {
		x := chain
		for range n {
			x *= x
		}
		chain = x
	})[0]
}

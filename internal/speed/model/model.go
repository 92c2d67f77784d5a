// Package model predicts the cycles of sketchers on arm64 cores, on any Linux machine.
// qemu lists the instructions of one warm call, and llvm-mca schedules them.
// No load misses the cache and no branch is mispredicted, so a modelled figure
// can be compared only with another.
package model

import (
	"context"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
)

// A Core is a processor that llvm-mca describes.
type Core struct {
	Name        string
	VectorPipes int
}

// Cores are those that are modelled.
var Cores = [...]Core{{"neoverse-n1", 2}, {"neoverse-v2", 4}}

// A Cost is what a call takes, or one routine's part in that call.
type Cost struct {
	Routine      string // empty for the whole
	Calls        int
	Instructions int
	VectorOps    int // SIMD and floating-point instructions, other than loads and stores
	Cycles       [len(Cores)]int
}

// ScannedCodes is how many a call of Nearest goes through, in main.go.tmpl. It is a whole number of blocks.
const ScannedCodes = 320

// Options say what to model.
type Options struct {
	Call     string // Sketch by default; or SketchSparse, Encode, Distance, CodeDistance or Nearest
	Portable bool   // run the Go back end, whichever the sketcher would choose
	Routines bool   // also schedule each routine's instructions alone
}

// Nonzeros is how many a modelled call of SketchSparse is given.
const Nonzeros = 100

// A Result describes one call.
type Result struct {
	Backend  string
	Total    Cost
	Routines []Cost // in the order of their first calls
}

// Model traces and schedules the sketcher of the i-th spec.
func (p *Program) Model(ctx context.Context, i int, o Options) (Result, error) {
	backend, steps, err := p.trace(ctx, i, o)
	if err != nil {
		return Result{}, err
	}
	text, err := p.tools.disassemble(ctx, steps)
	if err != nil {
		return Result{}, err
	}
	parts := []part{{Cost{Calls: 1}, steps}}
	if o.Routines {
		parts = append(parts, byRoutine(steps)...)
	}

	costs := make([]Cost, len(parts))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for k, part := range parts {
		costs[k] = part.counted()
		for c, core := range Cores {
			group.Go(func() (err error) {
				costs[k].Cycles[c], err = p.tools.schedule(ctx, core, part.steps, text)
				return err
			})
		}
	}
	if err := group.Wait(); err != nil {
		return Result{}, err
	}
	return Result{backend, costs[0], costs[1:]}, nil
}

// A part is some of the steps of a trace.
type part struct {
	cost  Cost
	steps []step
}

func (p part) counted() Cost {
	p.cost.Instructions = len(p.steps)
	for _, s := range p.steps {
		if s.word.isVectorOp() {
			p.cost.VectorOps++
		}
	}
	return p.cost
}

func byRoutine(steps []step) (parts []part) {
	for i, s := range steps {
		k := slices.IndexFunc(parts, func(p part) bool { return p.cost.Routine == s.routine })
		if k < 0 {
			k, parts = len(parts), append(parts, part{cost: Cost{Routine: s.routine}})
		}
		// A loop may begin at a routine's first instruction, and its turns are no calls.
		if s.entry && (i == 0 || steps[i-1].routine != s.routine) {
			parts[k].cost.Calls++
		}
		parts[k].steps = append(parts[k].steps, s)
	}
	return parts
}

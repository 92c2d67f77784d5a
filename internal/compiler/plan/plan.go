// Package plan lowers a spec to stages over arrays, with every size a constant.
//
// A plan has a program that fills the tables when a sketcher is constructed, and
// programs that sketch a row. A stage is small enough to run without preemption,
// so large sizes become loops over stages. The package decides sizes, layouts
// and fusion, and knows no instruction.
package plan

import (
	"fmt"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/spec"
)

// Plan computes the features of one row on one back end.
type Plan struct {
	machine.Target
	Input, Output   *Array
	Tables, Scratch []*Array

	// Unit says that rows are scaled to unit length. Sparse leaves that to its caller.
	Unit bool

	Setup        []Step
	SetupScratch bool   // Setup needs the scratch
	Dense        []Step // nil if the input is too long to be dense
	Sparse       []Step // nil if a sparse row is to be made dense

	// Batch, if not nil, takes from Tile to Block dense rows at once.
	Batch       []Step
	Tile, Block int
	// Bits, if not nil, packs the signs of a row that Dense has left in Features.
	Bits     []Step
	Features Ref

	// Stream, if not nil, is Dense for the rows of a large batch, and Flush follows the last.
	Stream, Flush []Step

	Scorers []*Scorer
}

func (p *Plan) programs() []*[]Step {
	programs := []*[]Step{&p.Dense, &p.Batch, &p.Sparse, &p.Bits, &p.Setup, &p.Stream, &p.Flush}
	for _, s := range p.Scorers {
		programs = append(programs, &s.Steps)
	}
	return programs
}

// An input is one vector of a row.
type input struct {
	vector
	start int  // in the row
	inner bool // it is the result of another sketch instead, and dense in every program
}

// Lower returns the plan of a resolved spec.
func Lower(s spec.Spec, t machine.Target) *Plan {
	p := &Plan{
		Target: t,
		Input:  &Array{Name: "x", Role: Argument, Type: t.Float, Len: s.InputDim()},
		Output: &Array{Name: "dst", Role: Argument, Type: t.Float, Len: twice(s.Output, s.Field == spec.Complex)},
		// Signs are the same at any length, and at this one no projection leaves the range.
		Unit: s.Normalize || s.Kernel == spec.Angular,
	}
	b := &builder{Plan: p, once: map[any]Ref{}}
	if !s.SparseOnly() {
		b.into = append(b.into, &p.Dense)
	}
	if s.NativeSparse() {
		b.into = append(b.into, &p.Sparse)
	}

	xs, start := make([]input, len(s.Input)), 0
	for i, n := range s.Input {
		xs[i] = input{vector: vector{Ref: Ref{p.Input, constant(start)}, len: n}, start: start}
		start += n
	}
	if b.takesBatches(s) {
		b.prepareBatch(xs)
	}
	if p.Unit {
		b.only(&p.Dense, func() { b.normalize(xs, b.scratch("unit", "the input at unit length", p.Input.Len)) })
	}
	b.sketch(features(Ref{Array: p.Output}, s), xs, s)
	p.Setup = slices.Concat(b.first, p.Setup)
	if p.Dense != nil && s.Field != spec.Complex {
		p.AddScorer(1)
	}
	if p.Dense != nil {
		p.addStream()
	}
	return p
}

// Stages returns the distinct stages, in the order of their first use.
func (p *Plan) Stages() []stage.Stage {
	var stages []stage.Stage
	for _, program := range p.programs() {
		EachCall(*program, func(c Call, _ int) {
			if !slices.Contains(stages, c.Stage) {
				stages = append(stages, c.Stage)
			}
		})
	}
	return stages
}

// Routines names the stages: prefix, kind, a number if the kind recurs, suffix.
func (p *Plan) Routines(prefix, suffix string) []stage.Routine {
	stages := p.Stages()
	total, sofar := map[string]int{}, map[string]int{}
	for _, s := range stages {
		total[s.Name()]++
	}
	routines := make([]stage.Routine, len(stages))
	for i, s := range stages {
		kind := s.Name()
		if sofar[kind]++; total[kind] > 1 {
			kind += fmt.Sprint(sofar[kind])
		}
		routines[i] = stage.Routine{Name: prefix + kind + suffix, Stage: s, Params: p.params(s)}
	}
	return routines
}

func (p *Plan) params(s stage.Stage) []machine.Param {
	params := s.Params()
	for i := range params {
		if params[i].Type == 0 {
			params[i].Type = p.Float
		}
	}
	return params
}

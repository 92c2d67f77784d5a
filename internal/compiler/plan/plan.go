// Package plan is the compiler's intermediate form: programs of stages over arrays, with
// every size a constant.
//
// A plan has a program that fills the tables when a sketcher is constructed, and programs
// that take features from a source to a sink. A stage is small enough to run without
// preemption, so large sizes become loops over stages. The [Builder] proves that every call
// stays inside its arrays. The package knows no method and no instruction.
package plan

import (
	"fmt"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// Plan computes the features of a sketch on one back end.
type Plan struct {
	machine.Target
	Input, Output   *Array // of one row
	Tables, Scratch []*Array
	Deferred        []DeferredTable

	Setup    []Step // fills the tables
	Programs []*Program

	// A program whose source is Block takes from Tile to Block rows at once.
	Tile, Block int
	// WholeTiles says that rows past the last whole tile go one by one, which costs less than another tile.
	WholeTiles bool
	// Unit says that rows are scaled to unit length. For a sparse row, the caller does that.
	Unit bool
	// Merged says that the caller of a sparse row adds up its repeats, as it also does for Unit.
	Merged bool
}

// Source is where a program takes its input from.
type Source int

// The sources.
const (
	Row       Source = iota + 1 // one dense row
	SparseRow                   // the indices and the values of a row's non-zeros
	Block                       // several dense rows
)

// A Program takes a row from a source, and its features to a sink.
type Program struct {
	Source Source
	// It has a sink or a task, or neither if it is steps that several programs share.
	Sink Sink
	Task Task

	Name, Doc string   // of its method, whose parameters are Params and then what the source needs
	Params    []*Array // those of the sink first
	Steps     []Step

	// Batched, if it is set, names the entry point that runs the program on each row of
	// a batch, and then runs Last. Otherwise the program is an entry point, unless it is Inner.
	Batched string
	Last    []Step
	Inner   bool
	// Fallback is the entry point that does the same, for a back end that lacks this one.
	Fallback string
	// NoScratch says that an entry point is so short that it should not take a scratch, and uses none.
	NoScratch bool
}

// Program returns the one from a source to a sink, or nil.
func (p *Plan) Program(source Source, sink Sink) *Program {
	i := slices.IndexFunc(p.Programs, func(q *Program) bool { return q.Source == source && q.Sink == sink })
	if i < 0 {
		return nil
	}
	return p.Programs[i]
}

// SetupUsesScratch reports whether filling the tables takes working memory.
func (p *Plan) SetupUsesScratch() bool { return usesScratch(p.Setup) }

func usesScratch(steps []Step) (uses bool) {
	EachCall(steps, func(c Call, _ int) {
		uses = uses || slices.ContainsFunc(c.Args, func(r Ref) bool { return r.Array.Role == Scratch })
	})
	return uses
}

// Stages returns the distinct stages, in the order of their first use, and the twins that gather.
func (p *Plan) Stages() []stage.Stage {
	var steps []Step
	for _, q := range p.Programs {
		steps = slices.Concat(steps, q.Steps, q.Last)
	}
	var stages []stage.Stage
	EachCall(append(steps, p.Setup...), func(c Call, _ int) {
		for _, s := range []stage.Stage{c.Stage, stage.Gathering(p.Target, c.Stage)} {
			if s != nil && !slices.Contains(stages, s) {
				stages = append(stages, s)
			}
		}
	})
	return stages
}

// Routines names the stages: prefix, kind, a number if the kind recurs, suffix.
func (p *Plan) Routines(prefix, suffix string) []stage.Routine {
	stages := p.Stages()
	kinds := make([]string, len(stages))
	for i, s := range stages {
		kinds[i] = s.Name()
	}
	routines := make([]stage.Routine, len(stages))
	for i, name := range numbered(kinds) {
		routines[i] = stage.Routine{Name: prefix + name + suffix, Stage: stages[i], Params: p.params(stages[i])}
	}
	return routines
}

// numbered tells equal names apart by a number from 1.
func numbered(names []string) []string {
	total, sofar := map[string]int{}, map[string]int{}
	for _, name := range names {
		total[name]++
	}
	distinct := slices.Clone(names)
	for i, name := range names {
		sofar[name]++
		if total[name] > 1 {
			distinct[i] += fmt.Sprint(sofar[name])
		}
	}
	return distinct
}

// params completes those of a stage. Assembly takes the address of an element, which costs
// least, and Go takes a slice, so that the calls of neither need a conversion.
func (p *Plan) params(s stage.Stage) []machine.Param {
	params := stage.Params(p.Target, s)
	for i := range params {
		params[i].Form = machine.ElementPointer
		if p.Lanes == 1 {
			params[i].Form = machine.Slice
		}
	}
	return params
}

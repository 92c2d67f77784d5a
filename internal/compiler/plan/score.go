package plan

import (
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// Scorer is a program that sets Result to the products of a dense row's features
// with each row of Weights.
type Scorer struct {
	Steps           []Step
	Result, Weights *Array
}

// AddScorer derives a scorer from the program Dense, by fusing the weights into
// each stage that writes features.
func (p *Plan) AddScorer(targets int) *Scorer {
	s := &Scorer{
		Result:  &Array{Name: "result", Role: Argument, Type: p.Float, Len: targets},
		Weights: &Array{Name: "weights", Role: Argument, Type: p.Float, Len: targets * p.Output.Len},
	}
	p.Scorers = append(p.Scorers, s)
	b := &builder{Plan: p, into: []*[]Step{&s.Steps}}

	dense := p.Dense
	if p.readsOutput(dense) { // The features are finished in place, so they go through the cache.
		features := b.scratch("scored", "the features, before they are weighed", p.Output.Len)
		s.Steps = redirect(dense, p.Output, features.Array, nil)
		first := len(s.Steps)
		b.sum(p.Output.Len, Ref{Array: p.Output}, features)
		dense, s.Steps = slices.Clone(s.Steps[first:]), s.Steps[:first]
	}
	writes := 0
	EachCall(dense, func(c Call, times int) {
		if c.Args[0].Array == p.Output {
			writes += times
		}
	})
	alone, sums := writes == 1 && targets == 1, Ref{Array: s.Result}
	if !alone {
		sums = b.scratch("scores", "a vector of partial sums for each target", targets*p.Lanes)
		b.sum(targets*p.Lanes, sums)
	}
	s.Steps = append(s.Steps, redirect(dense, p.Output, s.Weights, func(c Call) Call {
		return Call{stage.Scored{Stage: c.Stage, Targets: targets, Gap: p.Output.Len, Alone: alone, Lanes: p.Lanes}, append(c.Args, sums)}
	})...)
	if !alone {
		b.call(stage.Total{Targets: targets, Lanes: p.Lanes}, Ref{Array: s.Result}, sums)
	}
	return s
}

// readsOutput reports whether steps do anything with the output but store to it.
func (p *Plan) readsOutput(steps []Step) bool {
	isOutput := func(r Ref) bool { return r.Array == p.Output }
	return slices.ContainsFunc(steps, func(step Step) bool {
		switch step := step.(type) {
		case Call:
			return slices.ContainsFunc(step.Args[1:], isOutput)
		case Helper:
			return slices.ContainsFunc(step.Args, func(arg any) bool { r, ok := arg.(Ref); return ok && isOutput(r) })
		}
		return p.readsOutput(step.(Loop).Body)
	})
}

// redirect returns the steps of a dense row with one array in place of another.
// edit, if not nil, changes each call that this affects.
func redirect(steps []Step, from, to *Array, edit func(Call) Call) []Step {
	steps = slices.Clone(steps)
	for i, step := range steps {
		switch step := step.(type) {
		case Loop:
			steps[i] = Loop{step.Count, redirect(step.Body, from, to, edit)}
		case Helper:
			step.Args = slices.Clone(step.Args)
			for k, arg := range step.Args {
				if r, ok := arg.(Ref); ok && r.Array == from {
					step.Args[k] = Ref{to, r.At}
				}
			}
			steps[i] = step
		case Call:
			call := Call{step.Stage, slices.Clone(step.Args)}
			for k, r := range call.Args {
				if r.Array == from {
					call.Args[k].Array = to
				}
			}
			if steps[i] = call; edit != nil && step.Args[0].Array == from {
				steps[i] = edit(call)
			}
		}
	}
	return steps
}

package plan

import (
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// Together is [Builder.Loop] for turns that do not depend on each other. If the body is only
// short calls, and each turn writes memory of its own, then each of those calls serves all turns.
func (b *Builder) Together(count int, body func(i Index)) {
	var before []int
	for _, steps := range b.into {
		before = append(before, len(*steps))
	}
	if b.Loop(count, body); count < 2 || b.Lanes == 1 { // Go has cheap calls.
		return
	}
	for k, steps := range b.into {
		if at := before[k]; at < len(*steps) {
			if calls := (*steps)[at].(Loop).asRepeated(len(b.loops)); calls != nil {
				*steps = append((*steps)[:at], calls...)
			}
		}
	}
}

// asRepeated returns the steps that stand for a loop at some depth, or nil.
func (l Loop) asRepeated(depth int) (steps []Step) {
	for _, step := range l.Body {
		if phase, ok := step.(Phase); ok && phase.IsConstant() {
			steps = append(steps, phase)
			continue
		}
		call, ok := step.(Call)
		if !ok {
			return nil
		}
		repeated, args, size := stage.Repeated{Stage: call.Stage, Count: l.Count}, slices.Clone(call.Args), 0
		for i, p := range call.Stage.Params() {
			args[i].At, repeated.Gaps[i], ok = args[i].At.without(depth)
			size += l.Count * p.Len
			if !ok || size > 2*floatsPerCall || p.Access != machine.Read && repeated.Gaps[i] == 0 {
				return nil
			}
		}
		steps = append(steps, Call{repeated, args})
	}
	return steps
}

// without takes the counter of one loop out of an index, and returns its stride. ok is false if that is negative or wraps.
func (i Index) without(depth int) (rest Index, stride int, ok bool) {
	rest.Const = i.Const
	for _, t := range i.Terms {
		switch {
		case t.Depth != depth:
			rest.Terms = append(rest.Terms, t)
		case t.Wrap != 0:
			return i, 0, false
		default:
			stride += t.Stride
		}
	}
	return rest, stride, stride >= 0
}

package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Scored is a stage whose results never reach memory. In place of its result it takes
// weights, in the same layout and for each of Targets, Gap apart. Where Stage would
// store a number, this multiplies it by its weights and adds the products to scores.
type Scored struct {
	Stage
	Targets, Gap int
	// Alone says that this one call has all the features of a single target. scores is
	// then the result itself, and otherwise a vector for each target, to add to.
	Alone bool
	Lanes int
}

// Name implements [Stage].
func (s Scored) Name() string { return "Scored" + s.Stage.Name() }

func (s Scored) String() string {
	return s.Stage.String() + ", and weighs them for " + plural(s.Targets, "target")
}

// Formula implements [Stage].
func (s Scored) Formula() string {
	score, weight, targets := "scores[0] +=", "weights[j]", ""
	if s.Targets > 1 {
		score, weight = "scores[t] +=", fmt.Sprintf("weights[%s + j]", times(s.Gap, "t"))
		targets = fmt.Sprintf(", for t < %d", s.Targets)
	}
	if s.Alone {
		score = "scores[0] ="
	} else if s.Lanes > 1 {
		targets += fmt.Sprintf(", where a score is spread over %d lanes", s.Lanes)
	}
	name := "dst"
	if params := s.Stage.Params(); len(params) > 0 {
		name = params[result].Name
	}
	return lines(s.Stage.Formula(), fmt.Sprintf("%s is never stored. Instead:", name),
		fmt.Sprintf("%s Σⱼ %s × %s[j]%s", score, weight, name, targets))
}

// Params implements [Stage].
func (s Scored) Params() []machine.Param {
	params := s.Stage.Params()
	if len(params) > 0 {
		params[result] = param.Weights.Read(params[result].Len + (s.Targets-1)*s.Gap)
	}
	if s.Alone {
		return append(params, param.Scores.Write(1))
	}
	return append(params, param.Scores.Update(s.Targets*s.Lanes))
}

func (s Scored) emit(e emitter) {
	switch {
	case s.Targets > 1 && s.Alone:
		refuse("cannot be alone with %d targets", s.Targets)
	case s.Targets > 1:
		s.addInMemory(e)
	case s.Alone:
		score := s.addInRegisters(e)
		e.storeFirst(1, e.sumOfLanes(score), param.Scores, 0)
	default:
		score := s.addInRegisters(e)
		e.store(e.Add(score, e.at(param.Scores, 0)), param.Scores, 0)
	}
}

// addInRegisters returns the score of a single target, spread over the lanes.
func (s Scored) addInRegisters(e emitter) machine.Vector {
	score := named(e, e.Zero(), "score")
	if p, ok := s.Stage.(Product); ok && p.canScoreByColumn(e.Target) {
		p.scoreByColumn(e, score)
		return score
	}
	// Two sums take turns, which hides the latency of a multiply-add.
	next, other := named(e, e.Zero(), "score"), score
	second := next
	e.redirect(s.Stage, func(n int, v machine.Operand, weights machine.Place) {
		e.MulAddTo(next, e.firstOnly(n, v), e.firstAt(n, weights))
		next, other = other, next
	})
	return e.Add(score, second)
}

// addInMemory adds each vector of features to the score of every target.
func (s Scored) addInMemory(e emitter) {
	e.redirect(s.Stage, func(n int, v machine.Operand, weights machine.Place) {
		feature := named(e, e.Hold(e.firstOnly(n, v)), "feature")
		e.loop("target", s.Targets, strides{param.Weights: s.Gap, param.Scores: e.Lanes}, func() {
			weights.Loop = e.innermost
			score := named(e, e.load(param.Scores, 0), "score")
			e.store(e.MulAddTo(score, feature, e.firstAt(n, weights)), param.Scores, 0)
		})
	})
}

// firstOnly clears all but the first n lanes. They may hold NaN, which a weight of 0 would not remove.
func (e emitter) firstOnly(n int, v machine.Operand) machine.Operand {
	if n == e.Lanes {
		return v
	}
	return e.First(n, v)
}

// firstAt returns the n floats at a place, and then zeros.
func (e emitter) firstAt(n int, place machine.Place) machine.Operand {
	if n == e.Lanes {
		return place
	}
	return e.Load(n, place)
}

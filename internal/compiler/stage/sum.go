package stage

import (
	"cmp"
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Sum is the stage that sets dst to 0, to a, or to a ± b: the sum of so many
// Terms. Two terms are padded to whole vectors. dst may be a.
type Sum struct {
	Len, Terms int
	Minus      bool
	Lanes      int
}

// A sumForm is one of the things that a [Sum] can do. value returns n floats of it, from element i on.
type sumForm struct {
	name, verb, formula string
	value               func(e emitter, n, i int) machine.Vector
}

// sumForms is indexed by a Sum that has only Terms and Minus.
var sumForms = map[Sum]sumForm{
	{Terms: 0}: {"Clear", "clears", "0", nil},
	{Terms: 1}: {"Copy", "copies", "a[j]", func(e emitter, n, i int) machine.Vector {
		return e.Load(n, e.at(param.A, i))
	}},
	{Terms: 2}: {"Add", "adds", "a[j] + b[j]", func(e emitter, _, i int) machine.Vector {
		return e.Add(e.at(param.A, i), e.at(param.B, i))
	}},
	{Terms: 2, Minus: true}: {"Subtract", "subtracts", "a[j] − b[j]", func(e emitter, _, i int) machine.Vector {
		return e.Sub(e.at(param.A, i), e.at(param.B, i))
	}},
}

func (s Sum) form() sumForm { return sumForms[Sum{Terms: s.Terms, Minus: s.Minus}] }

// Name implements [Stage].
func (s Sum) Name() string { return cmp.Or(s.form().name, "Sum") }

func (s Sum) String() string { return s.form().verb + " " + plural(s.Len, "float") }

// Formula implements [Stage].
func (s Sum) Formula() string { return fmt.Sprintf("dst[j] = %s, for j < %d", s.form().formula, s.Len) }

// Params implements [Stage].
func (s Sum) Params() []machine.Param {
	params := []machine.Param{param.Dst.Write(s.Len)}
	if s.Terms == 1 {
		params = append(params, param.A.Read(s.Len))
	}
	if s.Terms == 2 {
		n := roundUp(s.Len, s.Lanes)
		params = append(params, param.A.Read(n), param.B.Read(n))
	}
	return params
}

func (s Sum) emit(e emitter) {
	form := s.form()
	if form.name == "" {
		refuse("cannot combine %s with Minus %t", plural(s.Terms, "term"), s.Minus)
	}
	if s.Terms == 0 {
		zero := named(e, e.Zero(), "zero")
		form.value = func(emitter, int, int) machine.Vector { return zero }
	}
	block := 4 * e.Lanes
	e.sweep("block", s.Len, block, e.ifDeclared(each(block, param.Dst, param.A, param.B)), func(n int) {
		for at := 0; at < n; at += e.Lanes {
			e.storeFirst(n-at, form.value(e, min(n-at, e.Lanes), at), param.Dst, at)
		}
	})
}

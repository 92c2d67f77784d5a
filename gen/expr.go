package gen

import (
	"fmt"

	. "github.com/dave/jennifer/jen"

	"github.com/sketchgen/sketchgen/internal/plan"
)

// counter names the counter of a plan's loop.
func counter(depth int) *Statement {
	if letters := "ijklmn"; depth < len(letters) {
		return Id(letters[depth : depth+1])
	}
	return Id(fmt.Sprint("i", depth))
}

func index(i plan.Index) *Statement {
	var terms []Code
	for _, t := range i.Terms {
		term := times(counter(t.Depth), t.Stride)
		if t.Wrap != 0 {
			term.Op("%").Lit(t.Wrap)
		}
		terms = append(terms, term)
	}
	if len(terms) == 0 {
		return Lit(i.Const)
	}
	return plus(Custom(Options{Separator: "+"}, terms...), i.Const)
}

// array names an array in a method of a back end.
func array(a *plan.Array) *Statement {
	switch a.Role {
	case plan.Table:
		return Id("t").Dot(a.Name)
	case plan.Scratch:
		return Id("w").Dot(a.Name)
	}
	return Id(a.Name)
}

// slice returns the elements from r onwards.
func slice(r plan.Ref) *Statement {
	if r.At.Const == 0 && len(r.At.Terms) == 0 {
		return array(r.Array).Index(Op(":"))
	}
	return from(array(r.Array), index(r.At))
}

func from(s *Statement, start Code) *Statement { return s.Index(Add(start).Op(":")) }

func arrayPointer(n int, t plan.Type) *Statement { return Op("*").Index(Lit(n)).Id(t.String()) }

// asArray converts a slice to a pointer to its first n elements.
func asArray(n int, t plan.Type, s Code) *Statement { return Parens(arrayPointer(n, t)).Call(s) }

// plus adds n to an expression. A nil expression is 0.
func plus(s *Statement, n int) *Statement {
	switch {
	case s == nil:
		return Lit(n)
	case n == 0:
		return s.Clone()
	}
	return s.Clone().Op("+").Lit(n)
}

func times(s *Statement, n int) *Statement {
	if n == 1 {
		return s.Clone()
	}
	return s.Clone().Op("*").Lit(n)
}

// forStep counts name from 0 up to end.
func forStep(name string, end, step int, body ...Code) Code {
	if step == 1 {
		return For(Id(name).Op(":=").Range().Lit(end)).Block(body...)
	}
	return For(Id(name).Op(":=").Lit(0), Id(name).Op("<=").Lit(end-step), Id(name).Op("+=").Lit(step)).Block(body...)
}

// convert returns a float64 expression as type t.
func convert(t plan.Type, wide Code) *Statement {
	if t == plan.Float64 {
		return Add(wide)
	}
	return Id(t.String()).Call(wide)
}

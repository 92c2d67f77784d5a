package output

import (
	"fmt"

	. "github.com/dave/jennifer/jen"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
)

// counter names the counter of a loop.
func counter(depth int) *Statement {
	if letters := "ijklmn"; depth < len(letters) {
		return Id(letters[depth : depth+1])
	}
	return Id(fmt.Sprint("i", depth))
}

func index(i plan.Index) *Statement {
	sum, empty := Null(), true
	add := func(sign int, term Code) {
		if sign < 0 {
			sum.Op("-")
		} else if !empty {
			sum.Op("+")
		}
		sum, empty = sum.Add(term), false
	}
	if i.Const != 0 || len(i.Terms) == 0 {
		add(1, Lit(i.Const))
	}
	for _, t := range i.Terms {
		term := counter(t.Depth)
		if size := max(t.Stride, -t.Stride); size != 1 {
			term.Op("*").Lit(size)
		}
		if t.Wrap != 0 {
			term.Op("%").Lit(t.Wrap)
		}
		add(t.Stride, term)
	}
	return sum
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
	if r.At.IsZero() {
		return array(r.Array).Index(Op(":"))
	}
	return from(array(r.Array), index(r.At))
}

func from(s *Statement, start Code) *Statement { return s.Index(Add(start).Op(":")) }

func arrayPointer(n int, t machine.Type) *Statement { return Op("*").Index(Lit(n)).Id(t.String()) }

// asArray converts a slice to a pointer to its first n elements.
func asArray(n int, t machine.Type, s Code) *Statement { return Parens(arrayPointer(n, t)).Call(s) }

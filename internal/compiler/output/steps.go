package output

import (
	"fmt"

	. "github.com/dave/jennifer/jen"

	"github.com/sketchgen/sketchgen/internal/compiler/plan"
)

// steps returns the statements of one of a plan's programs.
func (b *backend) steps(all []plan.Step, depth int) []Code {
	var statements []Code
	for _, step := range all {
		var statement Code
		switch step := step.(type) {
		case plan.Call:
			statement = b.call(step)
		case plan.Helper:
			statement = b.argument(step)
		case plan.Loop:
			statement = For(counter(depth).Op(":=").Range().Lit(step.Count)).Block(b.steps(step.Body, depth+1)...)
		case plan.Tiles:
			statement = b.tiles(step, depth)
		case plan.Nonzeros:
			statement = b.nonzeros(step, depth)
		}
		statements = append(statements, statement)
	}
	return statements
}

func (b *backend) nonzeros(n plan.Nonzeros, depth int) Code {
	next := Id("next").Op("=").Id(b.private+"NextBlock").Call(
		b.argument(n.Index), b.argument(n.Value), Id("index"), Id("value"), Id("next"), Lit(n.Start), Lit(n.Len))
	loop, end, body := For(Id("next").Op(":=").Lit(0), Empty(), Empty()), Null(), b.steps(n.Body, depth)
	if n.Run > 0 {
		loop = For(List(Id("next"), Id("block")).Op(":=").List(Lit(0), Lit(1)), Empty(), Id("block").Op("++"))
		end = If(Id("block").Op(">").Lit(n.Run)).Block(b.steps(n.Finish, depth)...)
		body = append(body, If(Id("block").Op("%").Lit(n.Run).Op("==").Lit(0)).Block(b.steps(n.Spill, depth)...))
	}
	return loop.Block(append([]Code{If(next, Id("next").Op("<").Lit(0)).Block(end, Break())}, body...)...)
}

func (b *backend) tiles(t plan.Tiles, depth int) Code {
	row, body := counter(depth), b.steps(t.Body, depth+1)
	if t.Rows == 1 {
		return For(Add(row).Op(":=").Range().Id("rows")).Block(body...)
	}
	last := Id("rows").Op("-").Lit(t.Rows)
	stepBack := If(Add(row).Op(">").Add(last)).Block(Add(row).Op("=").Add(last))
	return For(Add(row).Op(":=").Lit(0), Add(row).Op("<").Id("rows"), Add(row).Op("+=").Lit(t.Rows)).Block(append([]Code{stepBack}, body...)...)
}

func (b *backend) call(c plan.Call) Code {
	r := b.routines[c.Stage]
	return Id(r.Name).CallFunc(func(g *Group) {
		for i, p := range r.Params {
			switch arg := c.Args[i]; {
			case p.Len < arg.Array.Padded():
				g.Add(asArray(p.Len, p.Type, slice(arg)))
			case arg.Array.Role == plan.Argument:
				g.Add(array(arg.Array))
			default:
				g.Op("&").Add(array(arg.Array))
			}
		}
	})
}

func (b *backend) arguments(args []any) []Code {
	code := make([]Code, len(args))
	for i, arg := range args {
		code[i] = b.argument(arg)
	}
	return code
}

// argument returns one argument of a helper.
func (b *backend) argument(arg any) Code {
	switch arg := arg.(type) {
	case plan.Chosen:
		return Id(b.private + "Decode").Index(Float64()).Call(Id(b.private + "Draws"))
	case nil:
		return Nil()
	case plan.Ref:
		return slice(arg)
	case plan.Span:
		if arg.At.IsZero() {
			return array(arg.Array).Index(Op(":").Lit(arg.Len))
		}
		return slice(arg.Ref).Index(Op(":").Lit(arg.Len))
	case plan.Index:
		return index(arg)
	case plan.Helper:
		return Id(b.private + arg.Name).Call(b.arguments(arg.Args)...)
	case plan.Draw:
		if arg.Label.Format == "" {
			return Id(b.private + arg.Law).Call(append([]Code{Id("seed")}, b.arguments(arg.Args)...)...)
		}
		seed := Id("seed")
		for _, part := range arg.Label.Within {
			seed = Id(b.private+"Subseed").Call(seed, b.label(part))
		}
		return Id(b.private+"NewStream").Call(seed, b.label(arg.Label)).Dot(arg.Law).Call(b.arguments(arg.Args)...)
	}
	return Lit(arg)
}

func (b *backend) label(l plan.Label) Code {
	args, constants := []Code{Lit(l.Format)}, []any{}
	for _, i := range l.Numbers {
		if args = append(args, index(i)); len(i.Terms) == 0 {
			constants = append(constants, i.Const)
		}
	}
	if len(constants) == len(l.Numbers) {
		return Lit(fmt.Sprintf(l.Format, constants...))
	}
	return Id("fmt.Sprintf").Call(args...)
}

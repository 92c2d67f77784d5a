package gen

import (
	. "github.com/dave/jennifer/jen"

	"github.com/sketchgen/sketchgen/internal/plan"
)

// constructor runs the draws of the plan.
func (b *backend) constructor() Code {
	return Func().Id(b.New).Params(Id("seed").Uint64()).Op("*").Id(b.Type).BlockFunc(func(g *Group) {
		g.Id("t").Op(":=").New(Id(b.Type))
		for _, statement := range steps(b.Steps, 0, b.draw) {
			g.Add(statement)
		}
		g.Return(Id("t"))
	})
}

func (b *backend) draw(step plan.Step) Code {
	switch d := step.(type) {
	case plan.Weights:
		return b.weights(d)
	case plan.Rows:
		return b.rows(d)
	}
	return nil
}

func (b *backend) stream(l plan.Label) *Statement {
	var label Code = Lit(l.Format)
	if text, ok := l.Constant(); ok {
		label = Lit(text)
	} else {
		args := []Code{label}
		for _, i := range l.Args {
			args = append(args, index(i))
		}
		label = Id("fmt.Sprintf").Call(args...)
	}
	return Id(b.private+"NewStream").Call(Id("seed"), label)
}

func (b *backend) weights(d plan.Weights) Code {
	at, parts := Id("at"), 1
	if d.Layout.Complex {
		parts = 2
		at = b.place(d.Layout, Id("at").Op("/").Lit(2)).Op("+").Add(times(Id("at").Op("%").Lit(2), max(1, d.Layout.Gap)))
	}
	return For(List(Id("at"), Id("v")).Op(":=").Range().Add(b.stream(d.Label)).Dot(d.Law).Call(Lit(d.Len))).BlockFunc(func(g *Group) {
		scale := Lit(d.Scale)
		if d.Last != d.Scale {
			g.Id("scale").Op(":=").Add(scale)
			g.If(Id("at").Op(">=").Lit(parts * (d.Len - 1))).Block(Id("scale").Op("=").Lit(d.Last))
			scale = Id("scale")
		}
		g.Add(element(d.Dst, at)).Op("=").Add(convert(b.Float, Id("v").Op("*").Add(scale)))
	})
}

func (b *backend) rows(d plan.Rows) Code {
	row := Id("row")
	if d.Layout.Pairs > 0 {
		row = Int().Call(row)
	}
	return For(List(Id("at"), Id("row")).Op(":=").Range().Add(b.stream(d.Label)).Dot(d.Law).Call(Lit(d.Len), Lit(d.Of))).Block(
		element(d.Dst, Id("at")).Op("=").Id(d.Dst.Array.Type.String()).Call(b.place(d.Layout, row)),
	)
}

// element returns the element that lies offset after r.
func element(r plan.Ref, offset Code) *Statement {
	if r.At.Const == 0 && len(r.At.Terms) == 0 {
		return array(r.Array).Index(offset)
	}
	return array(r.Array).Index(index(r.At).Op("+").Add(offset))
}

// place returns where a layout keeps the real part of number i.
func (b *backend) place(l plan.Layout, i *Statement) *Statement {
	if l.Pairs == 0 {
		return i
	}
	return Id(b.private+"Paired").Call(i, Lit(l.Pairs))
}

package gen

import (
	. "github.com/dave/jennifer/jen"

	"github.com/sketchgen/sketchgen/internal/plan"
)

func (b *backend) sumSquares() []Code {
	return []Code{
		Var().Id("total").Float64(),
		For(List(Id("_"), Id("v")).Op(":=").Range().Id("x")).Block(
			Id("total").Op("+=").Add(b.widen(Id("v"))).Op("*").Add(b.widen(Id("v"))),
		),
		Id("sum").Index(Lit(0)).Op("=").Add(convert(b.Float, Id("total"))),
	}
}

func (b *backend) inverseNorm() []Code {
	// Below this, squares that underflowed could matter to the sum.
	least := 1e-25
	if b.Float == plan.Float64 {
		least = 1e-250
	}
	return []Code{
		Var().Id("total").Float64(),
		For(List(Id("_"), Id("v")).Op(":=").Range().Id("sums")).Block(Id("total").Op("+=").Add(b.widen(Id("v")))),
		List(Id("first"), Id("second")).Op(":=").List(Lit(1.0), Lit(1).Op("/").Id("math.Sqrt").Call(Id("total"))),
		If(Id("total").Op("<").Lit(least).Op("||").Id("total").Op(">").Id("math.MaxFloat64")).Block(
			List(Id("first"), Id("second")).Op("=").Id(b.private + "UnitFactors").Call(Id("x").Index(Op(":"))),
		),
		List(Id("by").Index(Lit(0)), Id("by").Index(Lit(1))).Op("=").List(convert(b.Float, Id("first")), convert(b.Float, Id("second"))),
	}
}

func scale() []Code {
	return []Code{
		List(Id("first"), Id("second")).Op(":=").List(Id("by").Index(Lit(0)), Id("by").Index(Lit(1))),
		For(List(Id("i"), Id("v")).Op(":=").Range().Id("x")).Block(
			Id("dst").Index(Id("i")).Op("=").Id("v").Op("*").Id("first").Op("*").Id("second"),
		),
	}
}

// widen returns a float as a float64.
func (b *backend) widen(float Code) Code {
	if b.Float == plan.Float64 {
		return float
	}
	return Float64().Call(float)
}

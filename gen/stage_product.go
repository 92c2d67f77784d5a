package gen

import (
	. "github.com/dave/jennifer/jen"

	"github.com/sketchgen/sketchgen/internal/plan"
)

// A number is a real, or the two parts of a complex number.
type number []Code

func (b *block) times(x, y number) number {
	mul := func(i, j int) *Statement { return Add(x[i]).Op("*").Add(y[j]) }
	if len(x) == 1 {
		return b.let(mul(0, 0))
	}
	return b.let(mul(0, 0).Op("-").Add(mul(1, 1)), mul(0, 1).Op("+").Add(mul(1, 0)))
}

func product(p plan.Product) []Code {
	// parts addresses a number whose imaginary part lies gap after its real part.
	parts := func(array string, i *Statement, start, gap int) number {
		n := number{Id(array).Index(plus(i, start))}
		if p.Complex {
			n = append(n, Id(array).Index(plus(i, start+gap)))
		}
		return n
	}
	var b block
	var z number
	if p.Period > 0 {
		i := Id("j")
		if p.Period < p.Len {
			i.Op("&").Lit(p.Period - 1)
		}
		z = b.let(parts("lead", i, 0, p.LeadGap)...)
	}
	for f := range p.Factors {
		row := b.let(Int().Call(Id("rows").Index(plus(Id("j"), f*p.RowGap))).Op("&").Lit(p.Size - 1))[0]
		if factor := b.let(parts("spectra", Add(row), f*p.SpectrumGap(), p.Size)...); z == nil {
			z = factor
		} else {
			z = b.times(z, factor)
		}
	}
	dst := parts("dst", Id("j"), 0, p.DstGap)
	if p.Complex && p.DstGap == 0 {
		dst = parts("dst", times(Id("j"), 2), 0, 1)
	}
	b.add(List(dst...).Op("=").List(z...))
	return []Code{forStep("j", p.Len, 1, b.statements...)}
}

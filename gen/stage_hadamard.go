package gen

import (
	. "github.com/dave/jennifer/jen"

	"github.com/sketchgen/sketchgen/internal/plan"
)

func hadamard(h plan.Hadamard) []Code {
	passes := h.Passes()
	body := signedPass(h, passes[0])
	for _, p := range passes[1:] {
		span := p.Radix * p.Stride
		s := plan.Butterflies{Radix: p.Radix, Live: p.Radix, Stride: p.Stride, Width: p.Stride}
		if p.Full == 1 {
			body = append(body, pass(s, nil))
		} else if p.Full > 1 {
			body = append(body, forStep("span", p.Full*span, span, pass(s, Id("span"))))
		}
		if s.Live = p.Live; s.Live > 0 {
			body = append(body, pass(s, Lit(p.Full*span)))
		}
	}
	return body
}

// signedPass applies the signs and transforms each run of p.Radix inputs.
func signedPass(h plan.Hadamard, p plan.Pass) []Code {
	span := func(i *Statement, start, live int) []Code {
		var b block
		r := make([]Code, live)
		for k := range r {
			signed := Id("signs").Index(plus(i, start+k))
			if start+k < h.Len {
				signed.Op("*").Id("x").Index(plus(i, start+k))
			}
			r[k] = b.let(signed)[0]
		}
		for k, v := range plan.Network(r, p.Radix, b.butterfly) {
			b.add(Id("dst").Index(plus(i, start+k)).Op("=").Add(v))
		}
		return b.statements
	}
	var body []Code
	if p.Full > 0 {
		body = append(body, forStep("i", p.Full*p.Radix, p.Radix, span(Id("i"), 0, p.Radix)...))
	}
	if p.Live > 0 {
		body = append(body, span(nil, p.Full*p.Radix, p.Live)...)
	}
	return body
}

// pass runs the butterflies of s in place, on dst from start if that is not nil.
func pass(s plan.Butterflies, start *Statement) Code {
	at := func(k int) *Statement {
		i := Id("i")
		if start != nil {
			i = start.Clone().Op("+").Id("i")
		}
		return Id("dst").Index(plus(i, k*s.Stride))
	}
	var b block
	r := make([]Code, s.Live)
	for k := range r {
		r[k] = b.let(at(k))[0]
	}
	for k, v := range plan.Network(r, s.Radix, b.butterfly) {
		b.add(at(k).Op("=").Add(v))
	}
	return forStep("i", s.Width, 1, b.statements...)
}

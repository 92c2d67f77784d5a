package stage

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// This file has the two factors that a [KernelValues] may have. Each works on several
// vectors at once, a step at a time, so that no operation waits for the one before it.

// Falloff is Peak × 2^(Rate × Inner(Stretch × r)), for a squared distance r and a negative Rate.
// The zero value is no factor.
type Falloff struct {
	Peak, Rate, Stretch float64
	Inner               Inner
}

func (f Falloff) exists() bool { return f.Peak != 0 }

func (f Falloff) formula() string {
	return scaled(f.Peak, fmt.Sprintf("2^(%.6g × %s)", f.Rate, f.Inner.formula(scaled(f.Stretch, "r"))))
}

// apply replaces each squared distance by the factor.
func (f Falloff) apply(e emitter, v []machine.Vector) {
	e.multiplyAll(v, "stretch", f.Stretch)
	if f.Inner == Log && f.Rate == -1 {
		for i, t := range v {
			v[i] = e.Div(e.splat("peak", f.Peak), e.Add(t, e.splat("one", 1)))
		}
		return
	}
	for i, t := range v {
		v[i] = f.Inner.apply(e, t)
	}
	e.multiplyAll(v, "rate", f.Rate)
	e.decay(v)
	e.multiplyAll(v, "peak", f.Peak)
}

func (e emitter) multiplyAll(v []machine.Vector, name string, factor float64) {
	for i := 0; i < len(v) && factor != 1; i++ {
		v[i] = e.Mul(v[i], e.splat(name, factor))
	}
}

// decay replaces each t ≤ 0 by 2^t. It takes off a floor, halfway down the exponents, and gives 0 below
// that. So neither a result nor its product with a weight is subnormal, which would be very slow.
func (e emitter) decay(v []machine.Vector) {
	floor, rounder := -64.0, 0x1p23+127
	if e.Float == machine.Float64 {
		floor, rounder = -512, 0x1p52+1023
	}
	e.Comment("Adding the rounder leaves the whole part of t in the lowest bits, as an exponent.")
	exponents, series := make([]machine.Vector, len(v)), make([]machine.Vector, len(v))
	for i, t := range v {
		t = named(e, e.AtLeast(t, floor), "t", i)
		exponents[i] = named(e, e.Add(t, e.splat("rounder", rounder)), "exponent", i)
		v[i] = named(e, e.Sub(t, e.Sub(exponents[i], e.splat("rounder", rounder))), "fraction", i)
	}
	e.Comment("The fraction goes through a series.")
	terms := e.exp2Terms(1)
	for k := len(terms) - 1; k >= 0; k-- {
		term := e.splat(fmt.Sprint("expTerm", k), terms[k])
		for i, fraction := range v {
			if k == len(terms)-1 {
				series[i] = named(e, e.Hold(term), "series", i)
			} else {
				e.HornerTo(series[i], fraction, term)
			}
		}
	}
	for i := range v {
		e.HornerTo(series[i], e.AsExponent(exponents[i]), e.splat("minusFloor", -math.Ldexp(1, int(floor))))
		v[i] = series[i]
	}
}

// Power is (Gamma × dot + Coef0)^Degree, for an inner product. The zero value is no factor.
//
// With Unit, the base is a cosine instead. The inner product is then with the parameter lifted, which is
// (x, √(Coef0/Gamma)) at unit length, and stretch has the inverse length of each landmark so extended.
type Power struct {
	Degree       int
	Gamma, Coef0 float64
	Unit         bool
}

func (p Power) exists() bool { return p.Degree != 0 }

func (p Power) constant() float64 { return math.Sqrt(p.Coef0) / math.Sqrt(p.Gamma) }

// formula is for a lifted whose last entry has the given index.
func (p Power) formula(last int) string {
	base := scaled(p.Gamma, "dot") + when(p.Coef0 != 0, fmt.Sprintf(" + %.6g", p.Coef0))
	if p.Unit {
		base = fmt.Sprintf("stretch[j] × (dot + %.6g × lifted[%d])", p.constant(), last)
	}
	return fmt.Sprintf("(%s)^%d", base, p.Degree)
}

// apply replaces each inner product by the factor.
func (p Power) apply(e emitter, v []machine.Vector, last int) {
	if p.Unit {
		constant := named(e, e.Mul(e.Broadcast(e.at(param.Lifted, last)), e.splat("constant", p.constant())), "constant")
		for i, dot := range v {
			v[i] = e.Mul(e.Add(dot, constant), e.at(param.Stretch, i*e.Lanes))
		}
	} else {
		e.multiplyAll(v, "gamma", p.Gamma)
		for i := 0; i < len(v) && p.Coef0 != 0; i++ {
			v[i] = e.Add(v[i], e.splat("coef0", p.Coef0))
		}
	}
	bases := slices.Clone(v)
	for bit := bits.Len(uint(p.Degree)) - 2; bit >= 0; bit-- {
		for i, base := range bases {
			if v[i] = e.Mul(v[i], v[i]); p.Degree>>bit&1 == 1 {
				v[i] = e.Mul(v[i], base)
			}
		}
	}
}

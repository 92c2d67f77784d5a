package emit

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/plan"
)

func (e emitter) function(f plan.Function) {
	e.sweep(f.Len, e.Lanes, each(e.Lanes, "dst", "src", "stretch", "shift"), func(n int) {
		t := e.load("src", 0)
		if f.Stretch {
			t = e.Mul(t, e.at("stretch", 0))
		}
		if f.Shift {
			t = e.Add(t, e.at("shift", 0))
		}
		switch f.Kind {
		case plan.Sign: // t − t is 0, or NaN
			e.storeFirst(n, e.Add(e.Sign(t, f.Scale), e.Sub(t, t)), "dst", 0)
		case plan.Exp:
			e.storeFirst(n, e.exp2(t, f.Scale), "dst", 0)
		default:
			// The nearest whole number of turns comes off exactly. The rest folds
			// into a quarter turn either side of 0, where the sine has the same value.
			r, quarter := e.Sub(t, e.Round(t)), e.splat(0.25)
			e.storeFirst(n, e.sine(e.Sub(e.Abs(r), quarter), -f.Scale), "dst", 0)
			if f.Kind == plan.SinCos {
				folded := e.Abs(e.Sub(e.Abs(e.Sub(r, quarter)), e.splat(0.5)))
				e.storeFirst(n, e.sine(e.Sub(folded, quarter), f.Scale), "dst", f.Gap)
			}
		}
	})
}

// sine returns scale × sin 2πr for |r| ≤ 1/4, within a rounding.
func (e emitter) sine(r Value, scale float64) Value {
	terms := sineTerms(map[plan.Type]int{plan.Float32: 5, plan.Float64: 8}[e.Float])
	for k := range terms {
		terms[k] *= scale
	}
	return e.Mul(e.horner(terms, e.Mul(r, r)), r)
}

// sineTerms returns the factors of r, r³, … in a nearly best polynomial. It takes a long
// Taylor series, and cancels each surplus term with a Chebyshev polynomial in 4r,
// which is the smallest that can.
func sineTerms(count int) []float64 {
	terms := make([]float64, 14)
	terms[0] = 2 * math.Pi
	for k := 1; k < len(terms); k++ {
		terms[k] = terms[k-1] * (-4 * math.Pi * math.Pi) / float64(2*k*(2*k+1))
	}
	for last := len(terms) - 1; last >= count; last-- {
		chebyshev, n := terms[last], 2*last+1
		for k := last - 1; k >= 0; k-- {
			j := 2*k + 1
			chebyshev = chebyshev * float64((j+1)*(j+2)) / float64(16*(j*j-n*n))
			terms[k] -= chebyshev
		}
	}
	return terms[:count]
}

// exp2 returns scale × 2^t, as a series for the fraction of t and a change of exponent.
func (e emitter) exp2(t Value, scale float64) Value {
	count, limit := 8, 252.0 // Half the limit is still an exponent of a normal number.
	if e.Float == plan.Float64 {
		count, limit = 14, 2044
	}
	terms := make([]float64, count)
	terms[0] = scale
	for k := 1; k < count; k++ {
		terms[k] = terms[k-1] * math.Ln2 / float64(k)
	}
	t = e.Clamp(t, limit)
	whole := e.Round(t)
	return e.Ldexp(e.horner(terms, e.Sub(t, whole)), whole)
}

func (e emitter) horner(coefficients []float64, x Value) Value {
	sum := e.Load(e.Lanes, e.splat(coefficients[len(coefficients)-1]))
	for k := len(coefficients) - 2; k >= 0; k-- {
		sum = e.HornerTo(sum, x, e.splat(coefficients[k]))
	}
	return sum
}

func (e emitter) pack(p plan.Pack) {
	e.loop(p.Words, Strides{"dst": 1, "src": 64}, func() {
		e.StorePositive("src", e.at("dst", 0))
	})
}

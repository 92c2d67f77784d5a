package stage

import (
	"math"

	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// Kind is an elementwise function.
type Kind int

// The functions. Angles are in turns and exponents in base 2, which makes the
// reduction of an argument exact however large it is.
const (
	Cos    Kind = iota + 1 // cos 2πt
	SinCos                 // cos 2πt, and sin 2πt at Gap after it
	Exp                    // 2^t
	Sign                   // 1 if t > 0, NaN if t is not finite, and else −1
)

func (k Kind) String() string {
	return [...]string{"", "cosine", "cosine and sine", "exponential", "sign"}[k]
}

// Function is the stage that sets dst[j] = Scale × f(src[j] × stretch[j] + shift[j]).
// All but dst are padded to whole vectors.
type Function struct {
	Kind           Kind
	Len, Gap       int
	Scale          float64
	Stretch, Shift bool // there is such a table
	Lanes          int
}

// Name implements [Stage].
func (f Function) Name() string { return [...]string{"", "Cos", "SinCos", "Exp", "Sign"}[f.Kind] }

func (f Function) String() string {
	return fmt.Sprintf("takes the %s of %s", f.Kind, plural(f.Len, "number"))
}

// Params implements [Stage].
func (f Function) Params() []machine.Param {
	n := roundUp(f.Len, f.Lanes)
	params := []machine.Param{{Name: "dst", Len: f.Gap + f.Len, Access: machine.Write}, {Name: "src", Len: n}}
	if f.Stretch {
		params = append(params, machine.Param{Name: "stretch", Len: n})
	}
	if f.Shift {
		params = append(params, machine.Param{Name: "shift", Len: n})
	}
	return params
}

// Pack is the stage that sets bit j of dst if src[j] is positive.
type Pack struct{ Words int }

// Name implements [Stage].
func (Pack) Name() string { return "Pack" }

func (p Pack) String() string { return "packs signs into " + plural(p.Words, "word") }

// Params implements [Stage].
func (p Pack) Params() []machine.Param {
	return []machine.Param{{Name: "dst", Type: machine.Uint64, Len: p.Words, Access: machine.Write}, {Name: "src", Len: 64 * p.Words}}
}

func (e emitter) function(f Function) {
	e.sweep(f.Len, e.Lanes, each(e.Lanes, "dst", "src", "stretch", "shift"), func(n int) {
		t := e.load("src", 0)
		if f.Stretch {
			t = e.Mul(t, e.at("stretch", 0))
		}
		if f.Shift {
			t = e.Add(t, e.at("shift", 0))
		}
		switch f.Kind {
		case Sign: // t − t is 0, or NaN
			e.storeFirst(n, e.Add(e.Sign(t, f.Scale), e.Sub(t, t)), "dst", 0)
		case Exp:
			e.storeFirst(n, e.exp2(t, f.Scale), "dst", 0)
		default:
			// The nearest whole number of turns comes off exactly. The rest folds
			// into a quarter turn either side of 0, where the sine has the same value.
			r, quarter := e.Sub(t, e.Round(t)), e.splat(0.25)
			e.storeFirst(n, e.sine(e.Sub(e.Abs(r), quarter), -f.Scale), "dst", 0)
			if f.Kind == SinCos {
				folded := e.Abs(e.Sub(e.Abs(e.Sub(r, quarter)), e.splat(0.5)))
				e.storeFirst(n, e.sine(e.Sub(folded, quarter), f.Scale), "dst", f.Gap)
			}
		}
	})
}

// sine returns scale × sin 2πr for |r| ≤ 1/4, within a rounding.
func (e emitter) sine(r machine.Value, scale float64) machine.Value {
	terms := sineTerms(map[machine.Type]int{machine.Float32: 5, machine.Float64: 8}[e.Float])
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
func (e emitter) exp2(t machine.Value, scale float64) machine.Value {
	count, limit := 8, 252.0 // Half the limit is still an exponent of a normal number.
	if e.Float == machine.Float64 {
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

func (e emitter) horner(coefficients []float64, x machine.Value) machine.Value {
	sum := e.Load(e.Lanes, e.splat(coefficients[len(coefficients)-1]))
	for k := len(coefficients) - 2; k >= 0; k-- {
		sum = e.HornerTo(sum, x, e.splat(coefficients[k]))
	}
	return sum
}

func (e emitter) pack(p Pack) {
	e.loop(p.Words, machine.Strides{"dst": 1, "src": 64}, func() {
		e.StorePositive("src", e.at("dst", 0))
	})
}

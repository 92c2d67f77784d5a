package stage

import (
	"cmp"
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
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

// kinds defines each function. emit stores the first n lanes of f(t).
var kinds = map[Kind]struct {
	name, words, formula string
	emit                 func(f Function, e emitter, n int, t machine.Vector)
}{
	Cos:    {"Cos", "cosine", "cos 2πt", Function.sinusoids},
	SinCos: {"SinCos", "cosine and sine", "cos 2πt", Function.sinusoids},
	Exp:    {"Exp", "exponential", "2^t", Function.exp2},
	Sign:   {"Sign", "sign", "sign t", Function.sign},
}

func (k Kind) String() string { return kinds[k].words }

// Function is the stage that sets dst[j] = Scale × f(Rate × Inner(src[j]) × stretch[j] + shift[j]).
// All but dst are padded to whole vectors. dst may be src.
type Function struct {
	Kind           Kind
	Inner          Inner
	Len, Gap       int
	Scale          float64
	Rate           float64 // 0 means 1
	Stretch, Shift bool    // there is such a table
	Lanes          int
}

// Name implements [Stage].
func (f Function) Name() string { return cmp.Or(kinds[f.Kind].name, "Function") }

func (f Function) String() string {
	return fmt.Sprintf("takes the %s of %s", f.words(), plural(f.Len, "number"))
}

// words names the function, with its inner one.
func (f Function) words() string {
	return f.Kind.String() + when(f.Inner != 0, " of the "+f.Inner.String())
}

func (f Function) rate() float64 { return cmp.Or(f.Rate, 1) }

// Formula implements [Stage].
func (f Function) Formula() string {
	return lines(f.results("j"), fmt.Sprintf("for j < %d, where t = %s", f.Len, f.argument("src[j]")))
}

// argument writes t in terms of what the function is given.
func (f Function) argument(src string) string {
	return scaled(f.rate(), f.Inner.formula(src)) + when(f.Stretch, " × stretch[j]") + when(f.Shift, " + shift[j]")
}

// results writes what dst gets at an index, in terms of t.
func (f Function) results(index string) string {
	return lines(
		fmt.Sprintf("dst[%s] = %s", index, scaled(f.Scale, kinds[f.Kind].formula)),
		when(f.Kind == SinCos, fmt.Sprintf("dst[%s] = %s", plus(index, f.Gap), scaled(f.Scale, "sin 2πt"))))
}

// Params implements [Stage].
func (f Function) Params() []machine.Param {
	n := roundUp(f.Len, f.Lanes)
	params := []machine.Param{param.Dst.Write(f.Gap + f.Len), param.Src.Read(n)}
	if f.Stretch {
		params = append(params, param.Stretch.Read(n))
	}
	if f.Shift {
		params = append(params, param.Shift.Read(n))
	}
	return params
}

func (f Function) emit(e emitter) { f.apply(e, param.Src) }

// apply emits the function with its arguments in the given parameter.
func (f Function) apply(e emitter, src param.Handle) {
	kind, ok := kinds[f.Kind]
	if !ok {
		refuse("has no function of kind %d", int(f.Kind))
	}
	e.sweep("vector", f.Len, e.Lanes, e.ifDeclared(each(e.Lanes, param.Dst, src, param.Stretch, param.Shift)), func(n int) {
		t := f.Inner.apply(e, named(e, e.load(src, 0), "t"))
		if f.rate() != 1 {
			t = e.Mul(t, e.splat("rate", f.Rate))
		}
		if f.Stretch {
			t = e.Mul(t, e.at(param.Stretch, 0))
		}
		if f.Shift {
			t = e.Add(t, e.at(param.Shift, 0))
		}
		kind.emit(f, e, n, t)
	})
}

func (f Function) sign(e emitter, n int, t machine.Vector) {
	sign := named(e, e.Sign(t, f.Scale), "sign")
	e.Comment("t − t is 0, or NaN if t is not finite.")
	e.storeFirst(n, e.Add(sign, e.Sub(t, t)), param.Dst, 0)
}

// sinusoids takes off the nearest whole number of turns, which is exact. The rest
// folds into a quarter turn either side of 0, where the sine has the same value.
func (f Function) sinusoids(e emitter, n int, t machine.Vector) {
	quarter := e.splat("quarter", 0.25)
	e.Comment("Take off whole turns. Then cos 2πt = −sin 2π(|t| − ¼).")
	t = e.Sub(t, e.Round(t))
	e.storeFirst(n, e.sine("cosTerm", e.Sub(e.Abs(t), quarter), -f.Scale), param.Dst, 0)
	if f.Kind == SinCos {
		e.Comment("sin 2πt = sin 2π(||t − ¼| − ½| − ¼).")
		folded := e.Abs(e.Sub(e.Abs(e.Sub(t, quarter)), e.splat("half", 0.5)))
		e.storeFirst(n, e.sine("sinTerm", e.Sub(folded, quarter), f.Scale), param.Dst, f.Gap)
	}
}

// sine returns scale × sin 2πr for |r| ≤ 1/4, within a rounding. name is that of its constants.
func (e emitter) sine(name string, r machine.Vector, scale float64) machine.Vector {
	count := 5
	if e.Float == machine.Float64 {
		count = 8
	}
	terms := sineTerms(count)
	for k := range terms {
		terms[k] *= scale
	}
	r = named(e, r, "angle")
	return e.Mul(e.horner(name, terms, named(e, e.Mul(r, r), "square")), r)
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

func (f Function) exp2(e emitter, n int, t machine.Vector) {
	limit := 252.0 // Half the limit is still an exponent of a normal number.
	if e.Float == machine.Float64 {
		limit = 2044
	}
	e.Comment("The fraction of t goes through a series, and its whole part into the exponent.")
	t = e.Clamp(t, -limit, limit)
	whole := named(e, e.Round(t), "whole")
	series := e.horner("expTerm", e.exp2Terms(f.Scale), named(e, e.Sub(t, whole), "fraction"))
	e.storeFirst(n, e.Ldexp(series, whole), param.Dst, 0)
}

// exp2Terms returns the factors of 1, t, t², … in scale × 2^t, for |t| ≤ 1/2.
func (e emitter) exp2Terms(scale float64) []float64 {
	terms := make([]float64, 8)
	if e.Float == machine.Float64 {
		terms = make([]float64, 14)
	}
	terms[0] = scale
	for k := 1; k < len(terms); k++ {
		terms[k] = terms[k-1] * math.Ln2 / float64(k)
	}
	return terms
}

// horner returns Σ terms[k] x^k. name is that of its constants.
func (e emitter) horner(name string, terms []float64, x machine.Vector) machine.Vector {
	term := func(k int) machine.Constant { return e.splat(fmt.Sprint(name, k), terms[k]) }
	sum := named(e, e.Hold(term(len(terms)-1)), "series")
	for k := len(terms) - 2; k >= 0; k-- {
		e.HornerTo(sum, x, term(k))
	}
	return sum
}

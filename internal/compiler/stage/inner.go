package stage

import (
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// Inner is what a [Function] does first, to a number that should not be negative, such as
// a squared distance. One that rounding has made negative counts as 0, and NaN passes on.
type Inner int

// The inner functions. The zero Inner changes nothing.
const (
	Root Inner = iota + 1 // √t
	Log                   // log₂(1 + t), within a few roundings however small or large t is
)

// inners defines each inner function. Its formula has a verb for the argument.
var inners = map[Inner]struct {
	words, formula string
	emit           func(e emitter, t machine.Vector) machine.Vector
}{
	Root: {"root", "√(%s)", emitter.Sqrt},
	Log:  {"logarithm", "log₂(1 + %s)", emitter.logOfOnePlus},
}

func (i Inner) String() string { return inners[i].words }

// formula writes the function of an argument.
func (i Inner) formula(argument string) string {
	if i == 0 {
		return argument
	}
	return fmt.Sprintf(inners[i].formula, argument)
}

func (i Inner) apply(e emitter, t machine.Vector) machine.Vector {
	if i == 0 {
		return t
	}
	inner, ok := inners[i]
	if !ok {
		refuse("has no inner function of kind %d", int(i))
	}
	return named(e, inner.emit(e, e.AtLeast(t, 0)), inner.words)
}

// logOfOnePlus writes 1 + t as 2^whole × (1 + rest), with 1 + rest between √½ and √2. It finds
// the rest from t and not from the rounded 1 + t, so that a tiny t keeps all its digits.
func (e emitter) logOfOnePlus(t machine.Vector) machine.Vector {
	count, largest := 5, float64(math.MaxFloat32)
	if e.Float == machine.Float64 {
		count, largest = 10, math.MaxFloat64
	}
	terms := make([]float64, count)
	for k := range terms {
		terms[k] = 2 / math.Ln2 / float64(2*k+1)
	}
	one := e.splat("one", 1)
	e.Comment("1 + t = 2^whole × (1 + rest), and log(1 + rest) = 2 atanh(rest / (rest + 2)).")
	finite := named(e, e.Clamp(t, 0, largest), "finite")
	whole := named(e, e.Add(e.Exponent(e.Mul(e.Add(finite, one), e.splat("rootOfHalf", math.Sqrt2/2))), one), "whole")
	shrink := named(e, e.Ldexp(e.Hold(one), e.Sub(e.Zero(), whole)), "shrink")
	rest := named(e, e.MulAddTo(e.Sub(shrink, one), finite, shrink), "rest")
	ratio := named(e, e.Div(rest, e.Add(rest, e.splat("two", 2))), "ratio")
	series := e.horner("logTerm", terms, named(e, e.Mul(ratio, ratio), "square"))
	e.Comment("t − finite is 0, unless t is infinite.")
	return e.MulAddTo(e.Add(whole, e.Sub(t, finite)), series, ratio)
}

package lower

import (
	"math/bits"

	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Squaring sketches x once, squares the result over and over, and multiplies the
// powers that the bits of the degree name. One join does all of that.
func (b node) Squaring(s sketch.Squaring) sinks {
	result := b.results(b.dst, 2)
	power, product := result(plan.At(0)), result(plan.At(1))
	left := bits.Len(uint(s.Degree)) + bits.OnesCount(uint(s.Degree)) - 1 // sketches still to come
	// into returns the place of the next sketch: v, or dst for the last of all.
	into := func(v vector) vector {
		left--
		if left == 0 {
			return b.dst
		}
		return v
	}
	var tables plan.SharedTables
	join := func(to, u, v vector) {
		b.Sharing(&tables, func() { b.part(label("join"), into(to), s.Join, inner(u), inner(v)) })
	}

	b.Phase("The power 1.")
	b.part(label("leaf"), into(power), s.Leaf, b.xs[0])
	for exponent := 1; left > 0; exponent *= 2 {
		switch lower := s.Degree % exponent; {
		case s.Degree&exponent == 0:
		case lower == 0:
			b.Phase("Start the product with the power %d.", plan.At(exponent))
			b.assign(product, power)
		default:
			b.Phase("Multiply the product by the power %d.", plan.At(exponent))
			join(product, product, power)
		}
		if 2*exponent <= s.Degree {
			b.Phase("Square, for the power %d.", plan.At(2*exponent))
			join(power, power, power)
		}
	}
	return nil
}

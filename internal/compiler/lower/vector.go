package lower

import (
	"math/bits"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
)

// A vector is len real or complex numbers in an array.
type vector struct {
	plan.Ref
	len     int
	complex bool
	// gap is the distance from a real part to its imaginary part, or 0 if the parts alternate.
	gap int
}

// im returns where the imaginary parts start, if the parts lie apart.
func (v vector) im() plan.Ref { return v.Imaginary(v.gap) }

// moved returns the vector that lies so many floats further on.
func (v vector) moved(floats plan.Index) vector {
	v.Ref = v.Add(floats)
	return v
}

// from returns where number i starts.
func (v vector) from(i plan.Index) plan.Ref {
	if v.complex && v.gap == 0 {
		i = i.Times(2)
	}
	return v.Add(i)
}

// An input is a vector that a sketch takes: one of the row, or the result of another sketch.
type input struct {
	vector
	start int  // in the row
	inner bool // it is such a result, and so it is dense in every program
	// A dense row is scaled where it lies, but the entries of a sparse one only as they are used: by two
	// factors, if those are set. A constant, if it has one, is not among the entries, and ends the vector.
	factors  plan.Ref
	constant bool
}

// inner returns a result as the input of another sketch.
func inner(v vector) input { return input{vector: v, inner: true} }

// scratch returns the named buffer, with room for n floats.
func (b *builder) scratch(name, doc string, n int) plan.Ref { return b.Buffer(b.Float, name, doc, n) }

// scratchVector returns room for n numbers, each part padded to whole vectors.
func (b *builder) scratchVector(name, doc string, n int, complex bool) vector {
	v := vector{len: n, complex: complex}
	part := roundUp(n, b.Lanes)
	if complex {
		v.gap = part
	}
	v.Ref = b.scratch(name, doc, twice(part, complex))
	return v
}

// indexType returns the narrowest type that can index n elements.
func indexType(n int) machine.Type {
	if n <= 1<<16 {
		return machine.Uint16
	}
	return machine.Uint32
}

// twice doubles n for complex numbers.
func twice(n int, complex bool) int {
	if complex {
		return 2 * n
	}
	return n
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

func roundUp(a, b int) int { return ceilDiv(a, b) * b }

func powerOfTwo(atLeast int) int { return 1 << bits.Len(uint(atLeast-1)) }

func log2(n int) int { return bits.Len(uint(n)) - 1 }

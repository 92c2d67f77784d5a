package plan

import (
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/spec"
)

// FloatOf returns the element type of a precision.
func FloatOf(p spec.Precision) machine.Type {
	if p == spec.Float64 {
		return machine.Float64
	}
	return machine.Float32
}

// indexType returns the narrowest type that can index n elements.
func indexType(n int) machine.Type {
	if n <= 1<<16 {
		return machine.Uint16
	}
	return machine.Uint32
}

// tableName keeps tables of wide and of narrow indices apart.
func tableName(name string, t machine.Type) string {
	if t == machine.Uint32 {
		return name + "32"
	}
	return name
}

// Role says where an array lives.
type Role int

// The roles.
const (
	Argument Role = iota // the caller's: no padding, no alignment
	Table                // the sketcher's: written once, zero where no draw reaches
	Scratch              // one call's: holds garbage until written
)

// Array is a named run of memory.
type Array struct {
	Name, Doc string
	Role      Role
	Type      machine.Type
	Len       int
}

// Padded returns the length of the array as declared: whole cache lines, which
// keeps its neighbours aligned.
func (a *Array) Padded() int {
	if a.Role == Argument {
		return a.Len
	}
	return roundUp(a.Len, 64/a.Type.Size())
}

// Bytes returns the total size of arrays.
func Bytes(arrays []*Array) int64 {
	var total int64
	for _, a := range arrays {
		total += int64(a.Padded()) * int64(a.Type.Size())
	}
	return total
}

// Ref points at an element of an array.
type Ref struct {
	Array *Array
	At    Index
}

func (r Ref) plus(n int) Ref { return Ref{r.Array, r.At.plus(n)} }

func (r Ref) add(i Index) Ref { return Ref{r.Array, r.At.add(i)} }

// Index is a constant plus multiples of the counters of the enclosing loops.
type Index struct {
	Const int
	Terms []Term
}

// Term is counter × Stride, modulo Wrap unless that is 0.
type Term struct {
	Depth        int // of the counter's loop; the outermost is 0
	Stride, Wrap int
	count        int
}

func constant(n int) Index { return Index{Const: n} }

// IsZero reports whether the index is always 0.
func (i Index) IsZero() bool { return i.Const == 0 && len(i.Terms) == 0 }

func (i Index) plus(n int) Index { return Index{i.Const + n, i.Terms} }

func (i Index) add(j Index) Index { return Index{i.Const + j.Const, slices.Concat(i.Terms, j.Terms)} }

func (i Index) times(n int) Index {
	product := Index{i.Const * n, slices.Clone(i.Terms)}
	for k := range product.Terms {
		product.Terms[k].Stride *= n
		product.Terms[k].Wrap *= n
	}
	if n == 0 {
		product.Terms = nil
	}
	return product
}

// half halves an index whose constant and strides are even.
func (i Index) half() Index {
	half := Index{i.Const / 2, slices.Clone(i.Terms)}
	for k := range half.Terms {
		half.Terms[k].Stride /= 2
	}
	return half
}

// mod reduces an index that is a constant or a single term.
func (i Index) mod(n int) Index {
	switch _, hi := i.bounds(); {
	case hi < n:
		return i
	case len(i.Terms) == 0:
		return constant(i.Const % n)
	case len(i.Terms) > 1 || i.Const != 0:
		panic("plan: the remainder of a sum is not an Index")
	case i.Terms[0].Stride%n == 0:
		return constant(0)
	}
	t := i.Terms[0]
	t.Wrap = n
	return Index{Terms: []Term{t}}
}

// bounds returns the least and the greatest value that the index takes.
func (i Index) bounds() (lo, hi int) {
	lo, hi = i.Const, i.Const
	for _, t := range i.Terms {
		last := (t.count - 1) * t.Stride
		if t.Wrap != 0 {
			last = min(last, t.Wrap-t.Stride)
		}
		lo, hi = lo+min(last, 0), hi+max(last, 0)
	}
	return lo, hi
}

// A vector is len real or complex numbers in an array.
type vector struct {
	Ref
	len     int
	complex bool
	// gap is the distance from a real part to its imaginary part, or 0 if the
	// parts alternate.
	gap int
}

// im returns where the imaginary parts start, if the parts lie apart.
func (v vector) im() Ref { return v.plus(v.gap) }

// from returns where number i starts.
func (v vector) from(i Index) Ref {
	if v.complex && v.gap == 0 {
		i = i.times(2)
	}
	return v.add(i)
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

func roundUp(a, b int) int { return ceilDiv(a, b) * b }

// twice doubles n for complex numbers.
func twice(n int, complex bool) int {
	if complex {
		return 2 * n
	}
	return n
}

package plan

import "github.com/sketchgen/sketchgen/internal/compiler/machine"

// Role says where an array lives.
type Role int

// The roles.
const (
	Argument Role = iota // the caller's: no padding, no alignment
	Table                // the sketcher's: written once, zero where no draw reaches
	Scratch              // one call's: zero when it is new, and later whatever was left in it
	Deferred             // the package's: see [DeferredTable]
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
	perLine := alignment / a.Type.Size()
	return (a.Len + perLine - 1) / perLine * perLine
}

// alignment is in bytes. It suits the widest vector of any back end.
const alignment = 64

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
	// Im is the part of At that leads from real to imaginary parts, if any. Generated code gives it a name.
	Im int
}

// Start returns a reference to the first element.
func (a *Array) Start() Ref { return Ref{Array: a} }

// Plus moves on by n elements.
func (r Ref) Plus(n int) Ref { return r.Add(At(n)) }

// Add moves on by an index.
func (r Ref) Add(i Index) Ref {
	r.At = r.At.Add(i)
	return r
}

// Imaginary moves from a real part to its imaginary part, which lies gap after it.
func (r Ref) Imaginary(gap int) Ref {
	r.Im = gap
	return r.Plus(gap)
}

// First returns the n elements from r on.
func (r Ref) First(n int) Span { return Span{r, n} }

// Span is a slice of an array.
type Span struct {
	Ref
	Len int
}

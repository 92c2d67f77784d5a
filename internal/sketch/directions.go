package sketch

import "fmt"

// Directions are the random vectors g that [Fourier] and [Signs] project on. Each is
// normal, or stands in for a normal one.
type Directions interface {
	// nativeSparse reports whether a projection pays only for the non-zeros.
	nativeSparse() bool
}

// Matrix is directions that are the rows of an explicit, real matrix.
type Matrix struct{ Law Law }

// Stacks is directions that are the rows of independent matrices HD…HD, for the
// Hadamard matrix H and random signs D.
type Stacks struct {
	Blocks int // how many times HD is applied
}

// A DirectionsVisitor does one job for every kind of directions.
type DirectionsVisitor[T any] interface {
	Matrix(Matrix) T
	Stacks(Stacks) T
}

// VisitDirections calls the method of v for the type of d.
func VisitDirections[T any](d Directions, v DirectionsVisitor[T]) T {
	switch d := d.(type) {
	case Matrix:
		return v.Matrix(d)
	case Stacks:
		return v.Stacks(d)
	}
	panic(fmt.Sprintf("sketch: VisitDirections has no case for %T", d))
}

// newProjections returns the sketch of an angular or a radial kernel.
func newProjections(k Keys, d Directions) Sketch {
	if k.Kernel == angularName {
		return Signs{k.shapeIn(Real), d}
	}
	return newFourier(k, d)
}

func (Matrix) nativeSparse() bool { return true }

func (Stacks) nativeSparse() bool { return false }

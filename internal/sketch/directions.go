package sketch

import "fmt"

// Directions are the random vectors g that [Fourier] and [Signs] project on. Each is
// normal, or stands in for a normal one.
type Directions interface {
	// These are the methods of [Sketch], for the projections of a node with the given shape or kernel.
	nativeSparse() bool
	tableBytes(Shape) int64
	cycles(Shape) float64
	biases(Kernel) []string
	warnings(Kernel) []Warning
	// dimensions returns how many the directions are spread over.
	dimensions(Shape) int
	// adjective says in a description what kind of directions they are.
	adjective() string
}

// Matrix is directions that are the rows of an explicit, real matrix.
type Matrix struct {
	Law  Law
	Unit bool // each is scaled to unit length
}

// Stacks is directions that are the rows of independent matrices HD…HD, for the
// Hadamard matrix H and random signs D.
type Stacks struct {
	Blocks int  // how many times HD is applied
	Unit   bool // each has unit length, and not that of a normal vector
}

// ShortestStack is the least length of a transform that stands in for a random
// rotation. A shorter one has too few directions, and so too much bias.
const ShortestStack = 64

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

// projectionRivals is the Rivals of a method that projects the whole of a row.
func projectionRivals(k Keys, sparse bool) []Rival {
	switch {
	case k.Kernel == angularName, k.Kernel == gaussianName:
		return []Rival{{}}
	case k.Kernel != polynomialName:
		return []Rival{{}, {Scales: Exponential}}
	case sparse && k.InputDim() > 1<<17: // Such a row gains nothing from a transform of its whole length.
		return nil
	}
	return []Rival{{Field: ComplexToReal}, {Field: Real}}
}

func (Matrix) dimensions(s Shape) int    { return s.InputDim() }
func (Matrix) nativeSparse() bool        { return true }
func (Matrix) tableBytes(s Shape) int64  { return s.matrixBytes(Polynomial{Degree: 1}, Real) }
func (Matrix) cycles(s Shape) float64    { return s.matrixCycles(1) }
func (Matrix) biases(Kernel) []string    { return nil }
func (Matrix) warnings(Kernel) []Warning { return nil }
func (d Matrix) adjective() string       { return d.Law.rows() }

func (Stacks) dimensions(s Shape) int   { return max(ShortestStack, int(powerOfTwo(s.InputDim()))) }
func (Stacks) nativeSparse() bool       { return false }
func (d Stacks) cycles(s Shape) float64 { return s.passCycles(d.Blocks) }
func (Stacks) adjective() string        { return "structured (Hadamard)" }

// tableBytes allows signs for each block, and a length, a phase and a weight for each direction.
func (d Stacks) tableBytes(s Shape) int64 {
	m := int64(s.Products())
	return ((m+powerOfTwo(s.InputDim()))*int64(d.Blocks) + 3*m) * s.floatBytes()
}

func (d Stacks) biases(k Kernel) []string {
	if d.tooFewFor(k) {
		return []string{"Hadamard blocks only approximate a random rotation, and so few do so badly"}
	}
	return []string{"Hadamard blocks only approximate a random rotation, though closely"}
}

func (d Stacks) warnings(k Kernel) []Warning {
	return warn("blocks", when(d.tooFewFor(k), fmt.Sprintf(
		"blocks %d is too few to stand for a random rotation, "+
			"so the estimate is biased for inputs with few large entries: use 3.", d.Blocks)))
}

// tooFewFor reports whether the blocks make a poor rotation. For a row with one or two
// large entries, one block misses a Gaussian kernel by 0.9, and two miss the angular one by 0.2.
func (d Stacks) tooFewFor(k Kernel) bool {
	_, angular := k.(Angular)
	return d.Blocks == 1 || d.Blocks == 2 && angular
}

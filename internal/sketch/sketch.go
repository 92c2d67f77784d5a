// Package sketch defines each method, and the typed tree that a spec is lowered to.
//
// A node of the tree is one way to make features, with the simpler sketches that it
// is made of as its children. It says what is computed and never how: the generator
// and the reference each walk the tree with a [Visitor], and share nothing else.
// A tree has no seed, and so stands for the sketchers of all seeds.
//
// Each method has a file, with its [Definition] and its node. Packages that parse,
// describe or tune a spec ask those, and name no method themselves.
package sketch

// A Sketch is a node of the tree.
type Sketch interface {
	// Dims returns what goes in and what comes out.
	Dims() Shape
	// Kernel returns the function that inner products of the features estimate.
	Kernel() Kernel
	// Head returns what a sketcher makes of the features, if this node is the root.
	Head() Head
	// Parts returns the children, or nil.
	Parts() []Part
	// NativeSparse reports whether a sparse row pays only for its non-zeros.
	NativeSparse() bool
	// TableBytes returns the size of the tables that grow fastest, which the limits of a spec apply to.
	// It leaves out padding and smaller tables, and is at least half of the whole.
	TableBytes() int64
	// Cycles returns about how many the assembly takes for a dense row.
	Cycles() float64
	// Description says in whole sentences how the features are made.
	Description() string
	// Biases returns each reason why the mean of the estimate is not the kernel, or nil if it is.
	Biases() []string
	// Warnings returns the biases that swamp the sketch, and then the inputs for which it fails.
	Warnings(Adviser) []Warning
}

// A hasher may add its inputs to buckets. It can then take the entries of a sparse row at any scale.
type hasher interface{ hashes() bool }

func hashes(s Sketch) bool {
	h, ok := s.(hasher)
	return ok && h.hashes()
}

// A Part is a child of a node, and how many independent draws of it the node has.
type Part struct {
	Sketch
	Count int
}

// Shape is what goes into a sketch and what comes out. Every node has one.
type Shape struct {
	Input     []int // the length of each vector of a row
	Normalize bool  // the vectors of the root's row are scaled to unit length first
	Output    int   // features, which are complex numbers if the field is Complex
	Field     Field
	Precision Precision
}

// Dims returns s, for the nodes that embed it.
func (s Shape) Dims() Shape { return s }

// InputDim returns the length of a row.
func (s Shape) InputDim() int {
	total := 0
	for _, n := range s.Input {
		total += n
	}
	return total
}

// Products returns how many numbers the sketch computes, real or complex.
func (s Shape) Products() int {
	if s.Field == ComplexToReal {
		return s.Output / 2
	}
	return s.Output
}

// MaxDense is the length of the longest row that can be given with its zeros.
const MaxDense = 1 << 24

// SparseOnly reports whether a row is too long to be given with its zeros.
func (s Shape) SparseOnly() bool { return s.InputDim() > MaxDense }

// Field is the kind of number that a sketch computes, and how those become features.
type Field string

// The fields.
const (
	Real          Field = "real"
	ComplexToReal Field = "ctr" // all real parts, then all imaginary parts
	Complex       Field = "complex"
)

// IsComplex reports whether the sketch computes complex numbers.
func (f Field) IsComplex() bool { return f == ComplexToReal || f == Complex }

// Precision is the floating-point type of inputs and features.
type Precision string

// The precisions.
const (
	Float32 Precision = "float32"
	Float64 Precision = "float64"
)

// Law is the distribution of random weights.
type Law string

// The laws of independent weights.
const (
	Rademacher Law = "rademacher" // ±1, or (±1 ± i)/√2 in a complex field
	Circle     Law = "circle"     // a uniform phase
	Normal     Law = "gaussian"
)

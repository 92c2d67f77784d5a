package sketch

// Keys are those of a spec that decide its features. Each field is the key of the
// same name, and is zero if the spec has no use for it. Only definitions read them:
// all else works on the tree.
type Keys struct {
	Shape
	Seed uint64 // that of the spec itself, which may decide the tree

	Kernel                KernelName
	Degree                int
	Gamma, Coef0          float64
	Epsilon, Sigma, Alpha float64
	Order                 int
	Coefficients          []float64

	Sklearn       bool // compat: sklearn
	Method, Base  Method
	Law           Law
	Sampling      Sampling
	Hash          Hash
	Domain        Domain
	Blocks        int
	ComplexBlocks ComplexBlocks
	Features      Features
	Craft         int

	Scales      Scales
	Chosen      [][]float64 // the file that scales names
	Eta, Cap    float64
	Draws       int
	Modulation  *Keys
	Split, Unit bool

	Tail   Tail
	Terms  int
	Shares []float64

	Bits   int
	Axes   *Axes // the file that axes names
	Metric Metric
	Center []float64 // the file that center names
	Index  Index

	Landmarks [][]float64 // the file that landmarks names
	Spectrum  [][]float64 // the file that spectrum names
}

// Build lowers resolved keys to their tree.
func (k Keys) Build() Sketch {
	switch {
	case k.Modulation != nil && !k.Method.Definition().Takes("landmarks"):
		return newModulated(k)
	case k.Craft > 0:
		return newCraft(k)
	}
	return k.Method.Definition().Build(k)
}

// shapeIn returns the shape of k, for features in the given field.
func (k Keys) shapeIn(field Field) Shape {
	shape := k.Shape
	shape.Field = field
	return shape
}

// power returns the keys of a part that sketches (x·y)^degree, with all others at their defaults.
func (k Keys) power(method Method, field Field, input []int, degree, output int) Keys {
	part := Keys{
		Shape: Shape{Input: input, Output: output, Field: field, Precision: k.Precision},
		Seed:  k.Seed, Kernel: polynomialName, Degree: degree, Gamma: 1, Method: method,
	}
	asBase := method.Definition().AsBase
	if asBase != nil {
		asBase(&part)
	}
	return part
}

package sketch

import "fmt"

// This is the one file that lists every method.

// methods is in the order of messages and of the schema.
var methods []Definition

func init() { // Composed methods look their parts up in the list, so it cannot be an initialiser.
	methods = []Definition{exact, anchors, given, srht, shared, tensorSketch, countSketch, dense, orthogonal, tree, squaring, series, rotation, nystrom, spherical}
}

// The methods that defaults choose, and that messages recommend.
const (
	ForPolynomials = srhtName         // and for the parts of composed methods; it keeps no matrix
	ForLongRows    = sharedName       // that are dense
	ForSparseRows  = tensorSketchName // and for scikit-learn's polynomial features
	ForHighDegrees = treeName
	ForAnyWeights  = denseName // its weights may be normal, or come from a file
	ForCodes       = rotationName
	ForLandmarks   = nystromName
	ForSpectra     = sphericalName
	ForExactness   = exactName // of a modulation, and of the lowest terms of an expansion
)

// A Visitor does one job for every type of node. One that leaves a type out does not compile.
type Visitor[T any] interface {
	ProductSRHT(ProductSRHT) T
	SharedProduct(SharedProduct) T
	TensorSketch(TensorSketch) T
	DenseProduct(DenseProduct) T
	Anchors(Anchors) T
	Monomials(Monomials) T
	Tree(Tree) T
	Squaring(Squaring) T
	Craft(Craft) T
	Series(Series) T
	Modulated(Modulated) T
	Fourier(Fourier) T
	Signs(Signs) T
	Rotation(Rotation) T
	Nystrom(Nystrom) T
	Spherical(Spherical) T
}

// Visit calls the method of v for the type of s.
func Visit[T any](s Sketch, v Visitor[T]) T {
	switch s := s.(type) {
	case ProductSRHT:
		return v.ProductSRHT(s)
	case SharedProduct:
		return v.SharedProduct(s)
	case TensorSketch:
		return v.TensorSketch(s)
	case DenseProduct:
		return v.DenseProduct(s)
	case Anchors:
		return v.Anchors(s)
	case Monomials:
		return v.Monomials(s)
	case Tree:
		return v.Tree(s)
	case Squaring:
		return v.Squaring(s)
	case Craft:
		return v.Craft(s)
	case Series:
		return v.Series(s)
	case Modulated:
		return v.Modulated(s)
	case Fourier:
		return v.Fourier(s)
	case Signs:
		return v.Signs(s)
	case Rotation:
		return v.Rotation(s)
	case Nystrom:
		return v.Nystrom(s)
	case Spherical:
		return v.Spherical(s)
	}
	panic(fmt.Sprintf("sketch: Visit has no case for %T", s))
}

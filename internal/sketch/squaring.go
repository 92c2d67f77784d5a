package sketch

// Squaring sketches x once, squares the result over and over, and multiplies the
// powers that the bits of the degree name. One draw of Join does all of that.
type Squaring struct {
	Shape
	Polynomial
	Leaf Sketch // of degree 1
	Join Sketch // of two results
}

const squaringName Method = "squaring"

var squaring = Definition{
	Name: squaringName,
	Build: func(k Keys) Sketch {
		return Squaring{k.Shape, k.polynomial(), k.Leaf(0).Build(), k.Join().Build()}
	},
}

// Parts implements [Sketch].
func (s Squaring) Parts() []Part { return []Part{{s.Leaf, 1}, {s.Join, 1}} }

// NativeSparse implements [Sketch].
func (Squaring) NativeSparse() bool { return false }

package sketch

// Anchors is (Wx ⊙ Wx)/√(3M), for one normal matrix W. Its features are positive, and
// are a biased sketch of a polynomial of degree 2.
type Anchors struct {
	Shape
	Polynomial
}

var anchors = Definition{
	Name:  "anchors",
	Build: func(k Keys) Sketch { return Anchors{k.shapeIn(Real), k.polynomial()} },
}

// Parts implements [Sketch].
func (Anchors) Parts() []Part { return nil }

// NativeSparse implements [Sketch].
func (Anchors) NativeSparse() bool { return false }

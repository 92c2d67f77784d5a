package sketch

// A Head is what a sketcher makes of the features of its tree, beyond storing them. It is one of the types of this file.
type Head interface{ isHead() }

// Linear is the head that multiplies the features by weights.
type Linear struct{}

// Folded is the head for whitened kernel values. Its weights have taken over the whitening, so it multiplies the values themselves.
type Folded struct{ Tree Whitened }

// Codes is the head that rounds the features to a code. Like any features, they can also be multiplied by weights.
type Codes struct {
	Tree Rotated
	*Code
}

func (Linear) isHead() {}
func (Folded) isHead() {}
func (Codes) isHead()  {}

// Head implements [Sketch], for every node that has no other.
func (Shape) Head() Head { return Linear{} }

// VisitHead calls the function for the type of a head. A new type gets a parameter here, which breaks the build until every caller handles it.
func VisitHead[T any](h Head, linear func(Linear) T, folded func(Folded) T, codes func(Codes) T) T {
	switch h := h.(type) {
	case Linear:
		return linear(h)
	case Folded:
		return folded(h)
	case Codes:
		return codes(h)
	}
	panic("sketch: a tree has no head")
}

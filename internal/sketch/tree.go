package sketch

// Tree sketches each factor by itself, and joins the results in pairs, level by level.
// Its parts are Complex if it computes complex numbers, and have as many as it does.
type Tree struct {
	Shape
	Polynomial
	Leaves []Sketch // of degree 1, one for each vector of a row
	Join   Sketch   // of two results
}

const treeName Method = "tree"

var tree = Definition{
	Name: treeName,
	Build: func(k Keys) Sketch {
		s := Tree{Shape: k.Shape, Polynomial: k.polynomial(), Join: k.Join().Build()}
		for i := range k.Input {
			s.Leaves = append(s.Leaves, k.Leaf(i).Build())
		}
		return s
	},
}

// Leaf returns the keys of the degree-1 sketch of vector i.
func (k Keys) Leaf(i int) Keys {
	leaf := k.node([]int{k.Input[i]})
	leaf.Gamma, leaf.Coef0, leaf.Normalize = k.Gamma, k.Coef0, k.Normalize
	if k.Base == tensorSketchName {
		leaf.Hash = k.Hash
	}
	return leaf
}

// Join returns the keys of the sketch that joins two results.
func (k Keys) Join() Keys {
	join := k.node([]int{k.Products(), k.Products()})
	if k.Method == squaringName {
		join.Sampling = Replace
	}
	return join
}

func (k Keys) node(input []int) Keys {
	method, field := standardBase, Real
	if k.Method == treeName {
		method = k.Base
	}
	if k.Field.IsComplex() {
		field = Complex
	}
	node := k.power(method, field, input, len(input), k.Products())
	if k.Method == treeName && method == standardBase {
		node.Law, node.Sampling = k.Law, k.Sampling
	}
	return node
}

// Parts implements [Sketch].
func (s Tree) Parts() []Part {
	var parts []Part
	for _, leaf := range s.Leaves {
		parts = append(parts, Part{leaf, s.Degree / len(s.Leaves)})
	}
	return append(parts, Part{s.Join, s.Degree - 1})
}

// NativeSparse implements [Sketch].
func (s Tree) NativeSparse() bool { return s.Leaves[0].NativeSparse() }

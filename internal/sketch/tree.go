package sketch

import (
	"fmt"
	"slices"
)

// Tree sketches each factor by itself, and joins the results in pairs, level by level.
// Its parts are Complex if it computes complex numbers, and have as many as it does.
type Tree struct {
	Shape
	Polynomial
	Leaves []Sketch // of degree 1, one for each vector of a row
	Join   Sketch   // of two results
	Base   Method   // of the leaves and the join
}

const treeName Method = "tree"

// nodeMethods may sketch the leaves and the joins.
var nodeMethods = []Method{ForPolynomials, ForSparseRows}

var tree = Definition{
	Name:      treeName,
	Kernels:   onlyPolynomial,
	Keys:      []string{"base", "law", "sampling", "hash"},
	Field:     ComplexToReal,
	MaxDegree: MaxDegree,
	Joins:     true,
	AsBase:    func(k *Keys) { k.Base, k.Law, k.Sampling = ForPolynomials, Rademacher, Shuffle },
	Conditions: []Condition{{[]string{"base", "method"}, func(k Keys) string {
		return when(!slices.Contains(nodeMethods, k.Base),
			fmt.Sprintf("base %s is no node of a tree: use %s", k.Base, AnyOf(nodeMethods)))
	}}},
	Build: newTree,
	Rivals: func(k Keys, sparse bool) []Rival {
		switch {
		case k.Degree <= 2:
			return nil
		case sparse:
			return []Rival{{Field: ComplexToReal, Base: ForSparseRows, Hash: k.tunedHash()}}
		}
		return []Rival{{Field: ComplexToReal, Base: ForPolynomials}}
	},
}

// UnusedByBase says why a key that is passed on to the parts is of no use to them, or returns "".
func (k Keys) UnusedByBase(key string) string {
	users := Methods(func(d Definition) bool { return slices.Contains(nodeMethods, d.Name) && d.Takes(key) })
	return when(k.Method.Definition().Takes("base") && !slices.Contains(users, k.Base),
		fmt.Sprintf("base %s: remove it, or use base %s", k.Base, AnyOf(users)))
}

func newTree(k Keys) Sketch {
	join := k.join(k.Base)
	join.Law, join.Sampling = k.Law, k.Sampling // A join's input is short, so it always hashes by a table.
	s := Tree{Shape: k.Shape, Polynomial: k.polynomial(), Join: join.Build(), Base: k.Base}
	for i := range k.Input {
		leaf := k.leaf(k.Base, i)
		leaf.Law, leaf.Sampling, leaf.Hash = k.Law, k.Sampling, k.Hash
		s.Leaves = append(s.Leaves, leaf.Build())
	}
	return s
}

// leaf returns the keys of the degree-1 sketch of vector i.
func (k Keys) leaf(method Method, i int) Keys {
	leaf := k.power(method, k.nodeField(), []int{k.Input[i]}, 1, k.Products())
	leaf.Gamma, leaf.Coef0, leaf.Normalize = k.Gamma, k.Coef0, k.Normalize
	return leaf
}

// join returns the keys of the sketch of the product of two results.
func (k Keys) join(method Method) Keys {
	return k.power(method, k.nodeField(), []int{k.Products(), k.Products()}, 2, k.Products())
}

func (k Keys) nodeField() Field {
	if k.Field.IsComplex() {
		return Complex
	}
	return Real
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

func (s Tree) hashes() bool { return hashes(s.Leaves[0]) }

// TableBytes implements [Sketch].
func (s Tree) TableBytes() int64 {
	bytes := tableBytesOfParts(s)
	if s.Base.Definition().Takes("hash") && s.Field.IsComplex() && len(s.Input) == 1 {
		bytes += int64(s.Degree-1) * s.Join.TableBytes() // A join hashes real and imaginary parts.
	}
	return bytes
}

// Cycles implements [Sketch].
func (s Tree) Cycles() float64 { return cyclesOfParts(s) }

// Description implements [Sketch].
func (s Tree) Description() string {
	return fmt.Sprintf("Each factor is sketched by itself, and the results are joined in pairs by %s.", s.Base)
}

// Biases implements [Sketch].
func (s Tree) Biases() []string { return biasesOfParts(s) }

// Warnings implements [Sketch].
func (Tree) Warnings(Adviser) []Warning { return nil }

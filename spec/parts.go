package spec

import "github.com/sketchgen/sketchgen/internal/sketch"

// A composed sketch is made of simpler ones. The methods of this file return
// those of a resolved spec, with its seed; docs/format.md says how each part
// derives a seed of its own.
//
// They are for programs outside this module. The generator and the reference
// work on [Spec.Tree], and a test holds these methods to it.

const standardBase = Method(sketch.ForPolynomials)

// Products returns how many numbers the sketch computes: half the output if each
// gives two features, as with ctr and pair, and otherwise all of it.
func (s Spec) Products() int {
	composed := s.Craft > 0 || s.Modulation != nil || s.Method == SeriesMethod
	if !composed && (s.Field == ComplexToReal || s.Features == Pair) {
		return s.Output / 2
	}
	return s.Output
}

// Leaf returns the degree-1 sketch of input vector i, in a tree or for squaring.
// It is complex if the field is, and has [Spec.Products] numbers.
func (s Spec) Leaf(i int) Spec {
	leaf := s.node([]int{s.Input[i]})
	leaf.Gamma, leaf.Coef0, leaf.Normalize = s.Gamma, s.Coef0, s.Normalize
	if s.Method == Tree {
		leaf.Hash = s.Hash
	}
	return leaf
}

// Join returns the sketch that joins two nodes, in a tree or for squaring.
func (s Spec) Join() Spec {
	join := s.node([]int{s.Products(), s.Products()})
	if s.Method == Squaring {
		join.Sampling = Replace
	}
	return join
}

func (s Spec) node(input []int) Spec {
	method, field := standardBase, Real
	if s.Method == Tree {
		method = s.Base
	}
	if s.Field.IsComplex() {
		field = Complex
	}
	node := s.polynomial(method, field, input, len(input), s.Products())
	if s.Method == Tree {
		node.Law, node.Sampling = s.Law, s.Sampling
	}
	return node
}

// polynomial returns a sketch of (x·y)^degree, with all other keys at their defaults.
func (s Spec) polynomial(method Method, field Field, input []int, degree, output int) Spec {
	p := Spec{
		Input: input, Output: output, Precision: s.Precision, Seed: s.Seed,
		Kernel: Polynomial, Degree: degree, Gamma: 1, Method: method, Field: field,
	}
	asBase := p.definition().AsBase
	if asBase != nil {
		var k sketch.Keys
		asBase(&k)
		p.Base, p.Law, p.Sampling, p.Blocks = Method(k.Base), Law(k.Law), Sampling(k.Sampling), k.Blocks
		p.Hash, p.Domain = Hash(k.Hash), Domain(k.Domain)
	}
	return p
}

// Crafted returns the two sketches of a spec with craft: the wide one, and the
// projection of its features down to the output.
func (s Spec) Crafted() (wide, projection Spec) {
	wide = s
	wide.Output, wide.Craft = s.Craft, 0
	return wide, s.polynomial(standardBase, Real, []int{s.Craft}, 1, s.Output)
}

// Modulated returns the two sketches of a spec with a modulation: the radial one,
// and the polynomial one. With split, that is of the quadratic term alone.
func (s Spec) Modulated() (radial, polynomial Spec) {
	radial, polynomial = s, *s.Modulation
	radial.Input, radial.Output, radial.Draws, radial.Modulation = s.Input[:1], s.Draws, 0, nil
	polynomial.Seed, polynomial.Normalize, polynomial.Split, polynomial.Unit = s.Seed, s.Normalize, false, false
	if s.Modulation.Split {
		polynomial.Coef0 = 0
	}
	return radial, polynomial
}

// Series is how a series kernel is sketched. With r = Scale × ‖x‖, its features
// are those of each term for x at unit length, times
//
//	√Coefficient × r^Power × exp(−Decay r²)
//
// and then zeros up to the output.
type Series struct {
	Terms        []Term
	Scale, Decay float64
	// Truncation is the part of k(x, x) that no term accounts for, at the length
	// of x that the shares were planned for.
	Truncation float64
}

// Term is one degree of a series.
type Term struct {
	// Sketch has the degree and its share of the output. For degrees 0 and 1, the
	// method may be [Exact].
	Sketch      Spec
	Coefficient float64
	Power       int
	Sampled     bool
}

// Series returns the terms of a resolved spec whose method is series. The output
// is shared so that the sum of their predicted variances is least.
func (s Spec) Series() Series {
	node, _ := s.Tree().(sketch.Series)
	series := Series{Scale: node.Scale, Decay: node.Decay, Truncation: node.Truncation}
	for _, term := range node.Terms {
		own := s.polynomial(Method(term.Method), s.Field, s.Input, term.Degree, term.Sketch.Dims().Output)
		if own.Method == s.Base && s.Hash != "" {
			own.Hash = s.Hash
		}
		series.Terms = append(series.Terms, Term{own, term.Coefficient, term.Power, term.Sampled})
	}
	return series
}

// Parts returns the simpler sketches that a composed one is made of, each with
// how many independent draws of it there are. It returns nil for any other.
func (s Spec) Parts() (parts []Spec, counts []int) {
	add := func(count int, specs ...Spec) {
		for _, part := range specs {
			parts, counts = append(parts, part), append(counts, count)
		}
	}
	switch {
	case s.multipliesFeatures():
		radial, polynomial := s.Modulated()
		add(1, radial, polynomial)
	case s.Craft > 0:
		wide, projection := s.Crafted()
		add(1, wide, projection)
	case s.Method == Tree:
		for i := range s.Input {
			add(s.Degree/len(s.Input), s.Leaf(i))
		}
		add(s.Degree-1, s.Join())
	case s.Method == Squaring:
		add(1, s.Leaf(0), s.Join())
	case s.Method == SeriesMethod:
		for _, term := range s.Series().Terms {
			add(1, term.Sketch)
		}
	}
	return parts, counts
}

// NativeSparse reports whether SketchSparse pays only for the non-zeros.
func (s Spec) NativeSparse() bool { return s.Tree().NativeSparse() }

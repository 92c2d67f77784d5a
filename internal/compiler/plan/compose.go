package plan

import (
	"math/bits"
	"slices"

	"github.com/sketchgen/sketchgen/spec"
)

// sketch sets dst to the features of xs. A composed method calls it for its parts.
func (b *builder) sketch(dst vector, xs []input, s spec.Spec) {
	switch {
	case s.Modulation != nil:
		b.modulated(dst, xs[0], s)
	case s.Craft > 0:
		b.craft(dst, xs, s)
	case s.Method == spec.SeriesMethod:
		b.series(dst, xs[0], s)
	case s.Kernel == spec.Angular:
		b.angular(dst.Ref, xs[0], s)
	case s.Kernel.IsRadial():
		b.fourier(dst.Ref, xs[0], s)
	case s.Method == spec.Tree:
		b.tree(dst, xs, s)
	case s.Method == spec.Squaring:
		b.squaring(dst, xs[0], s)
	case s.Method == spec.Exact:
		b.monomials(dst, xs[0], s)
	case s.Method == spec.SRHT:
		b.productSRHT(dst, xs, s)
	case s.Hash != "":
		b.tensorSketch(dst, xs, s)
	case s.Method == spec.Dense, s.Method == spec.Orthogonal, s.Method == spec.Anchors:
		b.denseProduct(dst, xs, s)
	default:
		panic("plan: no builder for the method " + s.Method)
	}
}

// features returns the place of a spec's features, from r on.
func features(r Ref, s spec.Spec) vector {
	v := vector{Ref: r, len: s.Products(), complex: s.Field == spec.Complex}
	if s.Field == spec.ComplexToReal && s.Products() < s.Output {
		v.complex, v.gap = true, v.len
	}
	return v
}

// part is sketch with a seed of its own, which the label derives.
func (b *builder) part(label Label, dst vector, s spec.Spec, xs ...input) {
	outer := b.scope
	b.scope = append(slices.Clone(outer), label)
	b.sketch(dst, xs, s)
	b.scope = outer
}

// inner returns a result as the input of another part.
func inner(v vector) input { return input{vector: v, inner: true} }

// nodes returns room for count results of the size of dst, by their number.
func (b *builder) nodes(dst vector, count int) func(Index) vector {
	first := b.scratchVector("nodes", "the sketches of products of factors", dst.len, dst.complex)
	size := twice(roundUp(dst.len, b.Lanes), dst.complex)
	b.scratch("nodes", "", count*size)
	return func(i Index) vector {
		node := first
		node.Ref = first.add(i.times(size))
		return node
	}
}

// tree sketches each factor by itself, and joins the results in pairs, level by level.
func (b *builder) tree(dst vector, xs []input, s spec.Spec) {
	node, each := b.nodes(dst, s.Degree), s.Degree/len(xs)
	into := func(i Index, count int) vector {
		if count == 1 {
			return dst
		}
		return node(i)
	}
	for k, x := range xs {
		b.loop(each, func(i Index) { b.part(b.label("leaf/%d", i.plus(k)), into(i.plus(k), s.Degree), s.Leaf(k), x) })
	}
	for level, count := 0, s.Degree; count > 1; level, count = level+1, ceilDiv(count, 2) {
		b.loop(count/2, func(i Index) {
			left, right := node(i.times(2)), node(i.times(2).plus(1))
			b.part(b.label("join/%d/%d", constant(level), i), into(i, ceilDiv(count, 2)), s.Join(), inner(left), inner(right))
		})
		if count%2 == 1 {
			b.assign(node(constant(count/2)), node(constant(count-1)))
		}
	}
}

// squaring sketches x once, squares the result over and over, and multiplies the
// powers that the bits of the degree name. One join does all of that.
func (b *builder) squaring(dst vector, x input, s spec.Spec) {
	node, shared := b.nodes(dst, 2), &tape{}
	power, product := node(constant(0)), node(constant(1))
	left := bits.Len(uint(s.Degree)) + bits.OnesCount(uint(s.Degree)) - 1 // sketches still to come
	into := func(v vector) vector {
		if left--; left == 0 {
			return dst
		}
		return v
	}
	join := func(to, u, v vector) {
		b.reusing(shared, func() { b.part(b.label("join"), into(to), s.Join(), inner(u), inner(v)) })
	}
	b.part(b.label("leaf"), into(power), s.Leaf(0), x)
	for rest, started := s.Degree, false; left > 0; rest /= 2 {
		if rest%2 == 1 && started {
			join(product, product, power)
		} else if rest%2 == 1 {
			b.assign(product, power)
			started = true
		}
		if rest > 1 {
			join(power, power, power)
		}
	}
}

// craft sketches to a larger size, and projects that down.
func (b *builder) craft(dst vector, xs []input, s spec.Spec) {
	wide, projection := s.Crafted()
	z := b.scratchVector("wide", "the features before their projection", s.Craft, false)
	b.sketch(features(z.Ref, wide), xs, wide)
	b.part(b.label("craft"), dst, projection, inner(z))
}

package lower

import (
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Tree sketches each factor by itself, and joins the results in pairs, level by level.
func (b node) Tree(s sketch.Tree) sinks {
	result := b.results(b.dst, s.Degree)
	// into returns the place of result i on a level that has count of them.
	into := func(i plan.Index, count int) vector {
		if count == 1 {
			return b.dst
		}
		return result(i)
	}
	for k, x := range b.xs {
		b.Loop(s.Degree/len(b.xs), func(i plan.Index) {
			b.Phase("Leaf %d.", i.Plus(k))
			b.part(label("leaf/%d", i.Plus(k)), into(i.Plus(k), s.Degree), s.Leaves[k], x)
		})
	}
	for level, count := 0, s.Degree; count > 1; level, count = level+1, ceilDiv(count, 2) {
		b.Loop(count/2, func(i plan.Index) {
			left, right := i.Times(2), i.Times(2).Plus(1)
			b.Phase("Level %d: join the results of pair %d.", plan.At(level), i)
			b.part(label("join/%d/%d", plan.At(level), i), into(i, ceilDiv(count, 2)), s.Join, inner(result(left)), inner(result(right)))
		})
		if count%2 == 1 {
			b.Phase("The last result has no partner, and moves up a level.")
			b.assign(result(plan.At(count/2)), result(plan.At(count-1)))
		}
	}
	return nil
}

// results returns room for count vectors like dst, by their number.
func (b *builder) results(dst vector, count int) func(plan.Index) vector {
	first := b.scratchVector("nodes", "the sketches of products of factors", dst.len, dst.complex)
	size := twice(roundUp(dst.len, b.Lanes), dst.complex)
	b.scratch("nodes", "", count*size)
	return func(i plan.Index) vector {
		v := first
		v.Ref = first.Add(i.Times(size))
		return v
	}
}

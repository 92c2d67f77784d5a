package reference

import (
	"slices"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

type tree struct{ sketch.Tree }

func (methods) Tree(s sketch.Tree) method { return tree{s} }

// products sketches each factor by itself, and joins the results in pairs, level by level.
func (s tree) products(b batch, pick []int) result {
	var nodes []result
	for f, x := range b.factors(s.Shape, s.Polynomial) {
		nodes = append(nodes, b.reseed("leaf/%d", f).whole(s.Leaves[f%len(s.Leaves)], x))
	}
	for level := 0; len(nodes) > 1; level++ {
		var next []result
		for pair := range slices.Chunk(nodes, 2) {
			if len(pair) == 2 {
				pair[0] = b.reseed("join/%d/%d", level, len(next)).through(s.Join, pair...)
			}
			next = append(next, pair[0])
		}
		nodes = next
	}
	return nodes[0].at(pick)
}

func (s tree) moments(b batch) Moments {
	return b.pairs(s.Shape, s.Polynomial).moments(0, 0).withoutVariance(s)
}

func (s tree) worstError() float64 { return chainError(s.Parts()) }

func (s tree) effort(q request) effort { return q.ofParts(s.Tree) }

func (s tree) tableEntries(inputs int) float64 { return entriesOfParts(s.Tree, inputs) }

// mostNonzeros is not held down by the joins, which never see a row.
func (tree) mostNonzeros() int { return manyNonzeros }

package lower

import (
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Nystrom sets dst to the kernel's values at the landmarks, times the matrix that whitens them.
// A model needs only the values, so its program never touches that matrix.
func (b node) Nystrom(s sketch.Nystrom) sinks {
	l := b.newLandmarks(s)
	w := b.newWhitening(l)
	values := b.scratch("values", "the kernel's value at each landmark", s.Output)
	l.store(values, b.xs[0])
	b.LinearFrom(values.First(s.Output))
	w.row(b.dst, values)

	w.batch(func(values, row plan.Ref) { l.store(values, l.prepared(row)) })
	for _, sink := range b.wanted {
		if f, ok := sink.(plan.Folded); ok {
			b.Fold(f, "sets result to the products of the kernel's values at the landmarks with each row of weights",
				func(result, weights plan.Ref) { l.weigh(result, weights, f.Targets, l.prepared(b.Input.Start())) })
		}
	}
	return nil
}

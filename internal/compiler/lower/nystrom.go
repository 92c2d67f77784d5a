package lower

import (
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Nystrom sets dst to the kernel's values at the landmarks, times the matrix that whitens them.
func (b node) Nystrom(s sketch.Nystrom) sinks {
	b.whitened(s)
	return nil
}

func (b node) whitened(s sketch.Nystrom) *landmarks {
	l := b.newLandmarks(s)
	w := b.newWhitening(l)
	values := b.scratch("values", "the kernel's value at each landmark", s.Output)
	l.store(values, b.xs[0])
	b.LinearFrom(values.First(s.Output))
	w.row(b.dst, values)

	w.batch(func(values, row plan.Ref) { l.store(values, l.prepared(row)) })
	return l
}

package reference

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

type anchors struct{ sketch.Anchors }

func (methods) Anchors(s sketch.Anchors) method { return anchors{s} }

// normalMatrix is the W of anchors.
var normalMatrix = matrix{sketch.Normal, sketch.Real}

// products returns the picked entries of (Wx ⊙ Wx)/√(3M). The fourth moment of a normal is 3.
func (s anchors) products(b batch, pick []int) result {
	z := filled(len(b.rows), len(pick), 1/math.Sqrt(3*float64(s.Output)))
	for _, x := range b.factors(s.Shape, s.Polynomial) { // one matrix twice
		z.multiply(s.Precision, normalMatrix.draw(b.stream("factor/0/weights"), x.dim), pick, x)
	}
	return z
}

func (s anchors) moments(b batch) Moments {
	p := b.pairs(s.Shape, s.Polynomial)
	m := p.moments(s.variance(p), 1+200/float64(s.Output))
	m.Mean = (1 + 2*m.Kernel) / 3
	return m
}

// variance comes from the eighth moments of two normals with correlation s.
func (s anchors) variance(p pairs) float64 {
	t := p[0].s * p[0].s
	return (8 + 68*t + 20*t*t) / 9 / float64(s.Output)
}

func (s anchors) worstError() float64 { return worstOverPairs(s.Shape, s.Polynomial, s.variance) }

func (s anchors) effort(q request) effort {
	return q.eachFactor(s.Shape, s.Polynomial, normalMatrix.effort(q))
}

func (s anchors) tableEntries(inputs int) float64 {
	return 2 * normalMatrix.tableEntries(s.Shape, inputs)
}

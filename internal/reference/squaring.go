package reference

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

type squaring struct{ sketch.Squaring }

func (methods) Squaring(s sketch.Squaring) method { return squaring{s} }

// products squares the leaf over and over, and multiplies the powers that the bits of the degree name.
func (s squaring) products(b batch, pick []int) result {
	join := func(u, v result) result { return b.reseed("join").through(s.Join, u, v) }
	power := b.reseed("leaf").features(s.Leaf)
	var product result
	for rest := s.Degree; rest > 0; rest /= 2 {
		if rest%2 == 1 && product == nil {
			product = power
		} else if rest%2 == 1 {
			product = join(product, power)
		}
		if rest > 1 {
			power = join(power, power)
		}
	}
	return product.at(pick)
}

func (s squaring) moments(b batch) Moments {
	m := b.pairs(s.Shape, s.Polynomial).moments(0, 0).withoutVariance(s)
	if s.Degree > 1 {
		m.Bias = math.Inf(1)
	}
	return m
}

// worstError allows for each squaring doubling the errors before it.
func (s squaring) worstError() float64 {
	p := float64(s.Degree)
	return math.Sqrt(secondMoment(s.Leaf, p*p)*secondMoment(s.Join, (p-1)*(p-1)/3) - 1)
}

func (s squaring) effort(q request) effort {
	runs := []sketch.Part{{Sketch: s.Leaf, Count: 1}, {Sketch: s.Join, Count: 2 * int(log2(float64(s.Degree)))}}
	return q.running(runs).holding(q, 3*float64(s.Products()), s.Shape)
}

func (s squaring) tableEntries(inputs int) float64 { return entriesOfParts(s.Squaring, inputs) }

package reference

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// This file holds what the methods that are made of other sketches share.

// whole returns every number of a part, for the given input of each factor.
func (b batch) whole(s sketch.Sketch, factors ...lifted) result {
	b.given, b.part = factors, true
	return b.allProducts(s)
}

// through applies a sketch to the results of others. It keeps lengths on
// average, and so passes their errors on in proportion.
func (b batch) through(s sketch.Sketch, inputs ...result) result {
	factors := make([]lifted, len(inputs))
	for f, input := range inputs {
		factors[f] = lifted{dim: len(input[0]), columns: Spread(len(input[0]), len(input[0]))}
		for _, row := range input {
			z := signalOf(row)
			factors[f].rows, factors[f].im = append(factors[f].rows, z.re), append(factors[f].im, z.im)
		}
	}
	out := b.whole(s, factors...)
	for r, z := range out {
		exact, inherited := 1.0, 0.0
		for _, input := range inputs {
			size, slack := signalOf(input[r]).norm(), FormatOf(s.Dims().Precision).Smallest
			for _, v := range input[r] {
				slack = math.Hypot(slack, v.slack)
			}
			exact, inherited = exact*size, inherited*(size+slack)+exact*slack
		}
		size := signalOf(z).norm()
		if size > exact {
			inherited *= size / exact
		}
		for j := range z { // Separate roundings add as independent errors do.
			z[j].slack = math.Hypot(z[j].slack, inherited/math.Sqrt(float64(len(z))))
		}
	}
	return out
}

// withoutVariance returns m for a sketch whose variance has no closed form.
func (m Moments) withoutVariance(s method) Moments {
	m.Variance, m.guess = math.NaN(), math.Pow(s.worstError(), 2)
	return m
}

// chainError is [WorstError] for parts that follow or multiply one another, so that
// the second moments of their relative errors multiply.
func chainError(parts []sketch.Part) float64 {
	second := 1.0
	for _, part := range parts {
		second *= secondMoment(part.Sketch, float64(part.Count))
	}
	return math.Sqrt(second - 1)
}

// secondMoment returns that of so many independent estimates multiplied, at the worst.
func secondMoment(s sketch.Sketch, count float64) float64 {
	return math.Pow(1+math.Pow(WorstError(s), 2), count)
}

// entriesOfParts is [TableEntries] for a sketch that has no tables of its own.
func entriesOfParts(s sketch.Sketch, inputs int) float64 {
	output := s.Dims().Output
	total := float64(output)
	for _, part := range s.Parts() {
		total += float64(part.Count) * (TableEntries(part.Sketch, min(part.Dims().InputDim(), inputs+2*output)) + 200)
	}
	return total
}

// ofParts returns the effort of computing each part whole, and of holding all their results.
func (q request) ofParts(s sketch.Sketch) effort {
	var held float64
	for _, part := range s.Parts() {
		held += float64(part.Count) * float64(part.Dims().Products())
	}
	return q.running(s.Parts()).holding(q, held, s.Dims())
}

// running returns the effort of computing each part whole, as often as its count says.
func (q request) running(parts []sketch.Part) (e effort) {
	for _, part := range parts {
		whole := q.of(part.Dims())
		if len(part.Dims().Input) == 2 { // a join
			whole.nonzeros = whole.count
		}
		own := methodOf(part.Sketch).effort(whole)
		e = e.then(part.Count, effort{own.time + 120*float64(q.rows)*float64(whole.count), own.memory})
	}
	return e
}

// holding adds the memory for so many numbers of each row, and for the result.
func (e effort) holding(q request, numbers float64, s sketch.Shape) effort {
	e.memory += float64(q.rows) * (24*numbers + 48*float64(s.Products()))
	return e
}

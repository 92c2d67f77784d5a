package reference

import (
	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// hashing is a CountSketch for each factor of a polynomial.
type hashing struct {
	sketch.Shape
	sketch.Polynomial
	Hash    sketch.Hash
	Sklearn bool
}

// drawSlots returns the slot of each column of each factor.
func (s hashing) drawSlots(b batch, factors []lifted) [][]int32 {
	if s.Sklearn {
		return s.sklearnSlots(b, factors[0])
	}
	count := 2 * s.Products()
	if s.Field.IsComplex() {
		count *= 2
	}
	slots := make([][]int32, len(factors))
	for f, x := range factors {
		if s.Hash == sketch.PolynomialHash {
			slots[f] = b.stream("factor/%d/cubic", f).Hashed(count, x.columns...)
			continue
		}
		table := b.stream("factor/%d/slots", f).Uniform(x.dim, count)
		for _, column := range x.columns {
			slots[f] = append(slots[f], table[column])
		}
	}
	return slots
}

func (s hashing) sklearnSlots(b batch, x lifted) [][]int32 {
	var places []int
	for f := range s.Degree {
		for _, column := range x.columns {
			places = append(places, f*x.dim+column)
		}
	}
	all, slots := draw.SklearnSlotsAt(b.seed, s.Degree*x.dim, s.Products(), places), make([][]int32, s.Degree)
	for f := range slots {
		slots[f] = all[f*len(x.columns):][:len(x.columns)]
	}
	return slots
}

// place returns the bucket of a slot, and its sign: 1, −1, i or −i.
func (s hashing) place(slot int32) (bucket int, sign rounded) {
	signs := int32(4)
	if s.Field == sketch.Real {
		signs = 2
	}
	return int(slot / signs), [...]rounded{{re: 1}, {re: -1}, {im: 1}, {im: -1}}[slot%signs]
}

// countSketch adds each input to its bucket, times its sign.
func (s hashing) countSketch(slots []int32, x []float64) signal {
	a := signal{re: make([]float64, s.Products()), im: make([]float64, s.Products())}
	for i, slot := range slots {
		bucket, sign := s.place(slot)
		if sign.im == 0 {
			a.re[bucket] += sign.re * x[i]
		} else {
			a.im[bucket] += sign.im * x[i]
		}
	}
	return a
}

// kurtosis allows for collisions: with many buckets for few inputs, all the variance comes from the rare seeds that have one.
func (s hashing) kurtosis(p pairs) float64 {
	var others float64 // that the peaks can collide with
	for _, f := range p {
		others += float64(f.live)
	}
	return p.signKurtosis() * (1 + 6*float64(s.Products())/others)
}

// drawing returns the effort of drawing the slots.
func (s hashing) drawing(q request) effort {
	return q.eachFactor(s.Shape, s.Polynomial, func(d, nonzeros float64) effort {
		if s.Hash == sketch.PolynomialHash {
			return effort{50 * nonzeros, 0}
		}
		return effort{20 * d, 4 * d}
	})
}

func (s hashing) tableEntries(inputs int) float64 {
	return float64(s.Degree) * (float64(inputs) + float64(s.Output))
}

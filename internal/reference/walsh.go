package reference

import "math"

// walshSketch multiplies the Hadamard transforms of the CountSketches, which is the domain walsh.
type walshSketch struct{ hashing }

// products returns the picked entries of (HC₀x ⊙ HC₁x ⊙ …)/√M for each row, where C is a CountSketch.
func (s walshSketch) products(b batch, pick []int) result {
	m, factors := s.Products(), b.factors(s.Shape, s.Polynomial)
	z := filled(len(b.rows), len(pick), 1/math.Sqrt(float64(m)))
	for f, slots := range s.drawSlots(b, factors) {
		for r, x := range factors[f].rows {
			// A sketcher may add the inputs of a vector of buckets in one sum.
			slack := Norm(x) * (transformSlack(s.Precision, m) + sumSlack(s.Precision, len(x)/max(1, m/16)))
			for k, entry := range s.transform(slots, x, pick) {
				entry.slack = slack
				z[r][k] = z[r][k].times(entry)
			}
		}
	}
	return z
}

// transform returns the picked entries of HCx: one by one if they are few, and otherwise from the whole transform.
func (s walshSketch) transform(slots []int32, x []float64, pick []int) []rounded {
	entries := make([]rounded, len(pick))
	if s.oneByOne(float64(len(x)), len(pick)) <= s.atOnce() {
		for i, slot := range slots {
			bucket, sign := s.place(slot)
			for k, row := range pick {
				entries[k].re += float64(hadamard(row, bucket) * sign.re * x[i])
				entries[k].im += float64(hadamard(row, bucket) * sign.im * x[i])
			}
		}
		return entries
	}
	buckets := s.countSketch(slots, x)
	re, im := sylvester(buckets.re), sylvester(buckets.im)
	for k, row := range pick {
		entries[k] = rounded{re: re[row], im: im[row]}
	}
	return entries
}

// oneByOne and atOnce return the time of the two ways to transform.
func (walshSketch) oneByOne(nonzeros float64, count int) float64 {
	return 5 * nonzeros * float64(count)
}

func (s walshSketch) atOnce() float64 {
	m := float64(s.Products())
	return m * (4*log2(m) + 30)
}

// variance is exact. Two entries of one factor's transform are uncorrelated, so it is that of independent signs.
func (s walshSketch) variance(p pairs) float64 {
	m := float64(s.Products())
	if s.Field.IsComplex() {
		return max(0, (p.g(pair.a)+p.g(pair.b))/(2*m))
	}
	return max(0, p.g(pair.ab)/m)
}

func (s walshSketch) moments(b batch) Moments {
	p := b.pairs(s.Shape, s.Polynomial)
	return p.moments(s.variance(p), s.kurtosis(p))
}

func (s walshSketch) worstError() float64 { return worstOverPairs(s.Shape, s.Polynomial, s.variance) }

func (s walshSketch) effort(q request) effort {
	transforms := q.eachFactor(s.Shape, s.Polynomial, func(_, nonzeros float64) effort {
		e := effort{s.oneByOne(nonzeros, q.count), 0}
		if e.time > s.atOnce() {
			e = effort{s.atOnce(), 16 * float64(s.Products())}
		}
		return effort{}.then(q.rows, effort{e.time + 60*float64(q.count), e.memory})
	})
	return s.drawing(q).then(1, transforms)
}

func (s walshSketch) trials() [2]Trial {
	d, m := s.InputDim(), s.Products()
	if float64(s.Degree)*s.atOnce() <= 8*trialWork {
		return wholeTrials(s.Shape)
	}
	return [2]Trial{{d, max(8, trialWork/s.Degree/d)}, {3, m}}
}

package reference

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

type tensorSketch struct {
	sketch.TensorSketch
	hashes hashing
}

func (methods) TensorSketch(s sketch.TensorSketch) method {
	hashes := hashing{s.Shape, s.Polynomial, s.Hash, s.Sklearn}
	if s.Domain == sketch.Walsh {
		return walshSketch{hashes}
	}
	return tensorSketch{s, hashes}
}

// products returns the picked entries of C₀x ⊛ C₁x ⊛ …, the circular
// convolution of CountSketches, for each row. It uses no fast transform,
// unless it is a large part of a composed sketch.
func (s tensorSketch) products(b batch, pick []int) result {
	m, factors := s.Products(), b.factors(s.Shape, s.Polynomial)
	slots, all := s.hashes.drawSlots(b, factors), make(result, len(b.rows))
	for r := range all {
		if factors[0].im == nil && fewSpikes(s.Shape, termsOf(factors)) {
			z, slack := s.spikesOf(slots, factors, r)
			all[r] = z.entries(s.Shape, s.Domain, pick, slack/math.Sqrt(float64(m)))
			continue
		}
		var z signal
		var slack float64 // of the whole signal
		for f, x := range factors {
			a, size, before := s.hashes.countSketch(slots[f], x.rows[r]), Norm(x.rows[r]), 1.0
			if x.im != nil {
				turned := s.hashes.countSketch(slots[f], x.im[r])
				floats.Sub(a.re, turned.im)
				floats.Add(a.im, turned.re)
				size = math.Hypot(size, Norm(x.im[r]))
			}
			switch {
			case f == 0:
				z = a
			case b.part && convolvesFast(m, len(x.columns)):
				before, z = z.norm(), z.convolveFast(a)
			default:
				before, z = z.norm(), z.convolve(a)
			}
			slack = s.convolvedSlack(slack, size, a.norm(), before, z.norm())
		}
		all[r] = z.entries(s.Shape, s.Domain, pick, slack/math.Sqrt(float64(m)))
	}
	return all
}

// spikesOf returns C₀x ⊛ C₁x ⊛ … for row r, and the slack of the whole signal.
func (s tensorSketch) spikesOf(slots [][]int32, factors []lifted, r int) (z spikes, slack float64) {
	z = spikes{0: {re: 1}}
	for f, x := range factors {
		a, next := spikes{}, spikes{}
		for k, slot := range slots[f] {
			bucket, sign := s.hashes.place(slot)
			a.add(bucket, sign.by(rounded{re: x.rows[r][k]}))
		}
		buckets := a.buckets()
		for _, i := range z.buckets() {
			for _, j := range buckets {
				next.add((i+j)%s.Products(), z[i].by(a[j]))
			}
		}
		slack = s.convolvedSlack(slack, Norm(x.rows[r]), a.norm(), z.norm(), next.norm())
		z = next
	}
	return z, slack
}

// convolvesFast reports whether the transform is quicker than the definition.
func convolvesFast(buckets, nonzeros int) bool { return min(buckets, nonzeros) > 256 }

// convolvedSlack returns the slack of a signal after one more factor. It takes the
// lengths of the factor's input and of its CountSketch, and of the signal before and after.
func (s tensorSketch) convolvedSlack(slack, input, sketch, before, after float64) float64 {
	// Earlier errors grow as the signal does, and this factor adds its own.
	fresh, growth := input*transformSlack(s.Precision, 2*s.Products()), sketch
	if before > 0 {
		growth = max(growth, after/before)
	}
	return slack*(growth+fresh) + before*fresh
}

// variance is exact. At frequencies k and l, one factor has the second
// moment s² + B [k = l] + A [k = −l]. Real signs have both terms where k = −k.
func (s tensorSketch) variance(p pairs) float64 {
	m, apart := float64(s.Products()), p.g(pair.a)+p.g(pair.b)
	if s.Field.IsComplex() {
		return max(0, apart/(2*m))
	}
	both := float64(2 - s.Products()%2)
	return max(0, (both*p.g(pair.ab)+(m-both)*apart)/(m*m))
}

func (s tensorSketch) moments(b batch) Moments {
	p := b.pairs(s.Shape, s.Polynomial)
	return p.moments(s.variance(p), s.hashes.kurtosis(p))
}

func (s tensorSketch) worstError() float64 { return worstOverPairs(s.Shape, s.Polynomial, s.variance) }

func (s tensorSketch) effort(q request) effort {
	e := s.hashes.drawing(q)
	terms := 1.0 // of the expanded product
	for f := range s.Degree {
		_, nonzeros := q.lifted(s.Input[f%len(s.Input)], s.Polynomial)
		terms = min(terms*nonzeros, mostSpikes+1)
	}
	if !fewSpikes(s.Shape, terms) {
		return e.then(1, s.convolving(q))
	}
	e.time += float64(q.rows) * terms * (200*float64(s.Degree) + 100*float64(q.count))
	return e
}

// convolving returns the effort with all buckets held.
func (s tensorSketch) convolving(q request) effort {
	m, rows := float64(s.Products()), float64(q.rows)
	perBucket := min(float64(q.nonzeros+1), m)
	if s.Field.IsComplex() {
		perBucket *= 4
	}
	e := effort{m * perBucket, 64 * m}
	if q.part && convolvesFast(s.Products(), q.nonzeros) {
		n := float64(nextPowerOfTwo(2 * s.Products()))
		e = effort{n * (150 + 20*log2(n)), 64*m + 100*n}
	}
	e.time = rows * (float64(s.Degree-1)*e.time + 100*float64(s.Degree)*m)
	if s.Domain == sketch.Frequency {
		e.time += rows * m * (150 + 30*float64(q.count))
	}
	return e
}

func (s tensorSketch) tableEntries(inputs int) float64 { return s.hashes.tableEntries(inputs) }

func (s tensorSketch) trials() [2]Trial {
	m := s.Products()
	nonzeros := max(2, trialWork/(s.Degree*m))
	if s.Degree == 1 || m <= nonzeros { // Convolving costs only as much as there are buckets.
		nonzeros = s.InputDim()
	}
	if s.Domain == sketch.Frequency {
		m = max(8, trialWork/2/m)
	}
	return [2]Trial{{nonzeros, m}, {3, m}}
}

func (s tensorSketch) mostNonzeros() int {
	switch {
	case s.Degree == 1:
		return manyNonzeros
	case s.Degree*s.Output <= 1<<23: // Each non-zero takes a pass over the buckets.
		return min(manyNonzeros, (1<<24)/(s.Degree*s.Output))
	}
	most := 1 << (16 / s.Degree) // The product is expanded, to at most mostSpikes terms.
	if s.Coef0 > 0 {
		return max(1, most-1)
	}
	return most
}

// largest implements [spiky].
func (s tensorSketch) largest(b batch, most int) (pick []int) {
	factors := b.factors(s.Shape, s.Polynomial)
	if s.Domain == sketch.Frequency || !fewSpikes(s.Shape, termsOf(factors)) {
		return nil
	}
	slots := s.hashes.drawSlots(b, factors)
	for r := range b.rows {
		z, _ := s.spikesOf(slots, factors, r)
		size := func(j int) float64 { return math.Abs(z[j].re) + math.Abs(z[j].im) }
		buckets := z.buckets()
		slices.SortStableFunc(buckets, func(i, j int) int { return cmp.Compare(size(j), size(i)) })
		pick = append(pick, buckets[:min(len(buckets), max(1, most/len(b.rows)))]...)
	}
	return pick
}

package verify

import (
	"math"

	"github.com/sketchgen/sketchgen/spec"
)

// An effort is about what the reference needs. It is worked out and never measured,
// because it decides the known answers of generated files. For the same reason its
// sums are of whole numbers, which every machine rounds alike.
type effort struct {
	time   float64 // nanoseconds
	memory float64 // bytes, at the peak
}

// The budget of ExpectQuickly.
const quickTime, quickMemory = 6e9, 600 << 20

// then returns the effort of doing another thing afterwards, so many times.
func (e effort) then(times int, next effort) effort {
	return effort{e.time + float64(float64(times)*next.time), max(e.memory, next.memory)}
}

// A request is some products of a sketch, for some rows.
type request struct {
	count, reach int // how many products, and from how many at the start they come
	rows         int
	nonzeros     int  // of each vector, at most
	part         bool // see batch
}

// of returns the request for all of a part.
func (q request) of(part spec.Spec) request {
	q.count, q.reach, q.part = part.Products(), part.Products(), true
	return q
}

// effort includes that of turning the products into expectations.
func (b batch) effort(s spec.Spec, count, reach int) effort {
	q := request{count: count, reach: reach, rows: len(b.rows), part: b.part}
	for _, x := range lift(spec.Spec{Input: s.Input}, b.index, b.rows...) {
		q.nonzeros = max(q.nonzeros, len(x.columns))
	}
	e, results := q.effort(s), float64(count)*float64(q.rows)
	return effort{e.time + 200*results, e.memory + 120*results}
}

func (q request) effort(s spec.Spec) (e effort) {
	parts, counts := s.Parts()
	rows, m := float64(q.rows), float64(s.Products())
	switch {
	case parts == nil:
		return q.simple(s)
	case s.Craft > 0 && s.Modulation == nil:
		one, n := q.of(parts[0]), float64(nextPowerOfTwo(s.Craft))
		one.rows = 1
		wide := one.effort(parts[0])
		wide.memory += 32 * float64(one.count)
		return e.then(q.rows, wide.then(1, effort{n * (2*log2(n) + 40), 24*float64(one.count) + 8*n + 8*m}))
	case s.Method == spec.Squaring:
		counts[1] = 2 * int(log2(float64(s.Degree)))
	}
	var held float64 // numbers of each row
	for i, part := range parts {
		whole := q.of(part)
		if len(part.Input) == 2 { // a join
			whole.nonzeros = part.Products()
		}
		own := whole.effort(part)
		e = e.then(counts[i], effort{own.time + 120*rows*float64(whole.count), own.memory})
		held += float64(counts[i]) * float64(whole.count)
	}
	if s.Method == spec.Squaring {
		held = 3 * m
	}
	e.memory += rows * (24*held + 48*m)
	return e
}

// simple is effort for a sketch that is not made of others.
func (q request) simple(s spec.Spec) (e effort) {
	var terms float64 = 1 // of the expanded product
	for _, n := range s.Input {
		factors, nonzeros := max(1, s.Degree/len(s.Input)), min(n, q.nonzeros)
		if s.Coef0 > 0 {
			n, nonzeros = n+1, nonzeros+1
		}
		e = e.then(factors, q.factor(s, float64(n), float64(nonzeros)))
		for range factors {
			terms = min(terms*float64(nonzeros), mostSpikes+1)
		}
	}
	count, rows, m := float64(q.count), float64(q.rows), float64(s.Products())
	switch {
	case s.Hash != "" && fewSpikes(s, terms):
		e.time += rows * terms * (200*float64(s.Degree) + 100*count)
	case s.Hash != "":
		e = e.then(1, q.convolution(s))
	case s.Scales == spec.QMC || s.Scales == spec.Quadrature:
		steps := 10.0 // of Newton's method, which a large shape keeps from settling
		if s.Alpha > 100 {
			steps = 100
		}
		e.time += count * steps * (400 + 50*math.Ceil(math.Sqrt(s.Alpha)))
	}
	if s.Kernel != spec.Polynomial { // the scales and lengths, the phases, and the cosines
		e.time += 350*float64(q.reach) + 200*count*rows
		e.memory += 24 * float64(q.reach)
	}
	if s.Method == spec.SRHT {
		e.memory += 8 * m
	}
	return e
}

// factor is the effort of projecting one vector of length d.
func (q request) factor(s spec.Spec, d, nonzeros float64) effort {
	count, reach, rows, m := float64(q.count), float64(q.reach), float64(q.rows), float64(s.Products())
	parts, draw := 1.0, 30.0 // of a number, and the time to draw a real one
	if s.Field.IsComplex() {
		parts = 2
	}
	if s.Law == spec.Rademacher || s.Method == spec.SRHT && s.Law != spec.Circle {
		draw = 4
	}
	n := float64(nextPowerOfTwo(int(min(d, 1<<25))))
	transforms := effort{rows * float64(s.Blocks) * n * (3*log2(n) + 20 + parts*draw), (16 + 8*parts) * n}
	projections := 15 * count * rows * parts * nonzeros
	switch {
	case s.Method == spec.Exact:
		return effort{rows * (8*math.Ceil(reach/d) + math.Ceil(10*reach/float64(s.Degree))), 16 * d}
	case s.Hash == spec.PolynomialHash:
		return effort{50 * nonzeros, 0}
	case s.Hash != "":
		return effort{20 * d, 4 * d}
	case s.Compat == spec.Sklearn:
		return effort{20*d*m + 30*d*count + projections, 8 * d * count}
	case s.Method == spec.Orthogonal:
		run := min(reach, d)
		return effort{reach*d*parts*(draw+10+math.Ceil(run*parts*3/4)) + projections, 8 * d * parts * (run*parts + 2)}
	case s.Method != spec.SRHT:
		return effort{reach*d*parts*draw + projections, 16 * d * parts}
	case s.Kernel != spec.Polynomial:
		return effort{}.then(int(min(count, math.Ceil(reach/n))), transforms)
	}
	shuffle := min(200*reach, 30*m+2*n) + 30*count*rows
	if s.Blocks > 1 || q.part && q.count > fewProducts {
		return effort{shuffle + transforms.time, transforms.memory + 4*n}
	}
	return effort{shuffle + d*parts*draw + 3*projections, 8*d*parts + 4*n}
}

// convolution is the effort of a hashing sketch whose buckets are all held.
func (q request) convolution(s spec.Spec) effort {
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
	if s.Domain == spec.Frequency {
		e.time += rows * m * (150 + 30*float64(q.count))
	}
	return e
}

// log2 rounds up, and is exact.
func log2(n float64) float64 {
	_, exponent := math.Frexp(n - 1)
	return float64(exponent)
}

package reference

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/sketch"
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
func (q request) of(part sketch.Shape) request {
	q.count, q.reach, q.part = part.Products(), part.Products(), true
	return q
}

// effort includes that of turning the products into expectations.
func (b batch) effort(s sketch.Sketch, count, reach int) effort {
	q := request{count: count, reach: reach, rows: len(b.rows), part: b.part}
	for _, x := range b.vectors(sketch.Shape{Input: s.Dims().Input}) {
		q.nonzeros = max(q.nonzeros, len(x.columns))
	}
	e, results := methodOf(s).effort(q), float64(count)*float64(q.rows)
	return effort{e.time + 200*results, e.memory + 120*results}
}

// eachFactor adds up the effort of each factor of a polynomial, from the length of its
// input and the non-zeros in that.
func (q request) eachFactor(s sketch.Shape, p sketch.Polynomial, factor func(d, nonzeros float64) effort) (e effort) {
	for _, n := range s.Input {
		d, nonzeros := q.lifted(n, p)
		e = e.then(max(1, p.Degree/len(s.Input)), factor(d, nonzeros))
	}
	return e
}

// lifted returns the length and the non-zeros of a vector of n inputs, with the constant of p.
func (q request) lifted(n int, p sketch.Polynomial) (d, nonzeros float64) {
	d, nonzeros = float64(n), float64(min(n, q.nonzeros))
	if p.Coef0 > 0 {
		return d + 1, nonzeros + 1
	}
	return d, nonzeros
}

// weights are the random numbers of a projection.
type weights struct {
	parts float64 // of each: 1 if it is real, and 2 if it is complex
	draw  float64 // the time to draw a part
}

func weightsOf(law sketch.Law, field sketch.Field) weights {
	w := weights{parts: 1, draw: 30}
	if field.IsComplex() {
		w.parts = 2
	}
	if law == sketch.Rademacher {
		w.draw = 4
	}
	return w
}

// projecting returns the time of one inner product for each product of each row.
func (q request) projecting(w weights, nonzeros float64) float64 {
	return 15 * float64(q.count) * float64(q.rows) * w.parts * nonzeros
}

// transforming returns the effort of so many blocks HD on each row, and their length for d inputs.
func (q request) transforming(w weights, blocks int, d float64) (e effort, n float64) {
	n = float64(nextPowerOfTwo(int(min(d, 1<<25))))
	return effort{float64(q.rows) * float64(blocks) * n * (3*log2(n) + 20 + w.parts*w.draw), (16 + 8*w.parts) * n}, n
}

// TableEntries returns about how many a sketcher draws, if a row has so many inputs.
func TableEntries(s sketch.Sketch, inputs int) float64 { return methodOf(s).tableEntries(inputs) }

// A Trial is as much as the reference can compute quickly.
type Trial struct{ Nonzeros, Products int }

// trialWork is about the multiplications of a trial.
const trialWork = 1 << 23

// Trials returns two that share the work: one with as many inputs as can be, and
// one with as many features.
func Trials(s sketch.Sketch) [2]Trial {
	limited, ok := methodOf(s).(interface{ trials() [2]Trial })
	if ok {
		return limited.trials()
	}
	return wholeTrials(s.Dims())
}

// wholeTrials are for a method whose time goes to drawing its tables, which no smaller trial avoids.
func wholeTrials(s sketch.Shape) [2]Trial {
	return [2]Trial{{s.InputDim(), s.Products()}, {3, s.Products()}}
}

// manyNonzeros are enough to test any sketch.
const manyNonzeros = 2048

// MostNonzeros returns how many of a vector [ExpectQuickly] is likely to afford.
func MostNonzeros(s sketch.Sketch) int {
	limited, ok := methodOf(s).(interface{ mostNonzeros() int })
	if ok {
		return limited.mostNonzeros()
	}
	most := manyNonzeros
	for _, part := range s.Parts() {
		most = min(most, MostNonzeros(part.Sketch))
	}
	return most
}

// log2 rounds up, and is exact.
func log2(n float64) float64 {
	_, exponent := math.Frexp(n - 1)
	return float64(exponent)
}

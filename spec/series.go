package spec

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/draw"
)

// Tail is what a series does about the degrees after its terms.
type Tail string

// The tails.
const (
	Truncate Tail = "truncate"
	Sample   Tail = "sample" // a few later degrees stand in for all
)

// Series is how a series kernel is sketched. With r = Scale × ‖x‖, its features
// are those of each term for x at unit length, times
//
//	√Coefficient × r^Power × exp(−Decay r²)
//
// and then zeros up to the output.
type Series struct {
	Terms        []Term
	Scale, Decay float64
	// Truncation is the part of k(x, x) that no term accounts for, at the length
	// of x that the shares were planned for.
	Truncation float64
}

// Term is one degree of a series.
type Term struct {
	// Sketch has the degree and its share of the output. For degrees 0 and 1, the
	// method may be [Exact].
	Sketch      Spec
	Coefficient float64
	Power       int
	Sampled     bool
}

const (
	maxTerms     = maxDegree + 1
	tailSamples  = 4
	highestTail  = 256 // the highest degree that a tail samples
	plannedAngle = 0.9 // the cosine at which the choice of terms weighs the truncation
)

// expansion is a kernel as a series in t = x·y at unit length.
type expansion struct {
	coefficients []float64
	// weights are the terms at x = y, for the length of x that is planned for,
	// and total is the kernel there.
	weights []float64
	total   float64
}

// All arithmetic in this file decides the feature format, so every product that
// feeds a sum is wrapped in float64(), which keeps the compiler from fusing them.

func (s Spec) expansion() expansion {
	c := make([]float64, highestTail+1)
	e := expansion{coefficients: c, weights: c, total: 1}
	switch s.Kernel {
	case Gaussian:
		square := 2.0 // r², where gamma ‖x‖² is 1
		if s.Normalize {
			square = 2 * s.Gamma
		}
		e.weights = make([]float64, len(c))
		c[0], e.weights[0] = 1, draw.Exp(-square)
		for l := 1; l <= 150; l++ { // Later factorials overflow.
			c[l], e.weights[l] = c[l-1]/float64(l), e.weights[l-1]*square/float64(l)
		}
	case SeriesKernel:
		copy(c, s.Coefficients)
		e.total = sum(c)
	default:
		// κ₀ = 1/2 + Σ b t^(2l+1), and κ₁ = 1/π + t/2 + Σ b/(2l+2) t^(2l+2).
		k0, k1 := make([]float64, len(c)), make([]float64, len(c))
		k0[0], k1[0], k1[1] = 0.5, 1/math.Pi, 0.5
		for l, central := 0, 1.0; 2*l+2 < len(c); l++ {
			b := central / float64(2*l+1) / math.Pi
			k0[2*l+1], k1[2*l+2] = b, b/float64(2*l+2)
			central = central * float64(2*l+1) / float64(2*l+2)
		}
		if copy(c, k1); s.Kernel == NTK { // t κ₀ + κ₁
			for l := 1; l < len(c); l++ {
				c[l] += k0[l-1]
			}
			e.total = 2
		} else if s.Order == 0 {
			copy(c, k0)
		}
	}
	return e
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}

// deviation returns the predicted standard deviation of one feature's share of a
// degree, at x = y with many inputs alike.
func (s Spec) deviation(degree int, method Method) float64 {
	if degree == 0 { // a constant
		return 0
	}
	growth, join, leaf := 3.0, 8.0, 2.0
	if s.Field.IsComplex() {
		growth, join, leaf = 2, 3, 1
	}
	variance := float64(leaf*float64(degree)) + float64(join*float64(degree-1))
	if method != Tree && method != Squaring {
		variance = 1
		for range degree {
			variance = float64(variance * growth)
		}
		variance--
	}
	return math.Sqrt(variance * float64(s.grain()))
}

// grain returns the features of one product.
func (s Spec) grain() int {
	if s.Field == ComplexToReal {
		return 2
	}
	return 1
}

// bestTerms returns the number of terms with the least predicted squared error.
func (s Spec) bestTerms() int {
	if s.Kernel == SeriesKernel {
		return max(1, len(s.Coefficients))
	}
	e, best, least := s.expansion(), 1, math.Inf(1)
	var deviation float64
	room := s.Output
	if s.Tail == Sample {
		room -= tailSamples * s.grain()
	}
	for terms, needed := 1, 0; terms <= maxTerms; terms++ {
		if w := e.weights[terms-1]; w > 0 {
			needed += s.grain()
			deviation += float64(w * s.deviation(terms-1, cmp.Or(s.Base, SRHT)))
		}
		var bias float64
		for l := highestTail; l >= 0; l-- {
			if bias = float64(bias * plannedAngle); l >= terms {
				bias += e.weights[l]
			}
		}
		if loss := float64(bias*bias) + deviation*deviation/float64(s.Output); needed <= room && loss < 0.99*least {
			best, least = terms, loss
		}
	}
	return best
}

// unnamedTerms returns the number of terms that a fingerprint does not name. That was
// the default of the first release, which kept a single term of an infinite series
// for the bases tree and squaring.
func (s Spec) unnamedTerms() int {
	if s.Kernel != SeriesKernel && (s.Base == Tree || s.Base == Squaring) {
		return 1
	}
	return s.bestTerms()
}

// Series returns the terms of a resolved spec whose method is series. The output
// is shared so that the sum of their predicted variances is least.
func (s Spec) Series() Series {
	e := s.expansion()
	series := Series{Scale: 1, Truncation: max(0, 1-sum(e.weights[:s.Terms])/e.total)}
	if s.Kernel == Gaussian {
		series.Scale, series.Decay = math.Sqrt(2*s.Gamma), 0.5
	}
	var needs []float64 // weight × deviation
	add := func(degree int, method Method, times float64) {
		term := Term{Sketch: s.polynomial(method, s.Field, s.Input, degree, 0), Coefficient: e.coefficients[degree] * times, Power: degree, Sampled: degree >= s.Terms}
		switch s.Kernel {
		case NTK:
			term.Power = 1
		case Arccos:
			term.Power = s.Order
		}
		series.Terms, needs = append(series.Terms, term), append(needs, e.weights[degree]*times*s.deviation(degree, method))
	}
	for degree, c := range e.coefficients[:s.Terms] {
		if c > 0 {
			add(degree, s.Base, 1)
		}
	}
	if tail := sum(e.weights[s.Terms:]); s.Tail == Sample && tail > 0 {
		series.Truncation = max(0, 1-sum(e.weights)/e.total)
		for _, u := range draw.NewStream(s.shapeSeed(), "tail").Units(tailSamples) {
			degree := s.Terms
			for passed := e.weights[degree]; passed <= u*tail && degree < highestTail; passed += e.weights[degree] {
				degree++
			}
			method := Tree // A plain product of that many factors would be all noise.
			if s.Base == Squaring {
				method = Squaring
			}
			add(degree, method, tail/tailSamples/e.weights[degree])
		}
	}
	s.share(series.Terms, needs)
	return series
}

// share gives each term its output. Degree 0 is exact, and so is degree 1 if the
// others lose less than it gains.
func (s Spec) share(terms []Term, needs []float64) {
	left, sketched := s.Output, 0
	exact := func(i, width int) {
		terms[i].Sketch = s.polynomial(Exact, s.Field, s.Input, terms[i].Sketch.Degree, width)
		left, needs[i] = left-width, 0
	}
	for i, term := range terms {
		others, d := sum(needs[i+1:]), s.InputDim()
		all := others + needs[i]
		switch {
		case term.Sketch.Degree == 0:
			exact(i, 1)
		case term.Sketch.Degree == 1 && !term.Sampled && left-d >= s.grain()*(len(terms)-i-1) && others*others*float64(left) <= all*all*float64(left-d):
			exact(i, d)
		default:
			sketched++
		}
	}
	// Each takes one product, and the rest go by the running sum of the needs.
	spare, total, passed, given := max(0, left/s.grain()-sketched), sum(needs), 0.0, 0
	for i := range terms {
		if terms[i].Sketch.Method != Exact {
			passed += needs[i]
			upTo := spare
			if passed < total {
				upTo = int(math.Round(float64(spare) * (passed / total)))
			}
			terms[i].Sketch.Output, given = s.grain()*(1+upTo-given), upTo
		}
	}
}

func seriesFits(s Spec) string {
	if s.Method != SeriesMethod {
		return ""
	}
	if s.Kernel == SeriesKernel && s.Terms > len(s.Coefficients) {
		return fmt.Sprintf("terms %d is more than the %d coefficients: remove it", s.Terms, len(s.Coefficients))
	}
	terms, needed := s.Series().Terms, 0
	for _, term := range terms {
		needed += term.Sketch.Output
	}
	switch {
	case len(terms) == 0:
		return fmt.Sprintf("terms %d keeps only coefficients that are 0: keep more", s.Terms)
	case needed > s.Output:
		return fmt.Sprintf("output %d is too small for the %d terms of the series: use %d or more, or fewer terms", s.Output, len(terms), needed)
	}
	return ""
}

// sampledDegrees names what the spec's own seed has decided of the shape.
func (s Spec) sampledDegrees() string {
	var degrees []int
	if s.Tail == Sample {
		for _, term := range slices.DeleteFunc(s.Series().Terms, func(t Term) bool { return !t.Sampled }) {
			degrees = append(degrees, term.Sketch.Degree)
		}
	}
	return when(degrees != nil, "sampled="+formatList(degrees))
}

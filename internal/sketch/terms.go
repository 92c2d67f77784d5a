package sketch

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/draw"
)

// This file chooses the terms of an expansion, and shares the output among them. That
// decides the feature format, so every product that feeds a sum is wrapped in float64(),
// which keeps the compiler from fusing them.

const tailSamples = 4

// deviation returns the predicted standard deviation of one feature's share of a
// degree, at x = y with many inputs alike.
func (k Keys) deviation(degree int, method Method) float64 {
	if degree == 0 { // a constant
		return 0
	}
	growth, join, leaf := 3.0, 8.0, 2.0
	if k.Field.IsComplex() {
		growth, join, leaf = 2, 3, 1
	}
	variance := float64(leaf*float64(degree)) + float64(join*float64(degree-1))
	if method != treeName && method != squaringName {
		variance = 1
		for range degree {
			variance = float64(variance * growth)
		}
		variance--
	}
	return math.Sqrt(variance * float64(k.grain()))
}

// grain returns the features of one product.
func (k Keys) grain() int {
	if k.Field == ComplexToReal {
		return 2
	}
	return 1
}

// terms returns those that k keeps or samples, and the part of k(x, x) that they leave out.
func (k Keys) terms(e expansion) (terms []Term, truncation float64) {
	var needs []float64 // weight × deviation
	add := func(degree int, method Method, times float64) {
		terms = append(terms, Term{
			Keys: k.power(method, k.Field, k.Input, degree, 0), Degree: degree,
			Coefficient: e.coefficients[degree] * times, Power: e.power(degree), Sampled: degree >= k.Terms,
		})
		needs = append(needs, e.weights[degree]*times*k.deviation(degree, method))
	}
	for degree, c := range e.coefficients[:k.Terms] {
		if c > 0 {
			add(degree, k.Base, 1)
		}
	}
	covered, tail := sum(e.weights[:k.Terms]), sum(e.weights[k.Terms:])
	if k.Tail == Sample && tail > 0 {
		covered = sum(e.weights)
		for _, u := range draw.NewStream(k.Seed, "tail").Units(tailSamples) {
			degree := k.Terms
			for passed := e.weights[degree]; passed <= u*tail && degree < highestTail; passed += e.weights[degree] {
				degree++
			}
			method := treeName // A plain product of that many factors would be all noise.
			if k.Base == squaringName {
				method = k.Base
			}
			add(degree, method, tail/tailSamples/e.weights[degree])
		}
	}
	k.share(terms, needs)
	for i := range terms {
		terms[i].Sketch = terms[i].Keys.Build()
	}
	return terms, max(0, 1-covered/e.total)
}

// share gives each term its output, so that the sum of their predicted variances is
// least. Degree 0 is exact, and so is degree 1 if the others lose less than it gains.
func (k Keys) share(terms []Term, needs []float64) {
	left, sketched := k.Output, 0
	makeExact := func(i, width int) {
		terms[i].Keys, terms[i].Exact = k.power(exactName, k.Field, k.Input, terms[i].Degree, width), true
		left, needs[i] = left-width, 0
	}
	for i, term := range terms {
		others, d := sum(needs[i+1:]), k.InputDim()
		all := others + needs[i]
		hasRoom := left-d >= k.grain()*(len(terms)-i-1)
		switch {
		case term.Degree == 0:
			makeExact(i, 1)
		case term.Degree == 1 && !term.Sampled && hasRoom && others*others*float64(left) <= all*all*float64(left-d):
			makeExact(i, d)
		default:
			sketched++
		}
	}
	// Each takes one product, and the rest go by the running sum of the needs.
	spare, total, passed, given := max(0, left/k.grain()-sketched), sum(needs), 0.0, 0
	for i := range terms {
		if terms[i].Exact {
			continue
		}
		passed += needs[i]
		upTo := spare
		if passed < total {
			upTo = int(math.Round(float64(spare) * (passed / total)))
		}
		terms[i].Keys.Output, given = k.grain()*(1+upTo-given), upTo
	}
}

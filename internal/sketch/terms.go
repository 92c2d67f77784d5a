package sketch

import (
	"cmp"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/draw"
)

// This file chooses the terms of an expansion, and shares the output among them. That
// decides the feature format, so every product that feeds a sum is wrapped in float64(),
// which keeps the compiler from fusing them.

// MaxTerms is the most degrees that can be kept.
const MaxTerms = MaxPlainDegree + 1

const (
	tailSamples  = 4
	plannedAngle = 0.9 // the cosine at which the choice of terms weighs the truncation
)

// BestTerms returns the default of the key terms: the number with the least predicted squared error.
func (k Keys) BestTerms() int {
	switch {
	case k.Shares != nil:
		return len(k.Shares)
	case k.Kernel == dotProductName:
		return max(1, len(k.Coefficients))
	case !slices.Contains(expandable, k.Kernel): // That is reported at the key method or kernel.
		return 1
	}
	e, best, least := k.expansion(), 1, math.Inf(1)
	var deviation float64
	room := k.Output
	if k.Tail == Sample {
		room -= tailSamples * k.grain()
	}
	for terms, needed := 1, 0; terms <= MaxTerms; terms++ {
		weight := e.weights[terms-1]
		if weight > 0 {
			needed += k.grain()
			deviation += float64(weight * k.deviation(terms-1, cmp.Or(k.Base, ForPolynomials)))
		}
		var bias float64
		for l := highestTail; l >= 0; l-- {
			bias = float64(bias * plannedAngle)
			if l >= terms {
				bias += e.weights[l]
			}
		}
		loss := float64(bias*bias) + deviation*deviation/float64(k.Output)
		if needed <= room && loss < 0.99*least {
			best, least = terms, loss
		}
	}
	return best
}

// UnnamedTerms returns the number of terms that a fingerprint does not name. That was the
// default of the first release, which kept a single term of an infinite expansion if the base joins factors.
func (k Keys) UnnamedTerms() int {
	if k.Kernel != dotProductName && cmp.Or(k.Base, ForPolynomials).Definition().Joins {
		return 1
	}
	return k.BestTerms()
}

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
	if !method.Definition().Joins {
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
			Method: method, Degree: degree,
			Coefficient: e.coefficients[degree] * times, Power: e.power(degree), Sampled: degree >= k.Terms,
		})
		need := e.weights[degree] * times * k.deviation(degree, method)
		if degree < len(k.Shares) && degree < k.Terms {
			need = k.Shares[degree]
		}
		needs = append(needs, need)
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
			method := k.Base
			if !method.Definition().Joins { // A plain product of that many factors would be all noise.
				method = ForHighDegrees
			}
			add(degree, method, tail/tailSamples/e.weights[degree])
		}
	}
	for i, output := range k.share(terms, needs) {
		part := k.power(terms[i].Method, k.Field, k.Input, terms[i].Degree, output)
		if terms[i].Method == k.Base {
			part.Hash = cmp.Or(k.Hash, part.Hash)
		}
		terms[i].Sketch = part.Build()
	}
	return terms, max(0, 1-covered/e.total)
}

// share returns the output of each term, so that the sum of their predicted variances is
// least. It makes degree 0 exact, and degree 1 too if the others lose less than that gains.
func (k Keys) share(terms []Term, needs []float64) []int {
	outputs, left, sketched := make([]int, len(terms)), k.Output, 0
	makeExact := func(i, width int) {
		terms[i].Method, terms[i].Exact, outputs[i] = ForExactness, true, width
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
		outputs[i], given = k.grain()*(1+upTo-given), upTo
	}
	return outputs
}

package reference

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// This file has the variance of products whose factors take runs of one transform.
//
// Let w = z(x) conj z(y) be what one factor adds to one product, for x and y of unit length. Once the transform
// is drawn, the factors are independent, and each w has the mean s = x·y. So two products have the covariance
// Π (s² + c) − s^2p, where c is that of their w in each factor. c depends only on where the two products lie.

// A dealing is what the variance needs to know of a sketch.
type dealing struct {
	sketch.Deal
	degree, products, entries int
	field                     sketch.Field
}

// covariances are those of one factor, over the draws of its hands and turns.
type covariances struct {
	lag   [run]float64 // of two products in one run, so far apart
	apart float64      // of two products whose hands are from one round
}

// together returns the mean covariance of two products whose factor has the same hand.
func (c covariances) together() (mean float64) {
	for _, lag := range c.lag {
		mean += lag / run
	}
	return mean
}

// variance returns that of the estimate. A real field has one set of covariances. A complex one has two, with and
// without a conjugate, and the variance of a real part is their mean.
func (deal dealing) variance(product float64, kinds []covariances) float64 {
	if deal.degree == 1 && deal.Rest == 0 { // Every entry is taken equally often.
		return 0
	}
	// of returns the covariance of two products, from that of their first factor and that of each other factor.
	of := func(first, others float64) float64 {
		square := product * product
		sum, power := first, square
		for range deal.degree - 1 {
			sum, power = sum*(square+others)+power*others, power*square
		}
		return sum
	}
	led, short := float64(deal.Led()), deal.Rest%run
	whole := led + float64(deal.Rest/run)
	// These count the ordered pairs of products that lie in different runs.
	const perPair = run * run
	sameLead := perPair * led * float64(deal.Rounds-1)
	sameRound := perPair * led * float64(deal.Hands-1)
	both := perPair * (squaredOverlaps(deal.Rounds, deal.Hands) - led)
	neither := perPair*led*(led-1) - sameLead - sameRound + both
	rest := float64(deal.Rest)*float64(deal.Rest) - perPair*float64(deal.Rest/run) - float64(short*short)

	var sum float64
	for _, c := range kinds {
		for d, lag := range c.lag {
			sum += (run*whole + float64(max(0, short-d)+max(0, short+d-run))) * of(lag, lag)
		}
		sum += both*of(c.together(), c.apart) + (sameLead-both)*of(c.together(), 0)
		sum += (sameRound-both+rest)*of(c.apart, c.apart) + neither*of(c.apart, 0)
	}
	m := float64(deal.products)
	return max(0, sum/float64(len(kinds))/(m*m))
}

// squaredOverlaps cuts a line of a×b places at every a-th and at every b-th, and returns the sum of the squares of the pieces.
func squaredOverlaps(a, b int) (sum float64) {
	short, long := min(a, b), max(a, b)
	for i := range short { // Each long piece has a head, then whole short pieces, and then a tail.
		head := (short - i*long%short) % short
		tail := (long - head) % short
		sum += float64(head*head + (long-head-tail)*short + tail*tail)
	}
	return sum
}

// covariancesOf returns those for the transforms u and v of two unit vectors, whose inner product is s.
//
// With p = uv, a complex hand of the runs a and b has w = (p[a] + p[b])/2 + i (u[b] v[a] − u[a] v[b])/2.
// The runs may as well be swapped, so the two parts are uncorrelated, and so are the imaginary parts of different hands.
func covariancesOf(u, v []float64, s float64, field sketch.Field) []covariances {
	runs := float64(len(u) / run)
	var single, distinct, imaginary [run]float64 // by lag: of p in one run, of p in two runs, and of the imaginary part
	var laneSums [run]float64
	for j := range u {
		laneSums[j%run] += u[j]*v[j] - s
	}
	for l := range run {
		for d := range run {
			k := (l + d) % run
			var pp, uu, vv, uv, vu float64
			for a := 0; a < len(u); a += run {
				pp += (u[a+l]*v[a+l] - s) * (u[a+k]*v[a+k] - s)
				uu, vv, uv, vu = uu+u[a+l]*u[a+k], vv+v[a+l]*v[a+k], uv+u[a+l]*v[a+k], vu+v[a+l]*u[a+k]
			}
			single[d] += pp / runs / run
			distinct[d] += (laneSums[l]*laneSums[k] - pp) / (runs * (runs - 1)) / run
			imaginary[d] += (uu*vv - uv*vu) / (2 * runs * (runs - 1)) / run
		}
	}
	return inField(field, single, distinct, imaginary)
}

// inField returns the covariances of a factor from those of its parts, as [covariancesOf] names them.
func inField(field sketch.Field, single, distinct, imaginary [run]float64) []covariances {
	apart := covariances{lag: distinct}.together()
	if !field.IsComplex() {
		return []covariances{{single, apart}}
	}
	conjugate, plain := covariances{apart: apart}, covariances{apart: apart}
	for d := range run {
		realPart := (single[d] + distinct[d]) / 2
		conjugate.lag[d], plain.lag[d] = realPart+imaginary[d], realPart-imaginary[d]
	}
	return []covariances{conjugate, plain}
}

// nearVariance is the variance for a pair of mixed vectors, if their transforms are like normal numbers that have the right inner product.
//
// Each covariance of such a transform misses its mean by chance, and the variance is convex in it.
// So this takes the mean of two transforms, whose covariances are a standard deviation above their means and below them.
func (deal dealing) nearVariance(p pair) float64 {
	entries := float64(deal.entries)
	own := p.ab()
	other, chance := -own/(entries-1), own/math.Sqrt(entries)
	var sum float64
	for _, side := range []float64{1, -1} {
		var single, distinct, imaginary [run]float64
		for d := range run {
			single[d], distinct[d] = other+side*chance*float64(1-d%2*2), other
		}
		single[0], imaginary[0] = own+side*chance, (1-p.s*p.s)/2
		sum += deal.variance(p.s, inField(deal.field, single, distinct, imaginary))
	}
	return sum / 2
}

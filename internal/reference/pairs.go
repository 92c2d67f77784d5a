package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// This file holds what the theories of polynomial sketches share.

// A pair holds what the variances need to know of two lifted vectors: their
// lengths and, at unit length, s = x·y and c = Σ xᵢ²yᵢ².
type pair struct {
	dim, live int // all its entries, and those that are not zero
	s, c      float64
	excess    float64 // of Σ(xᵢ conj yᵢ)² over c, for complex vectors
	lengths   [2]float64
}

// a is Σ xᵢyᵢxⱼyⱼ over i ≠ j.
func (p pair) a() float64 { return p.s*p.s - p.c - p.excess }

// b is Σ xᵢ²yⱼ² over i ≠ j.
func (p pair) b() float64 { return 1 - p.c }

func (p pair) ab() float64 { return p.a() + p.b() }

// pairs has a pair for each factor.
type pairs []pair

// pairs returns those of the two rows of b.
func (b batch) pairs(s sketch.Shape, polynomial sketch.Polynomial) pairs {
	var all pairs
	for _, f := range b.factors(s, polynomial)[:len(s.Input)] {
		x, y := f.rows[0], f.rows[1]
		p := pair{dim: f.dim, live: len(x), lengths: [2]float64{floats.Norm(x, 2), floats.Norm(y, 2)}}
		for i := 0; i < len(x) && p.lengths[0] > 0 && p.lengths[1] > 0; i++ {
			term := (x[i] / p.lengths[0]) * (y[i] / p.lengths[1])
			p.s += term
			p.c += term * term
		}
		all = append(all, p)
	}
	return slices.Repeat(all, polynomial.Degree/len(all))
}

func (p pairs) product(of func(pair) float64) float64 {
	product := 1.0
	for _, factor := range p {
		product *= of(factor)
	}
	return product
}

// length returns √k(x,x) for side 0, and √k(y,y) for side 1.
func (p pairs) length(side int) float64 {
	return p.product(func(f pair) float64 { return f.lengths[side] })
}

// g is Π(s² + a) − Πs²: the variance of a product of independent factors, each
// with mean s and variance a. It is summed so that nothing cancels.
func (p pairs) g(a func(pair) float64) float64 {
	sum, squares := 0.0, 1.0
	for _, f := range p {
		sum, squares = sum*(f.s*f.s+a(f))+squares*a(f), squares*f.s*f.s
	}
	return sum
}

// moments returns those of an unbiased estimate of the polynomial.
func (p pairs) moments(variance, kurtosis float64) Moments {
	k := p.product(func(f pair) float64 { return f.s })
	return Moments{Kernel: k, Mean: k, Variance: variance, Kurtosis: kurtosis, Lengths: [2]float64{p.length(0), p.length(1)}}
}

// tail returns the second moment of one product with real signs.
func (p pairs) tail() float64 { return p.product(func(f pair) float64 { return f.s*f.s + f.ab() }) }

// signKurtosis returns a rough one for weights that are signs. A product of many
// factors is nearly log-normal, with a kurtosis that is a power of the tail.
func (p pairs) signKurtosis() float64 { return p.tail() * p.tail() }

// normalKurtosis returns a rough one for the mean of so many products with normal weights.
func (p pairs) normalKurtosis(products float64) float64 {
	return 1 + math.Pow(105.0/9, float64(len(p)))/products
}

// Tail returns the second moment of one product of a polynomial's factors with real
// signs, as a fraction of k(x,x) k(y,y), and √k(x,x). The estimate has light tails if that moment is small.
func Tail(s sketch.Shape, polynomial sketch.Polynomial, index []int32, x, y []float64) (tail, length float64) {
	p := batch{index: index, rows: [][]float64{x, y}}.pairs(s, polynomial)
	return p.tail(), p.length(0)
}

// worstOverPairs is [WorstError] from a variance. It searches a grid of the two moments of a pair.
func worstOverPairs(s sketch.Shape, polynomial sketch.Polynomial, variance func(pairs) float64) float64 {
	const steps = 32
	factors := batch{index: []int32{}}.factors(s, polynomial)
	p, worst := make(pairs, len(factors)), 0.0
	for i := range steps + 1 {
		for j := range steps + 1 {
			for f, x := range factors {
				cosine := float64(i) / steps
				least, most := cosine*cosine/float64(x.dim), (1+cosine*cosine)/2
				p[f] = pair{dim: x.dim, s: cosine, c: least + (most-least)*float64(j)/steps}
				if x.dim == 1 {
					p[f].s, p[f].c = 1, 1
				}
			}
			worst = max(worst, variance(p))
		}
	}
	return math.Sqrt(worst)
}

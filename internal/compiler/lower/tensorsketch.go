package lower

import (
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// TensorSketch sets dst to the circular convolution of one CountSketch for each
// factor, or to its spectrum.
func (b node) TensorSketch(s sketch.TensorSketch) sinks {
	dst, m, frequency := b.dst, b.dst.len, s.Domain == sketch.Frequency
	c := convolution{hasher: hasher{builder: b.builder, TensorSketch: s, buckets: m, share: 1, sklearn: new(hashTables)}, xs: b.xs, isRoot: b.isRoot && !frequency}
	switch {
	case smooth(m) && (frequency || s.Degree > 1):
		c.direct(dst, frequency)
	case frequency:
		// The padded product and one Bluestein transform cost less than such a
		// transform for each factor.
		c.share = 1 / root(float64(m), 2*s.Degree)
		b.storeSpectrum(dst, b.chirpZ(m, func(z vector) {
			z.len, z.complex = m, dst.complex
			c.inTime(z)
		}))
	default:
		c.inTime(dst)
	}
	return nil
}

// convolution builds one TensorSketch.
type convolution struct {
	hasher
	xs     []input // one for each factor, or one for all
	isRoot bool    // the signal is the features of the row
	packed bool    // real signals are transformed as half as many complex numbers

	product, factor, other vector // buffers for transforms
}

// prepare sets up circular convolutions of the given length.
func (c *convolution) prepare(length int) {
	n := length
	c.packed = c.Field == sketch.Real && length%2 == 0
	if c.packed {
		n /= 2
	}
	c.product = c.spectrum("product", "the spectrum of the factors so far", n)
	c.other = c.spectrum("other", "the other side of each pass", n)
	if c.Degree > 1 {
		c.factor = c.spectrum("factor", "the spectrum of the next factor", n)
	}
	c.size = c.product.gap + n
	if c.packed || c.Field != sketch.Real {
		c.gap = c.product.gap
	}
}

// transform sets z to the spectrum of a factor's CountSketch.
func (c *convolution) transform(z vector, x input, factor plan.Index) {
	start := c.start(z, c.other)
	c.countSketch(start.Ref, x, factor)
	c.Phase("Take the spectrum of the buckets.")
	c.forward(transform{z, c.other, start})
}

// forward takes spectra, and wraps those that are packed.
func (c *convolution) forward(all ...transform) {
	c.passes(false, all...)
	for _, t := range all {
		if c.packed {
			c.wrap(t.dst)
		}
	}
}

// include multiplies the product by a factor's spectrum.
func (c *convolution) include(factor vector) {
	if c.packed {
		c.convolve(c.product, factor)
	} else {
		c.multiply(c.product.len, c.product, c.product, factor)
	}
}

// allFactorsAtOnce hashes all factors, then transforms them all in step, and then multiplies
// them. A vector load must wait for the scattered stores under it to reach the cache, and
// this gives the processor other work meanwhile. Each factor needs buffers of its own.
func (c *convolution) allFactorsAtOnce() {
	all := []transform{{dst: c.product, other: c.other}}
	for f := 1; f < c.Degree; f++ {
		t := transform{dst: c.factor, other: c.spectrum(fmt.Sprint("other", f), "the other side for a later factor", c.product.len)}
		if f > 1 {
			t.dst = c.spectrum(fmt.Sprint("factor", f), "the spectrum of a later factor", c.product.len)
		}
		all = append(all, t)
	}
	for f, t := range all {
		all[f].src = c.start(t.dst, t.other)
		c.countSketch(all[f].src.Ref, c.xs[f%len(c.xs)], plan.At(f))
	}
	c.Phase("Take the spectrum of each factor's buckets. The passes take turns, so that none waits.")
	c.forward(all...)
	c.Phase("Multiply the spectra, which convolves the factors.")
	for _, t := range all[1:] {
		c.include(t.dst)
	}
}

// multiplyBy brings the factors from first up to end into the product, and runs then after each.
func (c *convolution) multiplyBy(first, end int, then func()) {
	next := func(x input, factor plan.Index) {
		c.transform(c.factor, x, factor)
		c.Phase("Multiply it into the product, which convolves the factors.")
		c.include(c.factor)
		then()
	}
	if len(c.xs) == 1 {
		c.Loop(end-first, func(i plan.Index) { next(c.xs[0], i.Plus(first)) })
		return
	}
	for i := first; i < end; i++ {
		next(c.xs[i], plan.At(i))
	}
}

// direct multiplies spectra of the output's own length.
func (c *convolution) direct(dst vector, frequency bool) {
	c.prepare(dst.len)
	divisor := float64(c.product.len) // that the inverse transform wants
	if frequency {
		divisor = math.Sqrt(float64(twice(twice(dst.len, c.packed), c.packed)))
	}
	c.share /= root(divisor, c.Degree)

	if 2*c.Degree*c.size <= c.Floats(c.Level1*3/4) && c.Degree <= 8 {
		c.allFactorsAtOnce()
	} else {
		c.transform(c.product, c.xs[0], plan.At(0))
		c.multiplyBy(1, c.Degree, func() {})
	}
	switch {
	case !frequency:
		c.endProduct()
		c.Phase("Transform the product back.")
		c.storeSignal(dst, c.inverse(c.product, c.other))
	case c.packed:
		c.Phase("Unpack the spectrum into real features.")
		c.hartley(dst.Ref, c.product)
	default:
		c.storeSpectrum(dst, c.product)
	}
}

// endProduct lets a sum over rows take one inverse transform in all.
func (c *convolution) endProduct() {
	if c.isRoot {
		c.LinearFrom(c.product.First(c.product.len), c.product.im().First(c.product.len))
	}
}

// inTime computes the convolution for any length m. Each product is a linear
// convolution at a fast length of 2m or more, folded back to m.
func (c *convolution) inTime(dst vector) {
	m := dst.len
	if c.Degree == 1 {
		z := c.scratchVector("buckets", "the CountSketch", m, dst.complex)
		c.gap, c.size = z.gap, z.gap+m
		c.countSketch(z.Ref, c.xs[0], plan.At(0))
		c.Phase("The buckets are the features.")
		c.assign(dst, z)
		return
	}
	c.prepare(2 * fastSize(m))
	n := float64(c.product.len)
	c.share *= root(n, c.Degree) / n // Each inverse transform wants a division by n.

	c.transform(c.product, c.xs[0], plan.At(0))
	c.multiplyBy(1, c.Degree-1, func() {
		c.Phase("Transform the product back, fold it to the length %d, and take its spectrum again.", plan.At(m))
		c.sum(c.size, c.factor.Ref)
		c.fold(m)
		c.forward(transform{c.product, c.other, c.factor})
	})
	c.multiplyBy(c.Degree-1, c.Degree, func() {})
	c.endProduct()
	c.Phase("Transform the product back, and fold it to the length %d.", plan.At(m))
	c.fold(m)
	c.storeSignal(dst, c.factor)
}

// fold sets factor[j] = y[j] + y[j+m] for j below m, where y is the signal of product.
func (c *convolution) fold(m int) {
	y, dst := c.inverse(c.product, c.other), c.factor
	if !c.packed {
		c.sum(m, dst.Ref, y.Ref, y.Plus(m))
		c.sum(m, dst.im(), y.im(), y.im().Plus(m))
		return
	}
	sample := func(j int) plan.Ref { return y.Plus(j/2 + j%2*y.gap) }
	c.sum((m+1)/2, dst.Ref, sample(0), sample(m))
	c.sum(m/2, dst.im(), sample(1), sample(m+1))
}

func (c *convolution) storeSignal(dst, y vector) {
	c.Phase("The convolution gives the features.")
	if c.packed {
		c.zip(dst.len, dst.Ref, y)
	} else {
		c.assign(dst, y)
	}
}

// storeSpectrum copies z to dst. A real dst takes Re − Im: the Hartley transform,
// which keeps inner products as the Fourier transform does.
func (b *builder) storeSpectrum(dst, z vector) {
	b.Phase("The spectrum gives the features.")
	if dst.complex {
		b.assign(dst, z)
	} else {
		b.combine(stage.Sum{Minus: true}, dst.len, dst.Ref, z.Ref, z.im())
	}
}

package lower

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// TensorSketch sets dst to the circular convolution of one CountSketch for each
// factor, or to its spectrum.
func (b node) TensorSketch(s sketch.TensorSketch) sinks {
	dst, m, frequency := b.dst, b.dst.len, s.Domain == sketch.Frequency
	c := convolution{hasher: hasher{builder: b.builder, TensorSketch: s, buckets: m, share: 1}, xs: b.xs, isRoot: b.isRoot && !frequency}
	switch {
	case s.Domain == sketch.Walsh:
		c.walsh(dst, b.xs)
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

// prepare sets up circular convolutions of the given length, but for their buffers.
func (c *convolution) prepare(length int) {
	n := length
	c.packed = c.Field == sketch.Real && length%2 == 0
	if c.packed {
		n /= 2
	}
	c.product = vector{len: n, complex: true, gap: c.spectrumGap(n)}
	c.size = c.product.gap + n
	if c.packed || c.Field != sketch.Real {
		c.gap = c.product.gap
	}
}

// firstFactor sets the product to the spectrum of the first factor, with buffers for the others to take in turn.
func (c *convolution) firstFactor() {
	n := c.product.len
	c.product = c.spectrum("product", "the spectrum of the factors so far", n)
	c.other = c.spectrum("other", "the other side of each pass", n)
	if c.Degree > 1 {
		c.factor = c.spectrum("factor", "the spectrum of the next factor", n)
	}
	c.begin(c.xs[0])
	c.transform(c.product, c.xs[0], plan.At(0))
}

// transform sets z to the spectrum of a factor's CountSketch.
func (c *convolution) transform(z vector, x input, factor plan.Index) {
	start := c.start(z, c.other)
	c.Phase("Factor %d: add each input, with its sign, to its bucket.", factor)
	c.countSketch(start.Ref, x, factor)
	c.Phase("Take the spectrum of the buckets.")
	c.forward(transform{dst: z, other: c.other, src: start})
}

// forward takes spectra, and wraps those that are packed.
func (c *convolution) forward(t transform) {
	c.passes(false, t)
	if c.packed {
		c.Together(1+t.more, func(k plan.Index) { c.wrap(t.dst.moved(k.Times(t.step))) })
	}
}

// include multiplies the product by a factor's spectrum, and by some more that follow it at a step.
func (c *convolution) include(factor vector, more, step int) {
	if c.packed {
		c.convolve(c.product, factor, more, step)
		return
	}
	c.Loop(1+more, func(k plan.Index) { c.multiply(c.product.len, c.product, c.product, factor.moved(k.Times(step))) })
}

// allFactorsAtOnce hashes all factors, then transforms them all in step, and then multiplies
// them. A vector load must wait for the scattered stores under it to reach the cache, and
// this gives the processor other work meanwhile. It also takes far fewer calls.
func (c *convolution) allFactorsAtOnce() {
	side := 2 * c.product.gap
	step := 2 * side
	c.product.Ref = c.scratch("factorSpectra", "the spectrum of each factor, and the other side of its passes", c.Degree*step)
	c.other = c.product.moved(plan.At(side))
	start := c.start(c.product, c.other)
	c.begin(c.xs[0])
	c.Phase("For each factor, add each input, with its sign, to its bucket.")
	if len(c.xs) == 1 {
		c.Together(c.Degree, func(f plan.Index) { c.countSketch(start.Add(f.Times(step)), c.xs[0], f) })
	} else {
		for f, x := range c.xs {
			c.countSketch(start.Plus(f*step), x, plan.At(f))
		}
	}
	c.Phase("Take the spectrum of each factor's buckets. The passes take turns, so that none waits.")
	c.forward(transform{c.product, c.other, start, c.Degree - 1, step})
	if c.Degree > 1 {
		c.Phase("Multiply the spectra, which convolves the factors.")
		c.include(c.product.moved(plan.At(step)), c.Degree-2, step)
	}
}

// multiplyBy brings the factors from first up to end into the product, and runs then after each.
func (c *convolution) multiplyBy(first, end int, then func()) {
	next := func(x input, factor plan.Index) {
		c.transform(c.factor, x, factor)
		c.Phase("Multiply it into the product, which convolves the factors.")
		c.include(c.factor, 0, 0)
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
		c.firstFactor()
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
		c.begin(c.xs[0])
		c.Phase("Add each input, with its sign, to its bucket.")
		c.countSketch(z.Ref, c.xs[0], plan.At(0))
		c.Phase("The buckets are the features.")
		c.assign(dst, z)
		return
	}
	c.prepare(2 * fastSize(m))
	n := float64(c.product.len)
	c.share *= root(n, c.Degree) / n // Each inverse transform wants a division by n.

	c.firstFactor()
	c.multiplyBy(1, c.Degree-1, func() {
		c.Phase("Transform the product back, fold it to the length %d, and take its spectrum again.", plan.At(m))
		c.sum(c.size, c.factor.Ref)
		c.fold(m)
		c.forward(transform{dst: c.product, other: c.other, src: c.factor})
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

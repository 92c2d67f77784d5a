package verify

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/spec"
)

// tensorSketch returns the picked entries of C₀x ⊛ C₁x ⊛ …, the circular
// convolution of CountSketches, for each row. It uses no fast transform,
// unless it is a large part of a composed sketch.
func tensorSketch(s spec.Spec, pick []int, factors []lifted) [][]rounded {
	m := s.Products()
	slots := drawSlots(s, factors)
	result := make([][]rounded, len(factors[0].rows))
	for r := range result {
		if factors[0].im == nil && fewSpikes(s, termsOf(factors)) {
			z, slack := spikesOf(s, slots, factors, r)
			result[r] = z.entries(s, pick, slack/math.Sqrt(float64(m)))
			continue
		}
		var z signal
		var slack float64 // of the whole signal
		for f, x := range factors {
			a, size, before := countSketch(s, slots[f], x.rows[r]), norm(x.rows[r]), 1.0
			if x.im != nil {
				turned := countSketch(s, slots[f], x.im[r])
				floats.Sub(a.re, turned.im)
				floats.Add(a.im, turned.re)
				size = math.Hypot(size, norm(x.im[r]))
			}
			switch {
			case f == 0:
				z = a
			case x.part && convolvesFast(m, len(x.columns)):
				before, z = z.norm(), z.convolveFast(a)
			default:
				before, z = z.norm(), z.convolve(a)
			}
			slack = convolvedSlack(s, slack, size, a.norm(), before, z.norm())
		}
		result[r] = z.entries(s, pick, slack/math.Sqrt(float64(m)))
	}
	return result
}

// convolvesFast reports whether the transform is quicker than the definition.
func convolvesFast(buckets, nonzeros int) bool { return min(buckets, nonzeros) > 256 }

// convolvedSlack returns the slack of a signal after one more factor. It takes the
// lengths of the factor's input and of its CountSketch, and of the signal before and after.
func convolvedSlack(s spec.Spec, slack, input, sketch, before, after float64) float64 {
	// Earlier errors grow as the signal does, and this factor adds its own.
	fresh, growth := input*transformSlack(s.Precision, 2*s.Products()), sketch
	if before > 0 {
		growth = max(growth, after/before)
	}
	return slack*(growth+fresh) + before*fresh
}

// drawSlots returns the slot of each column of each factor.
func drawSlots(s spec.Spec, factors []lifted) [][]int32 {
	if s.Compat == spec.Sklearn {
		return sklearnSlots(s, factors[0])
	}
	count := 2 * s.Products()
	if s.Field.IsComplex() {
		count *= 2
	}
	slots := make([][]int32, len(factors))
	for f, x := range factors {
		if s.Hash == spec.PolynomialHash {
			slots[f] = draw.NewStream(s.Seed, fmt.Sprintf("factor/%d/cubic", f)).Hashed(count, x.columns...)
			continue
		}
		table := draw.NewStream(s.Seed, fmt.Sprintf("factor/%d/slots", f)).Uniform(x.dim, count)
		for _, column := range x.columns {
			slots[f] = append(slots[f], table[column])
		}
	}
	return slots
}

func sklearnSlots(s spec.Spec, x lifted) [][]int32 {
	var places []int
	for f := range s.Degree {
		for _, column := range x.columns {
			places = append(places, f*x.dim+column)
		}
	}
	all, slots := draw.SklearnSlotsAt(s.Seed, s.Degree*x.dim, s.Products(), places), make([][]int32, s.Degree)
	for f := range slots {
		slots[f] = all[f*len(x.columns):][:len(x.columns)]
	}
	return slots
}

// place returns the bucket of a slot, and its sign: 1, −1, i or −i.
func place(s spec.Spec, slot int32) (bucket int, sign rounded) {
	signs := int32(4)
	if s.Field == spec.Real {
		signs = 2
	}
	return int(slot / signs), [...]rounded{{re: 1}, {re: -1}, {im: 1}, {im: -1}}[slot%signs]
}

// countSketch adds each input to its bucket, times its sign.
func countSketch(s spec.Spec, slots []int32, x []float64) signal {
	a := signal{re: make([]float64, s.Products()), im: make([]float64, s.Products())}
	for i, slot := range slots {
		bucket, sign := place(s, slot)
		if sign.im == 0 {
			a.re[bucket] += sign.re * x[i]
		} else {
			a.im[bucket] += sign.im * x[i]
		}
	}
	return a
}

// A signal is a vector of complex numbers.
type signal struct{ re, im []float64 }

func (z signal) norm() float64 { return math.Hypot(norm(z.re), norm(z.im)) }

// convolve returns the sum of z, rotated by j and multiplied by a[j], over all j.
func (z signal) convolve(a signal) signal {
	m := len(z.re)
	y := signal{make([]float64, m), make([]float64, m)}
	add := func(dst []float64, weight float64, src []float64, shift int) {
		if weight == 0 {
			return
		}
		for i, v := range src[:m-shift] {
			dst[shift+i] += float64(weight * v)
		}
		for i, v := range src[m-shift:] {
			dst[i] += float64(weight * v)
		}
	}
	complex := norm(z.im) > 0
	for j := range m {
		add(y.re, a.re[j], z.re, j)
		add(y.im, a.im[j], z.re, j)
		if complex {
			add(y.im, a.re[j], z.im, j)
			add(y.re, -a.im[j], z.im, j)
		}
	}
	return y
}

// convolveFast is convolve by the textbook transform, at a padded length. A tree
// has too many joins to convolve directly.
func (z signal) convolveFast(a signal) signal {
	m := len(z.re)
	roots := make([]rounded, nextPowerOfTwo(2*m))
	for j := range roots {
		roots[j] = cis(-float64(j) / float64(len(roots)))
	}
	n := len(roots)
	// transform sets y to the spectrum of x[0], x[n/len(y)], x[2n/len(y)], ….
	var transform func(y, x []rounded) []rounded
	transform = func(y, x []rounded) []rounded {
		if len(y) == 1 {
			y[0] = x[0]
			return y
		}
		half, step := len(y)/2, n/len(y)
		transform(y[half:], x[step:])
		for k, even := range transform(y[:half], x) {
			odd := y[half+k].by(roots[k*step])
			y[k], y[half+k] = rounded{re: even.re + odd.re, im: even.im + odd.im}, rounded{re: even.re - odd.re, im: even.im - odd.im}
		}
		return y
	}
	padded := make([]rounded, n)
	spectrum := func(z signal) []rounded {
		for j := range m {
			padded[j] = rounded{re: z.re[j], im: z.im[j]}
		}
		return transform(make([]rounded, n), padded)
	}
	u, v := spectrum(z), spectrum(a)
	for k := range padded {
		padded[k] = u[(n-k)%n].by(v[(n-k)%n])
	}
	back := transform(u, padded)
	y := signal{make([]float64, m), make([]float64, m)}
	for j := range m {
		y.re[j], y.im[j] = (back[j].re+back[j+m].re)/float64(n), (back[j].im+back[j+m].im)/float64(n)
	}
	return y
}

// entries returns the picked numbers of z or, in the frequency domain, of its
// unitary Fourier transform. A real sketch takes Re − Im of that.
func (z signal) entries(s spec.Spec, pick []int, slack float64) []rounded {
	m, entries := len(z.re), make([]rounded, len(pick))
	if s.Domain != spec.Frequency {
		for n, j := range pick {
			entries[n] = rounded{z.re[j], z.im[j], slack}
		}
		return entries
	}
	roots := make([]rounded, m)
	for j := range roots {
		roots[j] = cis(-float64(j) / float64(m)).times(rounded{re: 1 / math.Sqrt(float64(m))})
	}
	wave := signal{make([]float64, m), make([]float64, m)}
	for n, k := range pick {
		for j, jk := 0, 0; j < m; j, jk = j+1, (jk+k)%m {
			wave.re[j], wave.im[j] = roots[jk].re, roots[jk].im
		}
		entries[n] = frequency(s, dot(z.re, wave.re)-dot(z.im, wave.im), dot(z.re, wave.im)+dot(z.im, wave.re), slack)
	}
	return entries
}

// frequency returns the feature for one number of the spectrum.
func frequency(s spec.Spec, re, im, slack float64) rounded {
	if s.Field == spec.Real {
		re, im = re-im, 0
	}
	return rounded{re, im, slack}
}

// tensorSketchVariance is exact. At frequencies k and l, one factor has the second
// moment s² + B [k = l] + A [k = −l]. Real signs have both terms where k = −k.
func tensorSketchVariance(s spec.Spec, p pairs) float64 {
	m, apart := float64(s.Products()), p.g(pair.a)+p.g(pair.b)
	if s.Field.IsComplex() {
		return apart / (2 * m)
	}
	both := float64(2 - s.Products()%2)
	return (both*p.g(pair.ab) + (m-both)*apart) / (m * m)
}

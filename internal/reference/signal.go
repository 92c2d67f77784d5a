package reference

import (
	"math"
	"math/bits"

	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A signal is a vector of complex numbers.
type signal struct{ re, im []float64 }

func signalOf(numbers []rounded) signal {
	z := signal{make([]float64, len(numbers)), make([]float64, len(numbers))}
	for j, v := range numbers {
		z.re[j], z.im[j] = v.re, v.im
	}
	return z
}

func (z signal) norm() float64 { return math.Hypot(Norm(z.re), Norm(z.im)) }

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
	complex := Norm(z.im) > 0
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

// convolveFast is convolve by the textbook transform, at a padded length. A composed sketch
// may have too many parts to convolve directly.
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
			y[k] = rounded{re: even.re + odd.re, im: even.im + odd.im}
			y[half+k] = rounded{re: even.re - odd.re, im: even.im - odd.im}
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

// block sets z, which is zero from d on, to scale × HDz.
func (z signal) block(d int, scale float64, signs func(i, part int) float64) {
	for i := range d {
		v := rounded{re: z.re[i] * scale, im: z.im[i] * scale}.by(rounded{re: signs(i, 0), im: signs(i, 1)})
		z.re[i], z.im[i] = v.re, v.im
	}
	sylvester(z.re)
	sylvester(z.im)
}

// sylvester sets x to Hx, and returns it, by the definition of H: the matrix of twice the size is
// [H H; H −H]. A whole row of a later block is needed, which entry by entry would cost n².
func sylvester(x []float64) []float64 {
	if len(x) == 1 {
		return x
	}
	top, bottom := sylvester(x[:len(x)/2]), sylvester(x[len(x)/2:])
	for i := range top {
		x[i], x[len(top)+i] = top[i]+bottom[i], top[i]-bottom[i]
	}
	return x
}

// hadamard returns an entry of Sylvester's Hadamard matrix.
func hadamard(row, column int) float64 { return float64(1 - bits.OnesCount(uint(row&column))%2*2) }

// drawSigns returns the diagonal of D, by entry and part. Real signs are ±1 whatever the law.
func drawSigns(stream draw.Stream, d int, law sketch.Law, complex bool) func(i, part int) float64 {
	if !complex {
		signs := stream.Signs(d)
		return func(i, part int) float64 { return signs[i] * float64(1-part) }
	}
	drawn := stream.ComplexSigns
	if law == sketch.Circle {
		drawn = stream.Phases
	}
	signs := drawn(d)
	return func(i, part int) float64 { return signs[2*i+part] }
}

// entries returns the picked numbers of z or, in the frequency domain, of its
// unitary Fourier transform. A real sketch takes Re − Im of that.
func (z signal) entries(s sketch.Shape, domain sketch.Domain, pick []int, slack float64) []rounded {
	m, entries := len(z.re), make([]rounded, len(pick))
	if domain != sketch.Frequency {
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
		entries[n] = frequency(s, Dot(z.re, wave.re)-Dot(z.im, wave.im), Dot(z.re, wave.im)+Dot(z.im, wave.re), slack)
	}
	return entries
}

// frequency returns the feature for one number of the spectrum.
func frequency(s sketch.Shape, re, im, slack float64) rounded {
	if s.Field == sketch.Real {
		re, im = re-im, 0
	}
	return rounded{re, im, slack}
}

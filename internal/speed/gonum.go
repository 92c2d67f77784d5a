package main

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/sketchgen/sketchgen/spec"
)

// timeGonum times the TensorSketch that a Go programmer would write.
func timeGonum(s spec.Spec) float64 {
	const rows = 16
	d, fft := s.InputDim(), fourier.NewFFT(s.Output)
	x, buckets, signs := make([]float64, d), make([]int, s.Degree*d), make([]float64, s.Degree*d)
	for i := range buckets {
		x[i%d], buckets[i], signs[i] = rand.Float64(), rand.IntN(s.Output), float64(2*rand.IntN(2)-1)
	}
	z, factor, product := make([]float64, s.Output), make([]complex128, s.Output/2+1), make([]complex128, s.Output/2+1)
	return best(func() {
		for range rows {
			for f := range s.Degree {
				clear(z)
				for i, v := range x {
					z[buckets[f*d+i]] += signs[f*d+i] * v
				}
				if f == 0 {
					fft.Coefficients(product, z)
				} else {
					cmplxs.Mul(product, fft.Coefficients(factor, z))
				}
			}
			fft.Sequence(z, product)
		}
	})[0] / rows
}

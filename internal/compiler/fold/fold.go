// Package fold turns a linear model of whitened kernel values into one of the values themselves.
//
// The features are z = C⁻¹k, so w·z is α·k for the folded weights α = C⁻ᵀw. Each row of a model has
// the weights of one target, and then its intercept. All results have the same bits on every GOARCH.
package fold

import (
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/support"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Model returns the folded model of a file: with the folded weights that it has, or else with those of [Weights].
func Model(h sketch.Folded, file modelfile.File) (folded [][]float64) {
	if file.Folded == nil {
		return Weights(h, file.Rows)
	}
	for t, alpha := range file.Folded {
		folded = append(folded, slices.Concat(alpha, file.Rows[t][len(alpha):]))
	}
	return folded
}

// Weights returns the folded model. Its time grows as the cube of the number of landmarks.
func Weights(h sketch.Folded, whitened [][]float64) (folded [][]float64) {
	c := support.Factorize(landmarksOf(h), kernelOf(h), sketch.Jitter)
	for _, weights := range whitened {
		alpha := slices.Clone(weights)
		for j, row := range slices.Backward(c) {
			alpha[j] *= row[j]
			for i, v := range row[:j] {
				alpha[i] -= float64(v * alpha[j])
			}
		}
		folded = append(folded, alpha)
	}
	return folded
}

// MostNoise is the [Noise] up to which a model is compiled.
const MostNoise = 0.01

// Noise returns how much one rounding of each kernel value changes the predictions of a folded model, as
// a fraction of their size. Both are root mean squares over some of the landmarks, and the worst target counts.
func Noise(h sketch.Folded, folded [][]float64) (worst float64) {
	changes, sizes := Rounding(h, folded)
	for t, change := range changes {
		if change > 0 {
			worst = max(worst, change/sizes[t])
		}
	}
	return worst
}

// Roundoff returns the largest relative error of one rounding, in the precision of a sketch.
func Roundoff(s sketch.Sketch) float64 {
	if s.Dims().Precision == sketch.Float32 {
		return 0x1p-24
	}
	return 0x1p-53
}

// Rounding returns both sides of [Noise]'s fraction, for each target.
func Rounding(h sketch.Folded, folded [][]float64) (changes, sizes []float64) {
	const mostSamples = 32
	rows, kernel := landmarksOf(h), kernelOf(h)
	terms, sizes := make([]float64, len(folded)), make([]float64, len(folded)) // sums of squares
	values, samples := make([]float64, len(rows)), 0.0
	for i := 0; i < len(rows); i += (len(rows) + mostSamples - 1) / mostSamples {
		samples++
		for j, row := range rows {
			values[j] = kernel(rows[i], row)
		}
		for t, alpha := range folded {
			prediction := alpha[len(rows)]
			for j, value := range values {
				term := float64(alpha[j] * value)
				prediction, terms[t] = prediction+term, terms[t]+float64(term*term)
			}
			sizes[t] += float64(prediction * prediction)
		}
	}
	for t := range folded {
		changes, sizes[t] = append(changes, Roundoff(h.Tree)*math.Sqrt(terms[t]/samples)), math.Sqrt(sizes[t]/samples)
	}
	return changes, sizes
}

// landmarksOf returns them as the kernel takes them.
func landmarksOf(h sketch.Folded) [][]float64 {
	rows := slices.Clone(h.Tree.Landmarks)
	for j := 0; j < len(rows) && h.Tree.Normalize; j++ {
		rows[j] = support.Landmark(make([]float64, len(rows[j])), rows[j], 0, true)
	}
	return rows
}

func kernelOf(h sketch.Folded) (kernel func(x, y []float64) float64) {
	factors := sketch.FactorsOf(h.Tree.Kernel())
	if factors.Radial != nil {
		f := sketch.FalloffOf(factors.Radial)
		kernel = support.RadialKernel(f.Peak, f.Rate, f.Stretch, f.Root, f.Log)
	}
	if p := factors.Polynomial; p.Degree > 0 {
		kernel = support.PolynomialKernel(p.Gamma, p.Coef0, p.Degree, factors.Unit, kernel)
	}
	return kernel
}

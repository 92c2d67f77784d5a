package learn_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/learn"
)

// posterior is the textbook one at the last row of the kernel matrix k, given y at the others.
func posterior(t *testing.T, k *mat.SymDense, y, noise []float64) (mean, variance float64) {
	t.Helper()
	n := len(y)
	cross := mat.NewVecDense(n, mat.Col(nil, n, k)[:n])
	var system mat.Dense
	system.Add(k.SliceSym(0, n), mat.NewDiagDense(n, noise))
	var solved mat.VecDense
	check(t, solved.SolveVec(&system, cross))
	return mat.Dot(&solved, mat.NewVecDense(n, y)), k.At(n, n) - mat.Dot(&solved, cross)
}

func TestGPMatchesTheKernelForm(t *testing.T) {
	const n, d, noise = 40, 6, 0.3
	s, x, y := learn.Identity[float64](d, ""), normals[float64](1, (n+1)*d, 1), normals[float64](2, n, 1)
	a := learn.NewAccumulator(s)
	check(t, a.Add(x[:n*d], y))
	means, variances, err := must(a.GP(noise)).Predict(x[n*d:])
	check(t, err)

	// A large constant in the kernel is a nearly flat prior on the mean.
	k := products(features(t, s, x), 0)
	floats.AddConst(1e6, k.RawSymmetric().Data)
	mean, variance := posterior(t, k, y, slices.Repeat([]float64{noise}, n))
	near(t, "mean", means[0], []float64{mean}, 1e-5)
	near(t, "variance", variances, []float64{variance}, 1e-5)
}

func TestGPClassifierMatchesTheKernelForm(t *testing.T) {
	const n, d, alpha, amplitude = 30, 6, 0.01, 2
	s, x, classes := learn.Identity[float64](d, ""), normals[float64](3, (n+1)*d, 1), make([]string, n)
	for i := range classes {
		classes[i] = map[bool]string{true: "a", false: "b"}[x[i*d] > 0]
	}
	got := must(must(learn.NewGPClassifier(s, x[:n*d], classes, alpha, amplitude)).Probabilities(x[n*d:]))[0]

	k := products(features(t, s, x), 0)
	k.ScaleSym(amplitude, k)
	var gap, variance float64
	for class, sign := range map[string]float64{"a": 1, "b": -1} {
		y, noise := make([]float64, n), make([]float64, n)
		for i := range y {
			count := alpha + map[bool]float64{true: 1}[classes[i] == class]
			noise[i] = math.Log1p(1 / count)
			y[i] = math.Log(count) - noise[i]/2
		}
		m, v := posterior(t, k, y, noise)
		gap, variance = gap+sign*m, variance+v
	}
	var p float64
	for u := -8.0; u < 8; u += 0.01 {
		p += 0.01 * math.Exp(-u*u/2) / math.Sqrt(2*math.Pi) / (1 + math.Exp(-gap-u*math.Sqrt(variance)))
	}
	near(t, "probabilities", got, []float64{p, 1 - p}, 0.02) // They are means over 512 draws.
}

package verify

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/spec"
)

// probes makes the inputs of the checks, the same ones on every run.
type probes struct {
	spec.Spec
	random *rand.Rand
}

func (c checker) probes() probes { return probes{c.Spec, rand.New(rand.NewPCG(1, 2))} }

// direction returns a random unit vector.
func (p probes) direction() []float64 {
	x := make([]float64, p.InputDim())
	for i := range x {
		x[i] = p.random.NormFloat64()
	}
	floats.Scale(1/norm(x), x)
	return x
}

// dense returns a random vector of typical length.
func (p probes) dense() []float64 { return p.scaled(p.direction(), 1) }

// sparse returns a vector of typical length with at most count non-zeros, the
// last entry among them.
func (p probes) sparse(count int) []float64 {
	x := make([]float64, p.InputDim())
	x[len(x)-1] = 1
	for range count - 1 {
		x[p.random.IntN(len(x))] = p.random.NormFloat64()
	}
	return p.scaled(x, 1)
}

// scaled returns x at a multiple of the typical length, rounded to the spec's
// precision so that the sketcher and the reference see the same numbers.
func (p probes) scaled(x []float64, multiple float64) []float64 {
	x = floats.ScaleTo(make([]float64, len(x)), multiple*TypicalNorm(p.Spec)/norm(x), x)
	if p.Precision == spec.Float32 {
		for i, v := range x {
			x[i] = float64(float32(v))
		}
	}
	return x
}

package verify_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

const homogeneous = `
-degree 1 -field real
-degree 3
-degree 2 -blocks 3 -field real
-degree 1 -method countsketch
-degree 3 -method tensorsketch
-degree 2 -method tensorsketch -domain frequency -field ctr
-degree 2 -method dense
-degree 3 -method orthogonal
-degree 5 -method tree
-degree 4 -method squaring -field real
`

func TestEndsOfTheRange(t *testing.T) {
	t.Parallel()
	var specs []spec.Spec
	for line := range strings.Lines(strings.TrimSpace(homogeneous)) {
		specs = append(specs, spectest.Parse(t, line+" -input 100 -output 512"), spectest.Parse(t, line+" -input 100 -output 512 -normalize"))
	}
	p, random := start(t, specs, runner.Options{}), rand.New(rand.NewPCG(1, 2))
	direction := make([]float64, 100)
	for i := range direction {
		direction[i] = 2*random.Float64() - 1
	}
	for i, s := range specs {
		// The inputs of a normalized sketch are at the ends, and otherwise the features.
		scales := []float64{math.MaxFloat32, 0x1p-140}
		if largest := floats.Norm(verify.Features(s, direction), math.Inf(1)); !s.Normalize {
			scales = []float64{min(scales[0], math.Pow(0.9*math.MaxFloat32/largest, 1/float64(s.Degree))), math.Pow(0x1p-115/largest, 1/float64(s.Degree))}
		}
		for _, scale := range scales {
			x, rounded := make([]float32, len(direction)), make([]float64, len(direction))
			for k, v := range direction {
				x[k] = float32(v * scale)
				rounded[k] = float64(x[k])
			}
			want := verify.Features(s, rounded)
			for _, backend := range backends(t, p) {
				z, got := make([]float32, len(want)), make([]float64, len(want))
				err := runner.Open[float32](p, i, backend, s.Seed).Sketch(z, x)
				for k, v := range z {
					got[k] = float64(v)
				}
				if off := floats.Distance(got, want, 2) / floats.Norm(want, 2); err != nil || !(off < verify.Tolerance(s)) {
					t.Errorf("%s on %s, inputs up to %.2g: off by %.2g, error %v", spectest.Label(s), backend, scale, off, err)
				}
			}
		}
	}
}

package verify_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/describe"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// defaultSpecs returns every legal mix of kernel, method, base and order, with all other
// keys at their defaults. It takes the words from the schema, so that a new one joins by itself.
func defaultSpecs(t *testing.T, input, output int) []spec.Spec {
	var schema struct {
		Properties struct {
			Kernel       struct{ Enum []spec.Kernel }
			Method, Base struct{ Enum []spec.Method }
		}
	}
	if err := json.Unmarshal(spec.Schema(), &schema); err != nil {
		t.Fatal(err)
	}
	var specs []spec.Spec
	words, seen := schema.Properties, map[string]bool{}
	for _, kernel := range words.Kernel.Enum {
		for _, method := range words.Method.Enum {
			for _, base := range append(words.Base.Enum, "") {
				for order := range 2 {
					s := spec.Spec{Name: "A", Input: []int{input}, Output: output, Kernel: kernel, Method: method, Base: base, Order: order}
					if kernel == spec.SeriesKernel {
						s.Coefficients = []float64{1, 1, 0.5, 0.2, 0.1}
					}
					s, err := s.Resolve()
					if err == nil && !seen[s.Shape()] {
						specs, seen[s.Shape()] = append(specs, s), true
					}
				}
			}
		}
	}
	return specs
}

// The other checks hold a sketch to its own theory, which a useless default can pass.
// This one holds it to the kernel.
func TestDefaultsEstimateTheirKernels(t *testing.T) {
	const input, output, seeds = 24, 2048, 3
	random, rows := rand.New(rand.NewPCG(1, 1)), make([][]float64, 6)
	for i := range rows { // of unit length, with cosines near 0.5
		for range input {
			rows[i] = append(rows[i], 1+random.NormFloat64())
		}
		floats.Scale(1/floats.Norm(rows[i], 2), rows[i])
	}
	specs := defaultSpecs(t, input, output)
	if len(specs) < 43 {
		t.Fatalf("there are only %d specs", len(specs))
	}
	for _, s := range specs {
		t.Run(s.Shape(), func(t *testing.T) {
			t.Parallel()
			var missed, total float64
			for seed := range uint64(seeds) {
				features := verify.Expect(s.Reseeded(seed), output, nil, rows...)
				for i, x := range rows {
					for j, y := range rows {
						kernel := verify.Kernel(s, x, y)
						missed += math.Pow(floats.Dot(features[i].Value, features[j].Value)-kernel, 2)
						total += kernel * kernel
					}
				}
			}
			if got := math.Sqrt(missed / total); !(got < 0.1) {
				t.Errorf("the relative error is %.2g, want under 0.1", got)
			}
			if warnings := describe.Warnings(s); warnings != nil {
				t.Errorf("got the warnings %q", warnings)
			}
		})
	}
}

// The warning rests on a rough formula, which must agree with the reference on both sides of it.
func TestSquaringWarnsWhenItsMeanIsFarOff(t *testing.T) {
	for _, flags := range []string{"-degree 2 -output 64", "-degree 4 -output 256", "-degree 4 -output 16", "-degree 8 -output 128 -field ctr"} {
		s := spectest.Parse(t, "-method squaring -normalize -input 50 "+flags)
		const seeds = 500
		var mean float64
		for seed := range uint64(seeds) {
			z := verify.Features(s.Reseeded(seed), wave(s))
			mean += floats.Dot(z, z) / seeds
		}
		if warned := describe.LargeBiases(s) != nil; warned != (mean > 1.2) {
			t.Errorf("%s: the mean is %.2f times the kernel, but warned is %v", flags, mean, warned)
		}
	}
}

package verify_test

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"pgregory.net/rapid"

	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

func ExamplePredict() {
	s, err := spec.Spec{Name: "Quad", Input: []int{3}, Output: 100, Method: spec.Dense}.Resolve()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", verify.Predict(s, [][]float64{{1, 2, 3}, {2, 0, 1}, {1, 1, 1}}).Error)
	// Output: 0.17
}

func TestGramIsTheKernel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := spectest.Specs(3).Filter(func(s spec.Spec) bool { return !s.SparseOnly() && s.Degree <= 16 }).Draw(t, "spec")
		dense := ball(rand.New(rand.NewPCG(s.Seed, 1)), 3, s.InputDim(), 0.5)
		dense[1][0] = 0
		var rows [2][]verify.Row
		for _, x := range dense {
			sparse := verify.Row{Index: []int32{}}
			for i, v := range x {
				if v != 0 {
					sparse.Index, sparse.Value = append(sparse.Index, int32(i)), append(sparse.Value, v)
				}
			}
			rows[0], rows[1] = append(rows[0], verify.Row{Value: x}), append(rows[1], sparse)
		}
		for _, rows := range rows {
			gram := verify.Gram(s, rows)
			for i := range 9 {
				// An angle from inner products has only half the digits near 0.
				if got, want := gram.At(i/3, i%3), verify.Kernel(s, dense[i/3], dense[i%3]); !scalar.EqualWithinAbsOrRel(got, want, 1e-7, 1e-7) {
					t.Fatalf("%s: entry %d is %g, want %g", spectest.Label(s), i, got, want)
				}
			}
		}
	})
}

// The prediction, by formula or by simulation, is the error of the reference over many seeds.
func TestPredict(t *testing.T) {
	t.Parallel()
	rows := ball(rand.New(rand.NewPCG(5, 6)), 30, 6, 0.5)
	for flags, simulated := range map[string]bool{
		"-degree 3 -coef0 1": false, "-kernel ntk -terms 3": false, "-kernel imq": false,
		"-method tree -degree 3 -coef0 0.2": true, "-kernel gaussian -method srht": true,
	} {
		s := spectest.Parse(t, "-input 6 -output 64 "+flags)
		var missed, total float64
		kernels := map[[2]int]float64{}
		for i := range len(rows) * len(rows) {
			kernels[[2]int{i / len(rows), i % len(rows)}] = verify.Kernel(s, rows[i/len(rows)], rows[i%len(rows)])
		}
		for seed := range uint64(150) {
			var z [][]float64
			for i, x := range rows {
				z = append(z, verify.Features(s.Reseeded(1000+seed), x))
				for j := range z {
					exact, count := kernels[[2]int{i, j}], float64(min(i-j+1, 2))
					missed, total = missed+count*math.Pow(floats.Dot(z[i], z[j])-exact, 2), total+count*exact*exact
				}
			}
		}
		if p, want := verify.Predict(s, rows), math.Sqrt(missed/total); p.Simulated != simulated || math.Abs(p.Error/want-1) > 0.12 {
			t.Errorf("%s: got %+v, want %g", flags, p, want)
		}
	}
}

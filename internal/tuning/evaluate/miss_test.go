package evaluate

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

func randomSample(n, width int, scale float64) *Sample {
	d, random := &Sample{}, rand.New(rand.NewPCG(1, 2))
	for range n {
		x := make([]float64, width)
		for i := range x {
			x[i] = float64(float32(scale * random.NormFloat64()))
		}
		d.Data, d.rows = append(d.Data, data.Row{Value: x}), append(d.rows, verify.Row{Value: x})
	}
	return d
}

// The squares of the features are beyond float32 at both of the outer scales.
func TestBandsAddUpToTheGramMatrix(t *testing.T) {
	testenv.Long(t)
	t.Setenv("SKETCHGEN_CACHE", t.TempDir())
	s := spectest.Parse(t, "-input 5 -output 1000")
	err := runner.With(t.Context(), []spec.Spec{s}, runner.Options{}, func(p *runner.Process) error {
		for _, scale := range []float64{1e-14, 1, 1e14} {
			d := randomSample(101, 5, scale)
			exact, err := d.Exact(s)
			if err != nil {
				return err
			}
			var features [][]float64
			for _, row := range d.rows {
				features = append(features, verify.Features(s, row.Value))
			}
			for _, room := range []int{1, 1 << 20} { // the narrowest bands, and a single one
				miss, err := newBanded[float32](d, p, 0, exact, room).miss(s.Seed)
				if err != nil {
					return err
				}
				for i := range features {
					for j := range i + 1 {
						want := floats.Dot(features[i], features[j]) - verify.Kernel(s, d.rows[i].Value, d.rows[j].Value)
						if !(math.Abs(miss.At(i, j)-want) <= 1e-5*math.Sqrt(exact.At(i, i)*exact.At(j, j))) {
							t.Fatalf("scale %g, room %d: entry (%d, %d) is %g, want %g", scale, room, i, j, miss.At(i, j), want)
						}
					}
				}
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

// With miss = K, the norm is λ/(λ + ridge) for the greatest eigenvalue λ of K.
func TestNormsMatchTheEigenvalues(t *testing.T) {
	exact, err := randomSample(150, 1, 1).Exact(spectest.Parse(t, "-input 1 -output 2 -coef0 1"))
	if err != nil {
		t.Fatal(err)
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(exact, false) {
		t.Fatal("no eigenvalues")
	}
	values := eigen.Values(nil)
	u, err := whitener(exact, 3*floats.Max(values))
	if err != nil {
		t.Fatal(err)
	}
	got := []float64{spectralNorm(exact, u), frobenius(exact) / floats.Norm(values, 2)}
	if !floats.EqualApprox(got, []float64{0.25, 1}, 1e-6) {
		t.Errorf("got %v, want 0.25 and 1", got)
	}
}

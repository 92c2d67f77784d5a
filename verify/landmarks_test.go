package verify_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/compiler/fold"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// landmarkSpecs has every kernel in both precisions, each with a model.
func landmarkSpecs(t *testing.T) (specs []spec.Spec) {
	for i, kernel := range []string{
		"-kernel gaussian", "-kernel gaussian -precision float64 -modulation.degree 3 -modulation.coef0 1",
		"-kernel matern12 -normalize", "-kernel matern12 -precision float64",
		"-kernel imq -epsilon 0.3 -modulation.unit -modulation.coef0 0.5", "-kernel imq -alpha 2.5 -precision float64",
		"-kernel rq -alpha 0.4", "-kernel rq -precision float64",
		"-degree 3", "-degree 2 -coef0 1 -precision float64 -normalize",
	} {
		s := spectest.Parse(t, "-method nystrom -input 5 -landmarks 1x5 "+kernel)
		rows := spectest.Rows(uint64(i), 37+13*i, 5, i%3 > 0)
		rows[3], rows[7] = rows[0], make([]float64, 5)
		s = resolve(t, s.WithLandmarks(rows))
		s.Weights = spectest.Save(t, modelfile.File{Rows: spectest.Rows(1, 1+i%3, s.Output+1, false)})
		specs = append(specs, s)
	}
	return specs
}

func resolve(t *testing.T, s spec.Spec) spec.Spec {
	t.Helper()
	s, err := s.Resolve()
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestLandmarks(t *testing.T) {
	t.Parallel()
	specs, passed := landmarkSpecs(t), map[string]int{}
	checkAll(t, start(t, specs, runner.Options{Weights: true}), passed)
	for _, check := range []string{"reference", "model", "mean", "variance"} {
		if passed[check] != len(specs) {
			t.Errorf("the check %s passed for %d of %d specs", check, passed[check], len(specs))
		}
	}
}

func TestSlowLandmarksOnNEON(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	launcher := emulator(t, "qemu-aarch64", "cortex-a53")
	checkEmulated(t, start(t, landmarkSpecs(t), runner.Options{GOARCH: "arm64", Launcher: launcher, Weights: true}), "[neon go]")
}

// The features' inner product is k(x,L) (K + jitter)⁻¹ k(L,y), here by an LU factorisation.
func TestLandmarksFollowTheirFormula(t *testing.T) {
	for _, s := range landmarkSpecs(t) {
		rows := slices.DeleteFunc(slices.Clone(s.Tree().Head().(sketch.Folded).Tree.Landmarks), func(l []float64) bool { return verify.Kernel(s, l, l) == 0 })
		xy, m := spectest.Rows(99, 2, 5, false), len(rows)
		k, kx, ky := mat.NewDense(m, m, nil), mat.NewVecDense(m, nil), mat.NewVecDense(m, nil)
		var gram []verify.Row
		for _, row := range slices.Concat(rows, xy) {
			gram = append(gram, verify.Row{Value: row})
		}
		exact := verify.Gram(s, gram)
		for i := range m {
			for j := range m {
				k.Set(i, j, exact.At(i, j))
			}
			k.Set(i, i, (1+sketch.Jitter)*exact.At(i, i))
			kx.SetVec(i, exact.At(i, m))
			ky.SetVec(i, exact.At(i, m+1))
		}
		if err := ky.SolveVec(k, ky); err != nil {
			t.Fatal(err)
		}
		want := mat.Dot(kx, ky)
		for _, got := range []float64{floats.Dot(verify.Features(s, xy[0]), verify.Features(s, xy[1])), verify.Mean(s, xy[0], xy[1])} {
			if !scalar.EqualWithinAbsOrRel(got, want, 1e-8, 1e-8) {
				t.Errorf("%s: got %g, want %g", spectest.Label(s), got, want)
			}
		}
	}
}

func TestSlowLandmarksInPractice(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	const m, offset = 40, 1 << 15
	near := spectest.Parse(t, "-method nystrom -input 3 -landmarks 1x3 -kernel matern12")
	rows, shifted := spectest.Rows(1, m, 3, true), spectest.Rows(1, m, 3, true)
	for j := range m {
		for i, v := range rows[j] {
			rows[j][i] = math.Round(256*v) / 256
			shifted[j][i] = rows[j][i] + offset
		}
	}
	near, far := resolve(t, near.WithLandmarks(rows)), resolve(t, near.WithLandmarks(shifted))

	stale, file := near, modelfile.File{Rows: spectest.Rows(2, 1, m+1, false), About: modelfile.About{Fingerprint: near.Fingerprint()}}
	file.Folded = [][]float64{fold.Weights(near.Tree().Head().(sketch.Folded), file.Rows)[0][:m]}
	floats.Scale(1.01, file.Folded[0])
	stale.Weights = spectest.Save(t, file)

	many := spectest.Parse(t, "-method nystrom -input 3 -landmarks 20000x3 -kernel gaussian")
	many.Weights = spectest.Save(t, modelfile.File{
		Rows: spectest.Rows(3, 2, many.Output+1, false), About: modelfile.About{Fingerprint: many.Fingerprint(), Folded: spectest.Rows(4, 2, many.Output, false)},
	})

	p := start(t, []spec.Spec{near, far, stale, many}, runner.Options{Weights: true})
	for _, backend := range backends(t, p) {
		features := func(sketcher int, x ...float32) []float32 {
			z := make([]float32, m)
			if err := runner.Open[float32](p, sketcher, backend, 0).Sketch(z, x); err != nil {
				t.Fatal(err)
			}
			return z
		}
		if z := features(0, 0.5, 0, -0.25); z[0] == 0 || !slices.Equal(z, features(1, offset+0.5, offset, offset-0.25)) {
			t.Errorf("on %s, an offset of all rows changes the features %g", backend, z)
		}
		for _, distance := range []float32{50, 95, 1e30} { // The second would give subnormal values.
			if z := features(0, distance, 0, 0); !slices.Equal(z, make([]float32, m)) {
				t.Errorf("on %s, a row at the distance %g has the features %g, want zeros", backend, distance, z)
			}
		}
		if err := p.Verify(2, backend, verify.Seeds(0)).Err(); err == nil || !strings.Contains(err.Error(), "but its array gives") {
			t.Errorf("on %s, folded weights that differ from the array give %v", backend, err)
		}
		for _, r := range p.Verify(3, backend) {
			if needsNoFeatures := slices.Contains([]string{"fingerprint", "kernel", "model"}, r.Check); r.Status == verify.Failed ||
				needsNoFeatures != (r.Status == verify.Passed) {
				t.Errorf("on %s, with many landmarks: %v", backend, r)
			}
		}
	}
}

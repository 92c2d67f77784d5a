package lower_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/sketchgen/sketchgen/internal/compiler/arch"
	"github.com/sketchgen/sketchgen/internal/compiler/interpret"
	"github.com/sketchgen/sketchgen/internal/compiler/lower"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plantest"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/spec"
)

func check(s spec.Spec, target machine.Target) error {
	m := spectest.Model(s, 3)
	if s.Seed%4 == 0 {
		m.Variance = new(modelfile.File)
	}
	err := plantest.Check(m.Tree, lower.Plan(m, target), s.Seed)
	if s.Landmarks != "" && err == nil { // One target takes another path.
		err = plantest.Check(m.Tree, lower.Plan(spectest.Model(s, 1), target), s.Seed)
	}
	return err
}

// Small caches bring the paths for long rows down to sizes that the interpreter can afford.
func withSmallCaches(t machine.Target) machine.Target {
	t.Name, t.Level1, t.Level2 = t.Name+"_small", 2<<10, 32<<10
	return t
}

func TestRandomPlansAgreeWithTheReference(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		s := spectest.Specs(7).Filter(func(s spec.Spec) bool { return s.InputDim() < 1<<12 }).Draw(t, "spec")
		for range 3 {
			target := rapid.SampledFrom(interpret.Targets(lower.FloatOf(s.Tree()))).Draw(t, "target")
			if rapid.Bool().Draw(t, "small caches") {
				target = withSmallCaches(target)
			}
			if err := check(s, target); err != nil {
				t.Fatalf("%s on %s: %v", spectest.Label(s), target.Name, err)
			}
		}
	})
}

// Each line reaches a path that small random specs seldom do.
func TestEveryPathAgreesWithTheReference(t *testing.T) {
	for name, flags := range map[string]string{
		"a transform in parts":        "-input 9000 -output 64 -coef0 1",
		"rows in order, in chunks":    "-input 16 -output 16384 -degree 2",
		"groups of factors":           "-input 20 -output 64 -degree 14 -normalize",
		"rows in lanes":               "-input 28 -output 256 -degree 4 -coef0 1 -normalize",
		"rows in lanes, zipped":       "-input 16 -output 70 -degree 2 -field complex",
		"scikit-learn's tables":       "-input 20 -output 64 -degree 3 -compat sklearn",
		"complex blocks":              "-input 20 -output 64 -blocks 3 -complex_blocks all",
		"pairs of passes":             "-input 20 -output 16384 -method tensorsketch -field real",
		"a prime length":              "-input 20 -output 101 -method tensorsketch -field real -degree 4",
		"Bluestein's transform":       "-input 20 -output 202 -method tensorsketch -domain frequency -field ctr",
		"a packed spectrum":           "-input 20 -output 120 -method tensorsketch -domain frequency -field real",
		"many factors in a loop":      "-input 9 -output 64 -method tensorsketch -degree 10 -compat sklearn -normalize",
		"few buckets, long sums":      "-input 40000 -output 2 -method countsketch -field real",
		"computed hashes":             "-input 3000 -output 8 -method tensorsketch -hash polynomial -coef0 1",
		"runs of inputs":              "-input 2500 -output 10 -method dense -law gaussian -degree 3 -coef0 1",
		"runs of bits":                "-input 5500 -output 10 -method dense -coef0 1",
		"runs of bytes":               "-input 300 -output 38 -method dense -degree 3 -coef0 1",
		"a run of one constant":       "-input 1920 -output 51 -method dense -field real -degree 1 -coef0 1",
		"bytes of several inputs":     "-input 70,5 -output 53 -method dense -field complex -precision float64",
		"bands of weights":            "-input 300 -output 600 -kernel gaussian -method dense -normalize",
		"blocks of several inputs":    "-input 5,7 -output 40 -method orthogonal -normalize",
		"words of bits":               "-input 20 -output 200 -kernel angular -method srht",
		"an odd level of a tree":      "-input 9 -output 32 -method tree -degree 7 -base tensorsketch",
		"every step of squaring":      "-input 9 -output 32 -method squaring -degree 22 -normalize",
		"a rotation in parts":         "-method rotation -input 9001 -bits 4",
		"windows that overlap":        "-method rotation -input 784 -bits 1 -metric dot",
		"a padded rotation":           "-method rotation -input 100 -output 1536 -bits 8 -precision float64",
		"a projected code":            "-method rotation -input 300 -output 77 -bits 2 -metric cosine -normalize",
		"axes in panels":              "-method rotation -axes 9+70+200x300 -metric cosine",
		"one short segment":           "-method rotation -axes 0+0+4x9 -metric dot -normalize -precision float64",
		"a series":                    "-input 6 -output 96 -kernel ntk",
		"a series of hashes":          "-input 6 -output 96 -kernel ntk -base tensorsketch -field complex",
		"a hashed modulation":         "-input 40 -kernel imq -draws 6 -modulation.method tensorsketch -modulation.output 8 -modulation.coef0 1 -modulation.unit",
		"a split hashed one":          "-input 5 -kernel imq -draws 6 -modulation.method tensorsketch -modulation.output 8 -modulation.coef0 1 -modulation.split -modulation.unit",
		"a given modulation":          "-input 5 -kernel rq -draws 6 -modulation.method given -modulation.output 3 -modulation.unit",
		"a head and a tail":           "-input 300 -output 1100 -degree 3 -coef0 1 -method shared",
		"runs in several calls":       "-input 20 -output 8700 -degree 17 -method shared -normalize -field real",
		"one lead in several calls":   "-input 3 -output 4300 -degree 64 -method shared -normalize -field complex -precision float64",
		"a rest in several calls":     "-input 2100 -output 1100 -degree 64 -method shared -normalize -precision float64",
		"a long shared transform":     "-input 2100 -output 70 -method shared -coef0 2",
		"a series of runs":            "-input 40 -output 900 -kernel ntk -base shared",
		"a constant kept from mixing": "-input 20 -kernel imq -draws 6 -modulation.method shared -modulation.output 40 -modulation.coef0 1 -modulation.unit",
		"Walsh in parts":              "-input 20 -output 8192 -method tensorsketch -domain walsh -field real -precision float64",
		"waves, long sums":            "-input 9000 -output 2 -method tensorsketch -domain walsh -degree 1 -coef0 1",
		"a projection":                "-input 6 -output 16 -craft 128",
		"a split modulation":          "-input 5 -kernel imq -draws 6 -modulation.method srht -modulation.output 8 -modulation.coef0 1 -modulation.split -modulation.unit",
		"bands of whitening":          "-method nystrom -input 9 -landmarks 300x9 -kernel matern12",
		"landmarks in runs":           "-method nystrom -input 2100 -landmarks 19x2100 -kernel rq -modulation.coef0 1 -modulation.unit",
		"landmarks in calls":          "-method nystrom -input 1000 -landmarks 131x1000 -degree 3 -normalize",
		"positive features":           "-input 5 -output 70 -kernel gaussian -method srht -features positive",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := spectest.Parse(t, flags)
			if sketch.CodeOf(s.Tree()) != nil {
				s = spectest.WithCenter(t, s)
			}
			for _, target := range arch.Targets(lower.FloatOf(s.Tree())) {
				if err := check(s, target); err != nil {
					t.Errorf("on %s: %v", target.Name, err)
				}
			}
		})
	}
}

// Random specs have only what the author of a method thought of. Here the keys that all methods
// share take every value, and a definition must refuse whatever its lowering cannot do.
func TestWhatIsAcceptedCanBeLowered(t *testing.T) {
	t.Parallel()
	for _, method := range sketch.Methods(func(sketch.Definition) bool { return true }) {
		for _, field := range []spec.Field{spec.Real, spec.ComplexToReal, spec.Complex} {
			for _, s := range []spec.Spec{
				{Input: []int{5}, Degree: 1}, {Input: []int{5}, Degree: 5, Coef0: 1}, {Input: []int{3, 4}},
				{Input: []int{5}, Kernel: spec.Gaussian}, {Input: []int{5}, Kernel: spec.Angular},
			} {
				s.Name, s.Output, s.Method, s.Field = "Case", 38, spec.Method(method), field
				if method == sketch.ForLandmarks {
					s.Landmarks = "rows.npy"
					s = s.WithLandmarks(spectest.Rows(1, s.Output, s.InputDim(), false))
				}
				resolved, err := s.Resolve()
				if err != nil {
					continue
				}
				if err := check(resolved, arch.Targets(machine.Float32)[0]); err != nil {
					t.Errorf("%s: %v", spectest.Label(resolved), err)
				}
			}
		}
	}
}

func TestLandmarksAgreeWithTheReference(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		s := spectest.Landmarks(6).Draw(t, "spec")
		target := rapid.SampledFrom(interpret.Targets(lower.FloatOf(s.Tree()))).Draw(t, "target")
		if err := check(s, target); err != nil {
			t.Fatalf("%s on %s: %v", spectest.Label(s), target.Name, err)
		}
	})
}

func TestManyTargetsOfLandmarks(t *testing.T) {
	s := spectest.Parse(t, "-method nystrom -input 2 -landmarks 11x2 -kernel gaussian")
	p := lower.Plan(spectest.Model(s, 2100), arch.Targets(machine.Float32)[0])
	if err := plantest.Check(s.Tree(), p, 0); err != nil {
		t.Error(err)
	}
}

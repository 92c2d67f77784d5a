package main

import (
	"flag"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// A lab collects the specs of all experiments, so that one build serves them.
type lab struct {
	specs   []spec.Spec
	process *runner.Process
}

// A sketcher is a spec of a lab. It runs once the lab has its process.
type sketcher struct {
	spec    spec.Spec
	lab     *lab
	index   int
	backend string
}

// parse returns the unresolved spec of some flags of the command sketchgen.
func parse(format string, args ...any) spec.Spec {
	flags := flag.NewFlagSet("spec", flag.ContinueOnError)
	keys := spec.NewFlags(flags)
	check(flags.Parse(strings.Fields("-name Case " + fmt.Sprintf(format, args...))))
	return must(keys.Literal())
}

func (l *lab) add(format string, args ...any) *sketcher { return l.addSpec(parse(format, args...)) }

func (l *lab) addSpec(s spec.Spec) *sketcher {
	s = must(s.Resolve())
	index := slices.IndexFunc(l.specs, func(other spec.Spec) bool { return other.Fingerprint() == s.Fingerprint() })
	if index < 0 {
		index, l.specs = len(l.specs), append(l.specs, s)
	}
	return &sketcher{spec: s, lab: l, index: index}
}

func (s *sketcher) seeded(seed uint64) runner.Remote[float32] {
	if s.backend == "" {
		s.backend = must(s.lab.process.Backends(s.index))[0]
	}
	return runner.Open[float32](s.lab.process, s.index, s.backend, seed)
}

// features returns those of the rows, end to end.
func (s *sketcher) features(seed uint64, x rows) []float32 {
	z := make([]float32, len(x)*runner.FeatureFloats(s.spec))
	check(s.seeded(seed).SketchBatch(z, x.flat()))
	return z
}

// gram returns the estimate of the kernel between all rows. For complex features that is the real part.
func (s *sketcher) gram(seed uint64, x rows) *mat.SymDense {
	return innerProducts(s.features(seed, x), len(x))
}

// estimates returns that of the kernel between two rows, for each of so many seeds.
func (s *sketcher) estimates(seeds int, x, y []float64) []float64 {
	return overSeeds(seeds, func(seed uint64) float64 {
		z, sum := s.features(seed, rows{x, y}), 0.0
		for i, v := range z[len(z)/2:] {
			sum += float64(z[i]) * float64(v)
		}
		return sum
	})
}

// errors returns the relative error of the Gram matrix, for each of so many seeds.
func (s *sketcher) errors(seeds int, x rows) []float64 {
	exact := exactGram(s.spec, x)
	return overSeeds(seeds, func(seed uint64) float64 { return relativeError(s.gram(seed, x), exact) })
}

// predicted returns the root mean square of errors, by the formula for the variance.
func (s *sketcher) predicted(x rows) float64 {
	return verify.PredictRows(s.spec, x.forVerify(), count(20000)).Error
}

func exactGram(s spec.Spec, x rows) *mat.SymDense {
	return verify.Gram(must(s.Resolve()), x.forVerify())
}

// Package verify checks a sketcher against its spec.
//
// It compares features with a slow, plain reference, and their mean and variance
// with closed forms. Those share only the spec and the random tables with the
// generator, so a fault in one is not repeated in the other.
//
// Functions that take a spec want a resolved one, as [spec.Load] returns, and
// vectors of its input length. [Check] also resolves the spec itself.
package verify

import (
	"errors"
	"fmt"

	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// Sketcher is a generated sketcher. Its other methods have types that depend on
// the spec, so [Check] finds them by name.
type Sketcher interface {
	Dims() (in, out int)
	Fingerprint() string
}

// Status is the outcome of one check.
type Status string

// The outcomes.
const (
	Passed  Status = "passed"
	Failed  Status = "failed"
	Skipped Status = "skipped" // the check could not tell right from wrong for this spec
)

// Result is the outcome of one check, with the figures behind it.
type Result struct {
	Check  string `json:"check"`
	Status Status `json:"status"`
	Detail string `json:"detail"`
}

// Report holds the result of every check.
type Report []Result

// Err returns the failed checks, or nil.
func (r Report) Err() error {
	var errs []error
	for _, result := range r {
		if result.Status == Failed {
			errs = append(errs, fmt.Errorf("%s: %s", result.Check, result.Detail))
		}
	}
	return errors.Join(errs...)
}

// Check tests the sketchers that seeded constructs, which is typically a
// generated function such as NewPoly3Seeded. It compares their features with
// the reference, their calls with each other, a model with its file, and their
// mean and variance over many seeds with the theory. The seeds are fixed, and so
// is the outcome.
//
// It checks every back end that can run, and measures the mean and the variance
// on the fastest. To get the others, it adds to the variable GODEBUG while seeded
// runs. A sketcher that another goroutine constructs just then may get one too.
func Check[S Sketcher](s spec.Spec, seeded func(seed uint64) S, options ...Option) Report {
	s, err := s.Resolve()
	if err != nil {
		return Report{{"spec", Failed, err.Error()}}
	}
	c := checker{Spec: s, tree: s.Tree(), window: windowOf(s)}
	c.seeds = int(min(mostSeeds, sampleWork/reference.TableEntries(c.tree, c.width)))
	for _, o := range options {
		o(&c)
	}
	backends := backendsOf(func(seed uint64) Sketcher { return seeded(seed) }, s.Seed)
	reports := make([]Report, len(backends))
	for i, b := range backends {
		in, out := b.first.Dims()
		if in != s.InputDim() || out != s.Output {
			return Report{{"spec", Failed, fmt.Sprintf(
				"the sketcher maps %d inputs to %d features, but the spec has %d and %d: run go generate", in, out, s.InputDim(), s.Output)}}
		}
		c.backend, c.sketcher = b.name, subject{b.first, c.window, c.featureFloats()}
		c.seeded = func(seed uint64) subject { return subject{b.construct(seed), c.window, c.featureFloats()} }
		reports[i] = c.features()
		if i == 0 { // Back ends that match the reference have the same statistics.
			reports[i] = append(reports[i], c.statistics()...)
		}
		if h, coded := c.tree.Head().(sketch.Codes); i == 0 && coded {
			reports[i] = append(reports[i], c.codeStatistics(h)...)
		}
	}
	return merge(backends, reports)
}

// features runs the checks that need only a few seeds.
func (c checker) features() Report {
	report := Report{
		outcome("fingerprint")(c.fingerprint()),
		outcome("reference")(c.withFeatures(c.reference)),
		outcome("kernel")(c.kernel()),
		outcome("calls")(c.withFeatures(c.calls)),
		outcome("homogeneity")(c.withFeatures(c.homogeneity)),
	}
	if sketch.Inverts(c.tree) {
		report = append(report, outcome("inverse")(c.inverse()))
	}
	report = append(report, sketch.VisitHead(c.tree.Head(), // The check of the model has the weights of any head.
		func(sketch.Linear) Report { return nil },
		func(sketch.Folded) Report { return nil },
		func(h sketch.Codes) Report { return Report{outcome("codes")(c.codes(h))} })...)
	if h, coded := c.tree.Head().(sketch.Codes); coded && h.Index != "" {
		report = append(report, outcome("index")(c.collection(h)))
	}
	if c.Prepare != nil || c.sketcher.has("Prepare") {
		report = append(report, outcome("prepare")(c.prepare()))
	}
	if prepare.Serves(c.Prepare) {
		report = append(report, outcome("rows")(c.rows()))
	}
	if c.Weights != "" || c.sketcher.has("PredictSparse") {
		report = append(report, outcome("model")(c.model()))
	}
	return report
}

func (c checker) statistics() Report {
	sample, err := c.sample()
	if err != nil {
		return Report{outcome("mean")("", err), outcome("variance")("", err)}
	}
	return Report{outcome("mean")(sample.checkMean()), outcome("variance")(sample.checkVariance())}
}

// Option changes how [Check] works.
type Option func(*checker)

// Effort scales the default number of seeds: see [Seeds].
func Effort(factor float64) Option {
	return func(c *checker) { c.seeds = int(factor * float64(c.seeds)) }
}

// Seeds sets how many sketchers the mean and the variance are measured over.
// By default that is up to 4000, and fewer for a large spec. Below 200, those
// two checks are skipped.
func Seeds(n int) Option { return func(c *checker) { c.seeds = n } }

type checker struct {
	spec.Spec
	window
	tree     sketch.Sketch
	seeds    int
	backend  string // "" if it is unknown
	seeded   func(seed uint64) subject
	sketcher subject // for the spec's seed
}

func (c checker) format() reference.Format { return reference.FormatOf(c.tree.Dims().Precision) }

func (c checker) featureFloats() int { return reference.FeatureFloats(c.tree.Dims()) }

// keepsMatrix reports whether the sketcher multiplies by one, and so takes rows in blocks.
func (c checker) keepsMatrix() bool { return sketch.Method(c.Method).Definition().Matrix }

// A skip is the reason that a check does not apply.
type skip string

func (s skip) Error() string { return string(s) }

func outcome(check string) func(detail string, err error) Result {
	return func(detail string, err error) Result {
		switch {
		case err == nil:
			return Result{check, Passed, detail}
		case errors.As(err, new(skip)):
			return Result{check, Skipped, err.Error()}
		}
		return Result{check, Failed, err.Error()}
	}
}

func (c checker) fingerprint() (string, error) {
	got, want := c.sketcher.Fingerprint(), c.Fingerprint()
	if got != want {
		return "", fmt.Errorf("the sketcher has %s, but the spec has %s: run go generate", got, want)
	}
	return got, nil
}

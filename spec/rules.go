package spec

import (
	"fmt"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// The limits.
const (
	maxFile   = 2 << 20
	maxName   = 100
	maxInput  = 1<<31 - 2 // Indices, and that of the constant, are distinct modulo the hash's prime.
	maxOutput = 1 << 24
	maxTables = 2 << 30
)

// A rule is a condition on several keys.
type rule struct {
	// reads lists the keys that check depends on. A breach is reported at the
	// first of them that the user set.
	reads []string
	// check returns the cause and the way out, or "".
	check func(Spec) string
}

var methodRules = []rule{
	{[]string{"method", "kernel"}, methodFits},
	{[]string{"method", "compat", "kernel"}, func(s Spec) string {
		return needsForSklearn("method", standardMethod(&s))(s)
	}},
}

// rulesFor returns the rules for a method, whose own come between the early and the late ones.
func rulesFor(d sketch.Definition) []rule {
	rules := slices.Clone(earlyRules)
	for _, c := range d.Conditions {
		rules = append(rules, rule{c.Reads, func(s Spec) string { return c.Check(s.sketchKeys()) }})
	}
	return append(rules, lateRules...)
}

var earlyRules = []rule{
	{[]string{"features", "compat", "method"}, needsForSklearn("features", "phase")},
	{[]string{"field", "compat", "method"}, needsForSklearn("field", "real")},
	{[]string{"hash", "compat", "method"}, needsForSklearn("hash", "table")},
	{[]string{"domain", "compat", "method"}, needsForSklearn("domain", "time")},
	{[]string{"craft", "compat", "method"}, needsForSklearn("craft", "none")},
	{[]string{"modulation", "compat", "method"}, func(s Spec) string {
		return when(s.Compat != "" && s.Modulation != nil,
			"modulation contradicts compat sklearn, whose features have none: remove one of the two keys")
	}},
	{[]string{"coefficients", "precision", "method"}, func(s Spec) string {
		return representable(s, "coefficient", slices.Max(append([]float64{0}, s.Coefficients...)), 1)
	}},
}

var lateRules = []rule{
	{[]string{"craft", "output", "field", "method"}, craftFits},
	{[]string{"degree", "split", "method", "field"}, modulationFits},
	{[]string{"scales", "kernel", "method"}, scalesFit},
	{[]string{"scales", "input", "output", "features", "method"}, chosenFit},
	{[]string{"weights", "field"}, weightsFit},
	{[]string{"input", "prepare", "tables", "precision"}, prepareFits},
	{[]string{"eta", "epsilon", "sigma", "alpha", "scales", "method"}, etaFits},
	{[]string{"cap", "epsilon", "sigma", "alpha", "kernel", "method"}, func(s Spec) string { return s.sketchKeys().CapFits() }},
	{[]string{"variance", "weights", "output", "input"}, varianceFits},
	{[]string{"seed", "compat"}, sklearnSeed},
	{[]string{"input", "compat", "method", "modulation"}, listFits},
	{[]string{"degree", "input", "method"}, degreeFits},
	{[]string{"input", "hash", "method"}, denseInput},
	{[]string{"output", "field", "method", "craft"}, evenOutput},
	{[]string{"output", "draws", "features", "method"}, evenPairs},
	{[]string{"law", "field", "method"}, lawFits},
	{[]string{"epsilon", "precision"}, func(s Spec) string { return representable(s, "epsilon", s.Epsilon, 1) }},
	{[]string{"sigma", "precision"}, func(s Spec) string { return representable(s, "sigma", s.Sigma, 2) }},
	{[]string{"alpha", "precision"}, func(s Spec) string { return representable(s, "alpha", s.Alpha, 1) }},
	{[]string{"epsilon", "alpha", "precision"}, peakInRange},
	{[]string{"gamma", "precision"}, func(s Spec) string { return representable(s, "gamma", s.Gamma, 1) }},
	{[]string{"coef0", "precision"}, func(s Spec) string { return representable(s, "coef0", s.Coef0, 1) }},
	{[]string{"degree", "coef0", "gamma", "normalize", "precision"}, featuresInRange},
	{[]string{
		"degree", "input", "output", "coef0", "precision", "field", "method", "hash", "domain", "blocks", "features",
		"base", "craft", "modulation", "terms", "coefficients", "order", "tail", "gamma", "kernel", "landmarks", "spectrum", "shares",
	}, tablesFit},
}

func applyRules(rules []rule, s Spec, failed map[string]bool, found *problems) {
	for _, r := range rules {
		r.apply(s, failed, found)
	}
}

func (r rule) apply(s Spec, failed map[string]bool, found *problems) {
	if slices.ContainsFunc(r.reads, func(key string) bool { return failed[key] }) {
		return
	}
	message := r.check(s)
	if message == "" {
		return
	}
	first := max(0, slices.IndexFunc(r.reads, func(key string) bool { return s.origin.keys[key] != place{} }))
	found.add(s.origin.place(r.reads[first]), "%s", message)
	failed[r.reads[first]] = true
}

func needsForSklearn(name, want string) func(Spec) string {
	return func(s Spec) string {
		got := keyNamed(name).text(&s)
		return when(s.Compat == Sklearn && got != "" && got != want, fmt.Sprintf(
			"%s %s contradicts compat sklearn, whose features have %[1]s %[3]s: remove one of the two keys", name, got, want))
	}
}

func methodFits(s Spec) string {
	kernel, d := sketch.KernelName(s.Kernel), s.definition()
	wayOut := sketch.AnyOf(sketch.MethodsFor(kernel))
	switch {
	case slices.Contains(d.Kernels, kernel):
		return ""
	case s.Kernel == Polynomial && d.Expands:
		wayOut = fmt.Sprintf("%s, or kernel: %s", sketch.ForPolynomials, SeriesKernel)
	}
	return fmt.Sprintf("method %s does not sketch kernel %s: use %s", s.Method, s.Kernel, wayOut)
}

func craftFits(s Spec) string {
	switch {
	case s.Craft == 0:
	case s.Field == Complex:
		return "craft projects real features, but the field is complex: use field: ctr or real"
	case s.Craft <= s.Output:
		return fmt.Sprintf("craft %d is not above the output %d that it projects down to: use a few times the output",
			s.Craft, s.Output)
	case s.Field == ComplexToReal && s.Craft%2 == 1:
		return fmt.Sprintf("craft %d is odd, but field ctr writes real and imaginary parts: use %d, or field: real",
			s.Craft, s.Craft+1)
	}
	return ""
}

func sklearnSeed(s Spec) string {
	return when(s.Compat == Sklearn && s.Seed >= 1<<32, fmt.Sprintf(
		"seed %d is no random_state of scikit-learn: use one below 2^32 (4294967296), or remove compat", s.Seed))
}

func listFits(s Spec) string {
	switch {
	case len(s.Input) == 1, s.Modulation != nil && s.Modulation.definition().OwnVector:
	case s.Kernel != Polynomial:
		return fmt.Sprintf("input is a list, but kernel %s takes one vector: give one length", s.Kernel)
	case s.Compat != "":
		return "input is a list, but scikit-learn sketches one vector: give one length, or remove compat"
	case s.definition().OneVector:
		other := sketch.ForPolynomials
		if s.definition().Takes("hash") {
			other = sketch.ForSparseRows
		}
		return fmt.Sprintf("input is a list, but method %s takes one vector: give one length, or use method: %s", s.Method, other)
	}
	return ""
}

func degreeFits(s Spec) string {
	d := s.definition()
	switch {
	case s.Degree > d.MaxDegree:
		return fmt.Sprintf("degree %d is above the limit of %d for method %s: use a lower degree, or method: %s",
			s.Degree, d.MaxDegree, s.Method, sketch.ForHighDegrees)
	case d.OnlyDegree != 0 && s.Degree != d.OnlyDegree:
		return fmt.Sprintf("degree %d is not that of method %s, which is %d: remove it, or use method: %s",
			s.Degree, s.Method, d.OnlyDegree, sketch.ForSparseRows)
	case s.Kernel == Polynomial && len(s.Input) > 1 && s.Degree != len(s.Input):
		return fmt.Sprintf("degree %d differs from the %d vectors of input, which are one factor each: remove it",
			s.Degree, len(s.Input))
	}
	return ""
}

func denseInput(s Spec) string {
	return when(s.SparseOnly() && s.Hash != PolynomialHash, fmt.Sprintf(
		"input %d is above the limit of %d: reduce the dimension first or, for sparse input, "+
			"use method: %s with hash: polynomial",
		s.InputDim(), sketch.MaxDense, sketch.ForSparseRows))
}

func evenOutput(s Spec) string {
	if s.Field != ComplexToReal || s.Output%2 == 0 || s.Craft > 0 || s.definition().Expands {
		return ""
	}
	return fmt.Sprintf("output %d is odd, but field ctr writes real and imaginary parts: use %d, or field: real",
		s.Output, s.Output+1)
}

func lawFits(s Spec) string {
	switch {
	case s.Law == Circle && s.Field == Real:
		return "law circle draws complex phases, but the field is real: use field: ctr, or law: rademacher"
	case s.Law == Normal && s.Method != Method(sketch.ForAnyWeights):
		return fmt.Sprintf("law gaussian is not one of method %s, whose weights are signs: use method: %s, or law: rademacher",
			s.Method, sketch.ForAnyWeights)
	}
	return ""
}

// normalRange returns the least and the greatest binary exponent of a normal number.
func (p Precision) normalRange() (lo, hi float64) {
	if p == Float32 {
		return -126, 128
	}
	return -1022, 1024
}

// orWiden ends a way out with the offer of more range, if there is more.
func (p Precision) orWiden() string {
	if p == Float32 {
		return ", or use precision: float64"
	}
	return ""
}

// representable wants a power of x to be a normal number.
func representable(s Spec, key string, x, power float64) string {
	if lo, hi := s.Precision.normalRange(); x == 0 || lo <= power*math.Log2(x) && power*math.Log2(x) < hi {
		return ""
	}
	return fmt.Sprintf("%s %g is beyond the range of %s: bring it closer to 1%s", key, x, s.Precision, s.Precision.orWiden())
}

// featuresInRange refuses a spec whose features are Inf, or 0, whatever the
// input. Their norm is about (gamma ‖x‖² + coef0)^(degree/2).
func featuresInRange(s Spec) string {
	base := s.Coef0
	if s.Normalize {
		base += s.Gamma
	}
	exponent := math.Log2(base) * float64(s.Degree) / 2
	if lo, hi := s.Precision.normalRange(); s.Kernel != Polynomial || exponent < hi && (exponent >= lo || !s.Normalize) {
		return ""
	}
	return fmt.Sprintf("degree %d gives features of about 1e%.0f, beyond the range of %s: "+
		"scale gamma and coef0 alike until their sum is near 1%s",
		s.Degree, exponent*math.Log10(2), s.Precision, s.Precision.orWiden())
}

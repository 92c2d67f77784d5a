package spec

import (
	"fmt"
	"math"
	"slices"
)

// The limits.
const (
	maxFile   = 1 << 20
	maxName   = 100
	maxInput  = 1 << 24
	maxOutput = 1 << 24
	maxDegree = 64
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

var rules = []rule{
	{[]string{"output", "field", "method"}, evenOutput},
	{[]string{"law", "field", "method"}, complexLaw},
	{[]string{"gamma", "precision"}, func(s Spec) string { return representable(s, "gamma", s.Gamma) }},
	{[]string{"coef0", "precision"}, func(s Spec) string { return representable(s, "coef0", s.Coef0) }},
	{[]string{"degree", "coef0", "gamma", "normalize", "precision"}, featuresInRange},
	{[]string{"degree", "input", "output", "coef0", "precision", "field", "method"}, tablesFit},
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

func evenOutput(s Spec) string {
	if s.Field != ComplexToReal || s.Output%2 == 0 {
		return ""
	}
	return fmt.Sprintf("output %d is odd, but field ctr writes real and imaginary parts: use %d, or field: real", s.Output, s.Output+1)
}

func complexLaw(s Spec) string {
	if s.Law != Circle || s.Field != Real {
		return ""
	}
	return "law circle draws complex phases, but the field is real: use field: ctr, or law: rademacher"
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

func representable(s Spec, key string, x float64) string {
	if lo, hi := s.Precision.normalRange(); x == 0 || lo <= math.Log2(x) && math.Log2(x) < hi {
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
	if lo, hi := s.Precision.normalRange(); exponent < hi && (exponent >= lo || !s.Normalize) {
		return ""
	}
	return fmt.Sprintf("degree %d gives features of about 1e%.0f, beyond the range of %s: scale gamma and coef0 alike until their sum is near 1%s",
		s.Degree, exponent*math.Log10(2), s.Precision, s.Precision.orWiden())
}

func tablesFit(s Spec) string {
	size := s.tableBytes()
	if size <= maxTables {
		return ""
	}
	return fmt.Sprintf("degree %d with input %d and output %d needs %.2f GiB of tables, above the limit of 2 GiB: lower one of the three",
		s.Degree, s.InputDim(), s.Output, float64(size)/(1<<30))
}

// tableBytes bounds the size of the random tables, apart from padding: for each
// factor, a weight for each input and a row number for each product.
func (s Spec) tableBytes() int64 {
	weight := int64(4)
	if s.Precision == Float64 {
		weight = 8
	}
	if s.Field != Real {
		weight *= 2
	}
	return int64(s.Degree) * (int64(s.InputDim())*weight + int64(s.Products())*4)
}

package spec

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
)

// A key is the one definition behind a YAML key, its flag and its schema.
type key struct {
	name  string
	doc   string
	value value

	// example is set for a required key, and shows how to supply it.
	example string
	// standard is the default. choose may override it, from the keys before this one.
	standard string
	choose   func(*Spec) string
	// kernels and methods list those that use the key. Nil means all.
	kernels []Kernel
	methods []Method
	complex bool // only a complex field uses the key
	// shapeless keys stay out of Spec.Shape.
	shapeless bool
}

// keys is in the order of resolution, of Spec.String and of Spec.Shape. The
// last makes it part of the fingerprint: insert keys, but never reorder them.
var keys = []key{
	{
		name: "version", doc: "the version of the spec format",
		value:    whole{func(s *Spec) *int { return &s.Version }, 1, "use version: 1, or a newer sketchgen"},
		standard: "1", shapeless: true,
	},
	{
		name: "name", doc: "the Go type to generate; a lower-case name gives an unexported API",
		value:   identifier{func(s *Spec) *string { return &s.Name }, true},
		example: "Poly3", shapeless: true,
	},
	{
		name: "package", doc: "the Go package; by default that of the target folder, else the folder's name",
		value:     identifier{func(s *Spec) *string { return &s.Package }, false},
		shapeless: true,
	},
	{
		name: "input", doc: "the length of an input vector, or a list of lengths for the tensor product of different vectors",
		value:   lengths{},
		example: "784",
	},
	{
		name: "output", doc: "the number of features; complex numbers for field complex",
		value:   whole{func(s *Spec) *int { return &s.Output }, maxOutput, "use fewer features, or several sketchers with different seeds"},
		example: "4096",
	},
	{
		name: "precision", doc: "the type of inputs and features",
		value:    oneOf(func(s *Spec) *Precision { return &s.Precision }, Float32, Float64),
		standard: "float32", shapeless: true,
	},
	{
		name: "seed", doc: "the seed of the random tables",
		value:    seed{},
		standard: "0", shapeless: true,
	},
	{
		name: "normalize", doc: "scale each input to unit length first; a zero vector stays zero",
		value:    boolean{func(s *Spec) *bool { return &s.Normalize }},
		standard: "false",
	},
	{
		name: "kernel", doc: "the function that inner products of features estimate",
		value:    oneOf(func(s *Spec) *Kernel { return &s.Kernel }, Polynomial, Angular, Gaussian, InverseMultiquadric, RationalQuadratic, Matern12),
		standard: "polynomial",
	},
	{
		name: "compat", doc: "reproduce the features of another library",
		value:   oneOf(func(s *Spec) *Compat { return &s.Compat }, Sklearn),
		kernels: []Kernel{Polynomial, Gaussian},
	},
	{
		name: "method", doc: "the construction of the features",
		value:    oneOf(func(s *Spec) *Method { return &s.Method }, SRHT, TensorSketch, CountSketch, Dense, Orthogonal),
		standard: "srht", choose: func(s *Spec) string {
			return cmp.Or(when(s.Kernel != Polynomial, "dense"), when(s.Compat == Sklearn, "tensorsketch"))
		},
	},
	{
		name: "degree", doc: "the degree in (gamma x·y + coef0)^degree",
		value:   whole{func(s *Spec) *int { return &s.Degree }, maxDegree, "use a lower degree"},
		kernels: polynomial, standard: "2", choose: func(s *Spec) string {
			return cmp.Or(when(s.Method == CountSketch, "1"), when(len(s.Input) > 1, strconv.Itoa(len(s.Input))))
		},
	},
	{
		name: "gamma", doc: "the scale in (gamma x·y + coef0)^degree, or in exp(−gamma ‖x − y‖²)",
		value:    number{func(s *Spec) *float64 { return &s.Gamma }, false},
		standard: "1", kernels: []Kernel{Polynomial, Gaussian},
	},
	{
		name: "coef0", doc: "the constant in (gamma x·y + coef0)^degree",
		value:    number{func(s *Spec) *float64 { return &s.Coef0 }, true},
		standard: "0", kernels: polynomial,
	},
	{
		name: "epsilon", doc: "the offset in (‖x − y‖² + epsilon)^−alpha",
		value:    number{func(s *Spec) *float64 { return &s.Epsilon }, false},
		standard: "1", kernels: []Kernel{InverseMultiquadric},
	},
	{
		name: "sigma", doc: "the length scale of the kernels rq and matern12",
		value:    number{func(s *Spec) *float64 { return &s.Sigma }, false},
		standard: "1", kernels: []Kernel{RationalQuadratic, Matern12},
	},
	{
		name: "alpha", doc: "the exponent of the kernels imq and rq",
		value:    number{func(s *Spec) *float64 { return &s.Alpha }, false},
		standard: "1", kernels: []Kernel{InverseMultiquadric, RationalQuadratic},
	},
	{
		name: "field", doc: "the numbers inside the sketch; ctr is complex inside and writes real and imaginary parts",
		value:   oneOf(func(s *Spec) *Field { return &s.Field }, Real, ComplexToReal, Complex),
		kernels: polynomial, standard: "ctr",
		choose: func(s *Spec) string { return when(s.Method != SRHT && s.Method != Dense, "real") },
	},
	{
		name: "law", doc: "the distribution of the random weights; circle needs a complex field, and gaussian method dense",
		value:    oneOf(func(s *Spec) *Law { return &s.Law }, Rademacher, Normal, Circle),
		standard: "rademacher", kernels: polynomial, methods: []Method{SRHT, Dense},
	},
	{
		name: "sampling", doc: "how rows of a transform are picked; shuffle is without replacement",
		value:    oneOf(func(s *Spec) *Sampling { return &s.Sampling }, Shuffle, Replace),
		standard: "shuffle", kernels: polynomial, methods: []Method{SRHT},
	},
	{
		name: "hash", doc: "how an input finds its bucket; polynomial keeps no table, for huge sparse inputs",
		value:    oneOf(func(s *Spec) *Hash { return &s.Hash }, TableHash, PolynomialHash),
		standard: "table", methods: []Method{TensorSketch, CountSketch},
	},
	{
		name: "domain", doc: "frequency leaves out the last inverse transform, and estimates the same number",
		value:    oneOf(func(s *Spec) *Domain { return &s.Domain }, Time, Frequency),
		standard: "time", methods: []Method{TensorSketch},
	},
	{
		name: "blocks", doc: "how many signed Hadamard transforms follow one another",
		value:    whole{func(s *Spec) *int { return &s.Blocks }, 4, "use fewer, as more change nothing that can be measured"},
		standard: "1", choose: func(s *Spec) string { return when(s.Kernel != Polynomial, "3") }, methods: []Method{SRHT},
	},
	{
		name: "complex_blocks", doc: "which of those blocks have complex signs",
		value:    oneOf(func(s *Spec) *ComplexBlocks { return &s.ComplexBlocks }, LastBlock, AllBlocks),
		standard: "last", kernels: polynomial, methods: []Method{SRHT}, complex: true,
	},
	{
		name: "features", doc: "a cosine and a sine for each frequency, or a cosine with a random phase",
		value:    oneOf(func(s *Spec) *Features { return &s.Features }, Pair, Phase),
		standard: "pair", choose: func(s *Spec) string { return when(s.Compat == Sklearn, "phase") }, kernels: radialKernels,
	},
}

var polynomial = []Kernel{Polynomial}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

func keyNames() []string {
	names := make([]string, len(keys))
	for i, k := range keys {
		names[i] = k.name
	}
	return names
}

func (k key) usedBy(s *Spec) bool { return k.unused(s) == "" }

// unused says why s has no use for the key and what would have, or returns "".
func (k key) unused(s *Spec) string {
	switch {
	case k.kernels != nil && !slices.Contains(k.kernels, s.Kernel):
		return fmt.Sprintf("kernel %s: remove it, or use kernel %s", s.Kernel, anyOf(k.kernels))
	case k.methods != nil && !slices.Contains(k.methods, s.Method):
		return fmt.Sprintf("method %s: remove it, or use method %s", s.Method, anyOf(k.methods))
	case k.complex && !s.Field.IsComplex():
		return fmt.Sprintf("field %s: remove it, or use field ctr or complex", s.Field)
	}
	return ""
}

// fallback returns the key's default in s, or "" if it has none.
func (k key) fallback(s *Spec) string {
	if k.choose != nil {
		return cmp.Or(k.choose(s), k.standard)
	}
	return k.standard
}

// text returns the key's value in a resolved spec, or "" if it has none.
func (k key) text(s *Spec) string {
	if !k.usedBy(s) {
		return ""
	}
	if text := k.value.format(s); text != "" {
		return text
	}
	return k.fallback(s)
}

// quote protects the identifiers that YAML would read as something else.
func (k key) quote(text string) string {
	if _, ok := k.value.(identifier); ok && slices.Contains([]string{"null", "Null", "NULL", "true", "True", "TRUE", "false", "False", "FALSE"}, text) {
		return `"` + text + `"`
	}
	return text
}

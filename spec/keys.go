package spec

import (
	"cmp"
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
	// methods lists the methods that use the key. Nil means all.
	methods []Method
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
		value:    oneOf(func(s *Spec) *Kernel { return &s.Kernel }, Polynomial),
		standard: "polynomial",
	},
	{
		name: "compat", doc: "reproduce the features of another library",
		value: oneOf(func(s *Spec) *Compat { return &s.Compat }, Sklearn),
	},
	{
		name: "method", doc: "the construction of the features",
		value:    oneOf(func(s *Spec) *Method { return &s.Method }, SRHT, TensorSketch, CountSketch),
		standard: "srht", choose: func(s *Spec) string { return when(s.Compat == Sklearn, "tensorsketch") },
	},
	{
		name: "degree", doc: "the degree in (gamma x·y + coef0)^degree",
		value:    whole{func(s *Spec) *int { return &s.Degree }, maxDegree, "use a lower degree"},
		standard: "2", choose: func(s *Spec) string {
			return cmp.Or(when(s.Method == CountSketch, "1"), when(len(s.Input) > 1, strconv.Itoa(len(s.Input))))
		},
	},
	{
		name: "gamma", doc: "the scale in (gamma x·y + coef0)^degree",
		value:    number{func(s *Spec) *float64 { return &s.Gamma }, false},
		standard: "1",
	},
	{
		name: "coef0", doc: "the constant in (gamma x·y + coef0)^degree",
		value:    number{func(s *Spec) *float64 { return &s.Coef0 }, true},
		standard: "0",
	},
	{
		name: "field", doc: "the numbers inside the sketch; ctr is complex inside and writes real and imaginary parts",
		value:    oneOf(func(s *Spec) *Field { return &s.Field }, Real, ComplexToReal, Complex),
		standard: "ctr", choose: func(s *Spec) string { return when(s.Method != SRHT, "real") },
	},
	{
		name: "law", doc: "the distribution of the random weights; circle needs a complex field",
		value:    oneOf(func(s *Spec) *Law { return &s.Law }, Rademacher, Circle),
		standard: "rademacher", methods: []Method{SRHT},
	},
	{
		name: "sampling", doc: "how rows of a transform are picked; shuffle is without replacement",
		value:    oneOf(func(s *Spec) *Sampling { return &s.Sampling }, Shuffle, Replace),
		standard: "shuffle", methods: []Method{SRHT},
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
}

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

func (k key) usedBy(s *Spec) bool {
	return k.methods == nil || slices.Contains(k.methods, s.Method)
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

// Package spec reads, fills in and validates sketch specs.
//
// A spec is a YAML document, a set of command-line flags or a [Spec] literal.
// All three pass through one table of keys, which also yields the JSON Schema.
// docs/spec.md is the reference.
package spec

import (
	"crypto/sha256"
	"fmt"
	"strings"
)

// Spec describes one sketcher. Each field is the key of the same name. In a
// literal, a zero field stands for the key's default: see [Spec.Resolve].
type Spec struct {
	Version   int
	Name      string
	Package   string // empty: that of the target folder
	Input     []int  // the length of each input vector
	Output    int
	Precision Precision
	Seed      uint64
	Normalize bool

	Kernel  Kernel
	Degree  int
	Gamma   float64
	Coef0   float64
	Epsilon float64
	Sigma   float64
	Alpha   float64

	Compat        Compat
	Method        Method
	Field         Field
	Law           Law
	Sampling      Sampling
	Hash          Hash
	Domain        Domain
	Blocks        int
	ComplexBlocks ComplexBlocks
	Features      Features

	origin *origin
}

// Precision is the floating-point type of inputs and features.
type Precision string

// The precisions.
const (
	Float32 Precision = "float32"
	Float64 Precision = "float64"
)

// Kernel is the function that inner products of features estimate.
type Kernel string

// The kernels, with r = ‖x − y‖² and θ the angle between x and y.
const (
	Polynomial          Kernel = "polynomial" // (gamma x·y + coef0)^degree
	Angular             Kernel = "angular"    // 1 − 2θ/π
	Gaussian            Kernel = "gaussian"   // exp(−gamma r)
	InverseMultiquadric Kernel = "imq"        // (r + epsilon)^−alpha
	RationalQuadratic   Kernel = "rq"         // (1 + r/(2 alpha sigma²))^−alpha
	Matern12            Kernel = "matern12"   // exp(−√r/sigma)
)

// Method is the construction of the features.
type Method string

// The methods.
const (
	SRHT         Method = "srht"         // products of subsampled randomized Hadamard transforms
	TensorSketch Method = "tensorsketch" // the convolution of CountSketches
	CountSketch  Method = "countsketch"  // signed inputs added into buckets; degree 1
	Dense        Method = "dense"        // explicit matrices with independent entries
	Orthogonal   Method = "orthogonal"   // explicit matrices with orthogonal normal rows
)

// Compat names another library whose features a sketcher reproduces.
type Compat string

// Sklearn gives the features of scikit-learn for random_state=seed.
const Sklearn Compat = "sklearn"

// Field is the kind of number that a sketch computes with.
type Field string

// The fields.
const (
	Real          Field = "real"
	ComplexToReal Field = "ctr" // complex inside; all real parts out, then all imaginary parts
	Complex       Field = "complex"
)

// IsComplex reports whether the field computes with complex numbers.
func (f Field) IsComplex() bool { return f == ComplexToReal || f == Complex }

// Law is the distribution of the random weights.
type Law string

// The laws.
const (
	Rademacher Law = "rademacher" // ±1, or (±1 ± i)/√2 in a complex field
	Circle     Law = "circle"     // a uniform phase
	Normal     Law = "gaussian"
)

// Sampling is how the rows of a transform are picked.
type Sampling string

// The sampling rules.
const (
	Shuffle Sampling = "shuffle" // without replacement
	Replace Sampling = "replace"
)

// ComplexBlocks says which HD blocks of a complex sketch have complex signs.
type ComplexBlocks string

// The choices of complex blocks.
const (
	LastBlock ComplexBlocks = "last"
	AllBlocks ComplexBlocks = "all"
)

// Hash is how an input finds its bucket and its sign.
type Hash string

// The hashes.
const (
	TableHash      Hash = "table"
	PolynomialHash Hash = "polynomial" // computed, so a long input costs no memory
)

// Domain says whether a TensorSketch ends with its inverse transform.
type Domain string

// The domains.
const (
	Time      Domain = "time"
	Frequency Domain = "frequency"
)

// SparseOnly reports whether the input is so long that the sketcher has no dense calls.
func (s Spec) SparseOnly() bool { return s.InputDim() > maxDense }

// InputDim returns the length of an input row.
func (s Spec) InputDim() int {
	total := 0
	for _, n := range s.Input {
		total += n
	}
	return total
}

// Products returns how many numbers the sketch computes: half the output if each
// gives two features, as with ctr and pair, and otherwise all of it.
func (s Spec) Products() int {
	if s.Field == ComplexToReal || s.Features == Pair {
		return s.Output / 2
	}
	return s.Output
}

// Resolve returns s with every default filled in, or all that is wrong with it.
// A spec from [Load], [Parse] or [Flags] is already resolved.
func (s Spec) Resolve() (Spec, error) {
	doc := document{at: place{file: "spec"}, settings: map[string]setting{}}
	for _, k := range keys {
		if text := k.value.format(&s); text != "" {
			at := s.origin.place(k.name)
			doc.settings[k.name] = setting{keyAt: at, at: at, text: text}
		}
	}
	if s.origin != nil {
		doc.at = s.origin.at
	}
	var found problems
	resolved := doc.resolve(&found)
	return resolved, found.err()
}

// Place returns where a key was set, such as "poly3.yaml:4:9" or "-output",
// or where the spec starts if the key has its default.
func (s Spec) Place(key string) string {
	return s.origin.place(key).String()
}

// String returns a resolved spec as YAML, with every key that it uses.
func (s Spec) String() string {
	var b strings.Builder
	for _, k := range keys {
		if text := k.text(&s); text != "" {
			fmt.Fprintf(&b, "%s: %s\n", k.name, k.quote(text))
		}
	}
	return b.String()
}

// Shape returns the keys of a resolved spec that decide its features, apart
// from the seed. Keys at their default are left out, so a key that a later
// release adds does not change it.
func (s Spec) Shape() string {
	var b strings.Builder
	for _, k := range keys {
		if text := k.text(&s); !k.shapeless && text != "" && text != k.fallback(&s) {
			fmt.Fprintf(&b, "%s=%s ", k.name, strings.ReplaceAll(text, " ", ""))
		}
	}
	return b.String()
}

// Fingerprint returns what the Fingerprint method of the generated sketcher
// returns: a hash of the spec's [Spec.Shape] and seed.
func (s Spec) Fingerprint() string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%sseed=%d", s.Shape(), s.Seed))
	return fmt.Sprintf("%x", sum[:16])
}

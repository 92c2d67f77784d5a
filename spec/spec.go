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

	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/sketch"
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
	Weights   string // see [Spec.Path]
	Variance  string // likewise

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
	Base          Method
	Craft         int

	Scales      Scales
	Eta         float64
	Cap         float64
	Draws       int
	Modulation  *Spec // a polynomial that multiplies a radial kernel; Output is then derived
	Split, Unit bool  // of a modulation

	Order        int
	Coefficients []float64
	Tail         Tail
	Terms        int
	Shares       []float64

	Bits   int
	Axes   string // see [Spec.Path]
	Metric Metric
	Center string // see [Spec.Path]
	Index  Index

	Landmarks string   // see [Spec.Path] and [Spec.WithLandmarks]
	Spectrum  string   // see [Spec.Path] and [Spec.WithSpectrum]
	Prepare   []Column // how the columns of a table become the input
	Tables    string   // see [Spec.Path]

	origin *origin
	chosen [][]float64
	center []float64
	digest *digest // of chosen or of center
	nested bool    // this is a modulation
	first  *uint64 // the seed before [Spec.Reseeded]

	landmarks, spectrum *fileRows
	tables              *prepare.Tables
	axes                *axesFile
}

// SparseOnly reports whether the input is so long that the sketcher has no dense calls.
func (s Spec) SparseOnly() bool { return s.InputDim() > sketch.MaxDense }

// InputDim returns the length of an input row.
func (s Spec) InputDim() int {
	total := 0
	for _, n := range s.Input {
		total += n
	}
	return total
}

// Resolve returns s with every default filled in, or all that is wrong with it.
// A spec from [Load], [Parse] or [Flags] is already resolved.
func (s Spec) Resolve() (Spec, error) {
	var found problems
	resolved := documentOf(&s, keys).resolve(&found)
	if s.Split || s.Unit {
		found.add(s.origin.place(""), "split and unit are keys of a modulation: set them there")
	}
	resolved.first = s.first
	return resolved, found.err()
}

// Reseeded returns the spec of the sketcher that the generated constructor makes
// for another seed. Degrees that a series has sampled stay as they are.
func (s Spec) Reseeded(seed uint64) Spec {
	first := s.shapeSeed()
	s.Seed, s.first = seed, &first
	return s
}

func (s Spec) shapeSeed() uint64 {
	if s.first != nil {
		return *s.first
	}
	return s.Seed
}

// Place returns where a key was set, such as "poly3.yaml:4:9" or "-output",
// or where the spec starts if the key has its default.
func (s Spec) Place(key string) string {
	return s.origin.place(key).String()
}

// String returns a resolved spec as YAML, with every key that it uses.
func (s Spec) String() string { return s.text(keys, "", false) }

// Brief is [Spec.String] without the keys that have their usual default, or that prepare implies.
func (s Spec) Brief() string { return s.text(keys, "", true) }

func (s *Spec) text(table []key, indent string, brief bool) string {
	var b strings.Builder
	for _, k := range table {
		switch text := k.text(s); {
		case text == "":
		case brief && (text == k.standard && k.choose == nil && k.name != "kernel" || k.name == "input" && s.Prepare != nil):
		case k.isNested():
			fmt.Fprintf(&b, "%s:\n%s", k.name, s.Modulation.text(nestedKeys, "  ", false))
		case k.name == "prepare":
			fmt.Fprintf(&b, "prepare:\n  - %s\n", strings.Join(formatColumns(s.Prepare), "\n  - "))
		default:
			fmt.Fprintf(&b, "%s%s: %s\n", indent, k.name, k.quote(text))
		}
	}
	return b.String()
}

// Shape returns the keys of a resolved spec that decide its features, apart
// from the seed. A key is left out at the default that it was first released
// with, so a later release changes the shape only where it changes the features.
func (s Spec) Shape() string {
	shape := s.shape(keys)
	if s.Tail != Sample {
		return shape
	}
	var sampled []int // The spec's own seed has decided these degrees.
	terms, _ := sketch.TermsOf(s.Tree())
	for _, term := range terms {
		if term.Sampled {
			sampled = append(sampled, term.Degree)
		}
	}
	return shape + when(sampled != nil, "sampled="+strings.ReplaceAll(formatList(sampled), " ", "")+" ")
}

func (s *Spec) shape(table []key) string {
	var b strings.Builder
	for _, k := range table {
		switch text := k.text(s); {
		case k.shapeless || text == "" || text == k.implied(s):
		case k.isNested():
			fmt.Fprintf(&b, "%s={%s} ", k.name, strings.TrimSpace(s.Modulation.shape(nestedKeys)))
		case k.name == "prepare":
			fmt.Fprintf(&b, "prepare=%s ", digestOfColumns(s.Prepare))
		case k.name == "scales" && s.chosen != nil:
			fmt.Fprintf(&b, "scales=%s ", s.digest.of(s.chosen...))
		case k.name == "center":
			fmt.Fprintf(&b, "center=%s ", s.digest.of(s.center))
		case k.name == "axes" && s.axes != nil:
			fmt.Fprintf(&b, "axes=%s ", s.axes.digest())
		case k.name == "landmarks" && s.landmarks != nil:
			fmt.Fprintf(&b, "landmarks=%s ", s.landmarks.digest())
		case k.name == "tables" && s.tables != nil:
			fmt.Fprintf(&b, "tables=%s ", s.tables.Digest())
		case k.name == "spectrum" && s.spectrum != nil:
			fmt.Fprintf(&b, "spectrum=%s ", s.spectrum.digest())
		default:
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

package output

import (
	"path/filepath"
	"strings"

	"github.com/sketchgen/sketchgen/internal/describe"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// A source is all that the files have of the spec itself, and not of its model: names, and texts that quote or describe it.
type source struct {
	Name, Package string
	SpecComment   string
	Compat        bool // its seeds are scikit-learn's

	// ShapeText and the seed make the Fingerprint. The tests also try another seed.
	ShapeText, Fingerprint string
	OtherSeed              uint64
	OtherFingerprint       string

	formula, summary string
	// These size the tests.
	craft  int
	matrix bool
}

func sourceOf(s spec.Spec) source {
	other := s.Reseeded(s.Seed ^ 1)
	return source{
		Name: s.Name, Package: s.Package, SpecComment: specComment(s), Compat: s.Compat != "",
		ShapeText: s.Shape(), Fingerprint: s.Fingerprint(), OtherSeed: other.Seed, OtherFingerprint: other.Fingerprint(),
		formula: describe.Kernel(s), summary: describe.Summary(s), craft: s.Craft, matrix: sketch.Method(s.Method).Definition().Matrix,
	}
}

// specComment names files without their folders, which differ from machine to machine.
func specComment(s spec.Spec) string {
	for _, path := range []*string{&s.Weights, &s.Variance, &s.Axes, &s.Center, &s.Landmarks, &s.Spectrum, &s.Tables} {
		if *path != "" {
			*path = filepath.Base(*path)
		}
	}
	if s.ChosenDraws() != nil {
		s.Scales = spec.Scales(filepath.Base(string(s.Scales)))
	}
	prepared := s.Prepare != nil
	s.Prepare = nil // Its entries may be thousands, and are in the code.
	text := s.String()
	if prepared {
		text += "prepare: see the method Prepare"
	}
	return "//\t" + strings.ReplaceAll(strings.TrimSpace(text), "\n", "\n//\t")
}

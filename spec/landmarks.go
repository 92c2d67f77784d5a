package spec

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// WithLandmarks returns s with rows that stand for the file that the key landmarks names, which
// [Spec.Resolve] then does not read. The fingerprint is the one that the spec has once the rows
// are saved there. The spec keeps the rows, so they must not be changed.
func (s Spec) WithLandmarks(rows [][]float64) Spec {
	if s.landmarks != nil && s.Output == len(s.landmarks.rows) { // It followed from the former rows.
		s.Output = len(rows)
	}
	s.landmarks = newFileRows("", rows)
	return s
}

func (l *fileRows) checkLandmarks() error {
	switch {
	case len(l.rows) == 0 || len(l.rows[0]) == 0:
		return errors.New("has no numbers: give at least one row")
	case len(l.rows) > sketch.MaxLandmarks:
		return fmt.Errorf("has %d rows, above the limit of %d: use fewer", len(l.rows), sketch.MaxLandmarks)
	}
	for i, row := range l.rows {
		if len(row) != len(l.rows[0]) || slices.ContainsFunc(row, func(v float64) bool { return v-v != 0 }) {
			return fmt.Errorf("does not have %d finite numbers in row %d: mend that row, or leave it out", len(l.rows[0]), i+1)
		}
	}
	return nil
}

// landmarks is the value of that key.
type landmarks struct{}

func (landmarks) parse(s *Spec, text string) error {
	s.Landmarks = text
	if err := checkPath(text); err != nil {
		return err
	}
	if path := s.Path("landmarks"); s.landmarks.isNotOf(path) {
		f, err := modelfile.Read(path, s.InputDim())
		if err != nil {
			return fmt.Errorf("must be a .npy file with rows of %d finite numbers, such as some of your data: %w", s.InputDim(), err)
		}
		s.landmarks = newFileRows(path, f.Rows)
	}
	if s.Output == 0 {
		s.Output = len(s.landmarks.rows)
	}
	return s.landmarks.checkLandmarks()
}

func (landmarks) format(s *Spec) string { return s.Landmarks }

func (landmarks) schema() object { return object{"type": "string"} }

// takesLandmarks reports whether the method does. Its output is then their count, with a modulation too.
func (s Spec) takesLandmarks() bool { return s.definition().Takes("landmarks") }

// multipliesFeatures reports whether a modulation has features of its own, which multiply the radial ones.
func (s Spec) multipliesFeatures() bool { return s.Modulation != nil && !s.takesLandmarks() }

// refusesSketch reports a method of a modulation that would sketch the polynomial, which landmarks have no use for.
func (s Spec) refusesSketch(method setting, found *problems) bool {
	text := strings.TrimSpace(method.text)
	if text == "" || strings.EqualFold(text, string(sketch.ForExactness)) {
		return false
	}
	found.add(method.at, "method %s is not used by a modulation under method %s, which evaluates the polynomial exactly: remove it",
		show(text), s.Method)
	return true
}

package spec

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/sketchgen/sketchgen/internal/data/model"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// WithLandmarks returns s with rows that stand for the file that the key landmarks names, which
// [Spec.Resolve] then does not read. The fingerprint is the one that the spec has once the rows
// are saved there. The spec keeps the rows, so they must not be changed.
func (s Spec) WithLandmarks(rows [][]float64) Spec {
	if s.landmarks != nil && s.Output == len(s.landmarks.rows) { // It followed from the former rows.
		s.Output = len(rows)
	}
	s.landmarks = newLandmarkRows("", rows)
	return s
}

// landmarkRows are what the key landmarks stands for. Specs that derive from each other share them.
type landmarkRows struct {
	path   string // that they were read from, or "" if a program gave them
	rows   [][]float64
	digest func() string
}

func newLandmarkRows(path string, rows [][]float64) *landmarkRows {
	return &landmarkRows{path, rows, sync.OnceValue(func() string {
		hash := sha256.New()
		var packed []byte
		for _, row := range rows {
			packed = packed[:0]
			for _, v := range row {
				packed = binary.LittleEndian.AppendUint64(packed, math.Float64bits(v))
			}
			hash.Write(packed)
		}
		return fmt.Sprintf("%x", hash.Sum(nil)[:16])
	})}
}

func (l *landmarkRows) check() error {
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
	if path := s.Path("landmarks"); s.landmarks == nil || s.landmarks.path != "" && s.landmarks.path != path {
		f, err := model.Read(path, s.InputDim())
		if err != nil {
			return fmt.Errorf("must be a .npy file with rows of %d finite numbers, such as some of your data: %w", s.InputDim(), err)
		}
		s.landmarks = newLandmarkRows(path, f.Rows)
	}
	if s.Output == 0 {
		s.Output = len(s.landmarks.rows)
	}
	return s.landmarks.check()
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

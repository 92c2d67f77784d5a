package spec

import (
	"fmt"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// bits is the value of that key.
type bits struct{}

func (bits) parse(s *Spec, text string) error {
	n, ok := parseInteger(text)
	if !ok || n.BitLen() > 4 || !slices.Contains(sketch.LevelBits, int(n.Int64())) {
		return fmt.Errorf("%s is not a size of a code's levels: use 1, 2, 4 or 8", show(text))
	}
	s.Bits = int(n.Int64())
	return nil
}

func (bits) format(s *Spec) string { return unlessZero(s.Bits) }

func (bits) schema() object { return object{"type": "integer", "enum": sketch.LevelBits} }

// center is the value of that key. The file may hold its vector as a row or as a column.
type center struct{}

func (center) parse(s *Spec, text string) error {
	s.Center = text
	if err := checkPath(text); err != nil {
		return err
	}
	f, err := modelfile.Read(s.Path("center"), s.InputDim())
	if err != nil {
		return fmt.Errorf("must be a .npy file of %d finite numbers, such as the mean of your vectors: %w", s.InputDim(), err)
	}
	if len(f.Rows) > 1 && len(f.Rows[0]) > 1 {
		return fmt.Errorf("%s has %d rows of %d numbers, but a center is one vector: save their mean, as x.mean(axis=0)",
			text, len(f.Rows), len(f.Rows[0]))
	}
	s.center, s.digest = slices.Concat(f.Rows...), &digest{}
	return nil
}

func (center) format(s *Spec) string { return s.Center }

func (center) schema() object { return object{"type": "string"} }

// withCodes is the condition of a key that describes codes.
func withCodes(s *Spec) string {
	return when(s.Bits == 0, "a sketch without codes: remove it, or set bits")
}

package spec

import (
	"crypto/sha256"
	"fmt"
	"math"
	"slices"
	"sync"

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

// axes is the value of that key.
type axes struct{}

// An axesFile is what it stands for. Specs that derive from each other share one.
type axesFile struct {
	*sketch.Axes
	path   string
	digest func() string
}

// value returns the axes of a file, which may be nil.
func (f *axesFile) value() *sketch.Axes {
	if f == nil {
		return nil
	}
	return f.Axes
}

func (axes) parse(s *Spec, text string) error {
	s.Axes = text
	if err := checkPath(text); err != nil {
		return err
	}
	path := s.Path("axes")
	if s.axes != nil && s.axes.path == path {
		return nil
	}
	a, err := modelfile.ReadAxes(path)
	if err != nil {
		return fmt.Errorf("must be a file that sketchgen tune -bytes or -recall wrote: %w", err)
	}
	s.axes = &axesFile{a, path, sync.OnceValue(func() string {
		hash := sha256.New()
		for _, segment := range a.Segments {
			hash.Write(fmt.Appendf(nil, "%d %d %016x\n", segment.Len, segment.Bits, math.Float64bits(segment.Spread)))
		}
		hash.Write(a.Bytes())
		return fmt.Sprintf("%x", hash.Sum(nil)[:16])
	})}
	return nil
}

func (axes) format(s *Spec) string { return s.Axes }

func (axes) schema() object { return object{"type": "string"} }

// withCodes is the condition of a key that describes codes.
func withCodes(s *Spec) string {
	return when(s.Bits == 0 && s.Axes == "", "a sketch without codes: remove it, or set bits")
}

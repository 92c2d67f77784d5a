package output

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/lower"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// codes is what the templates know of a sketcher's codes.
type codes struct {
	sketch.Codes
	Fields stage.Fields
	Form   stage.DistanceForm
	// A scan takes a Block of codes at a time, and multiplies them by the query in calls of Part.
	Block, Part int
}

func codesOf(h sketch.Codes) *codes {
	return &codes{h, lower.Fields(h.Code), lower.DistanceForm(h.Code), lower.ScanBlock, lower.DotsPerCall(h.Code)}
}

// Inverts reports whether the sketcher can undo its features.
func (k *sketcher) Inverts() bool { return sketch.Inverts(k.Tree) }

// Offset returns where number i lies among the numbers, in bytes.
func (codes) Offset(i int) int { return 4 * i }

// NumberBytes returns the bytes of all numbers.
func (c codes) NumberBytes() int { return c.Size() - c.LevelBytes() }

// ApartScale turns the squared distance of two codes' levels, times both gains, into 1 − cos of their angle.
func (c codes) ApartScale() string { return fmt.Sprintf("%.7g", 1/(2*(1+c.Plain().Noise()))) }

// CurveLines returns the curve as the elements of a literal. Later digits could differ from machine to machine.
func (c codes) CurveLines() string {
	curve, text := c.Plain().Curve(), ""
	for points := range slices.Chunk(curve[:], 10) {
		text += strings.Trim(strings.ReplaceAll(fmt.Sprintf("%.6f", points), " ", ", "), "[]") + ",\n"
	}
	return text
}

// QuarterSquare returns the literal of a quarter of the square of a segment's unit.
func (codes) QuarterSquare(s sketch.Segment) string { return fmt.Sprintf("%.8g", s.Unit()*s.Unit()/4) }

package modelfile

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// AxesAbout is what a file of axes has besides their rows.
type AxesAbout struct {
	Segments []sketch.Segment `json:"segments"`
	LeftOut  float64          `json:"left_out"`
}

// AxesFile returns the file of the key axes, whose array is of int8.
func AxesFile(a *sketch.Axes) ([]byte, error) {
	if err := a.Check(); err != nil {
		return nil, err
	}
	content := append(data.NPYHeader("i1", len(a.Rows), len(a.Rows[0])), a.Bytes()...)
	return About{Axes: &AxesAbout{a.Segments, a.LeftOut}}.appendTo(content)
}

// ReadAxes undoes [AxesFile].
func ReadAxes(path string) (*sketch.Axes, error) {
	f, err := Read(path, 0)
	if err != nil {
		return nil, err
	}
	if f.Axes == nil {
		return nil, fmt.Errorf("%s: it does not say how many bits each axis gets", path)
	}
	a := &sketch.Axes{Rows: f.Rows, Segments: f.Axes.Segments, LeftOut: f.Axes.LeftOut}
	if err := a.Check(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return a, nil
}

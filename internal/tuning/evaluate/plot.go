package evaluate

import (
	"cmp"
	"context"
	"math"

	"github.com/sketchgen/sketchgen/internal/chart"
	"github.com/sketchgen/sketchgen/spec"
)

// Plot draws the predicted error of the methods that compete with s, against
// their size and against their time, and marks the measured error of s.
// format is "svg" or "png".
func (d *Sample) Plot(ctx context.Context, s spec.Spec, e Evaluation, format string, progress func(string, ...any)) ([]byte, error) {
	var points []Candidate
	for _, r := range d.rivalsOf(s, Goal{KeepModulation: true, KeepWidth: true}) {
		progress("predicting %s", r.name)
		c := Candidate{Method: r.name, Meets: true, rival: r, sizes: r.sizes(1 << 24)}
		for _, sixteenths := range []int{1, 4, 16, 64} {
			if c.sizes == nil || ctx.Err() != nil {
				break
			}
			last := c.Output
			if c.resize(cmp.Or(s.Draws, s.Output) * sixteenths / 16); c.Output != last {
				if d.predict(&c); c.Predicted > 0 && c.Predicted <= math.MaxFloat64 { // The axes are logarithmic.
					points = append(points, c)
				}
			}
		}
	}
	if err := d.timeAll(ctx, points, Goal{Progress: progress}); err != nil {
		return nil, err
	}
	bySize := &chart.Panel{Title: "by size", X: chart.Axis{Label: "features", Log: true}}
	byTime := &chart.Panel{Title: "by time", X: chart.Axis{Label: "nanoseconds a row (" + e.Backend + ")", Log: true}}
	add := func(style chart.Style, name string, output int, time, miss float64) {
		bySize.Add(style, name, float64(output), miss)
		byTime.Add(style, name, time, miss)
	}
	for _, c := range points {
		add(chart.Line, c.Method, c.Output, c.Time, c.Predicted)
	}
	add(chart.Highlight, e.Name+", measured", s.Output, e.Time, max(e.Error, 1e-17))
	return chart.Figure{
		Title:  e.Name + ": the predicted error of each method",
		Y:      chart.Axis{Label: "relative error of the kernel matrix", Log: true},
		Panels: []*chart.Panel{bySize, byTime},
	}.Draw(format)
}

package evaluate

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	_ "gonum.org/v1/plot/vg/vgimg" // PNG
	_ "gonum.org/v1/plot/vg/vgsvg" // SVG

	"github.com/sketchgen/sketchgen/spec"
)

// palette is Okabe and Ito's, which people with colour blindness can tell apart.
var palette = []color.RGBA{{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {86, 180, 233, 255}, {230, 159, 0, 255}, {110, 110, 110, 255}}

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
	bySize, err := panel("features", points, e, float64(s.Output), func(c Candidate) float64 { return float64(c.Output) })
	if err != nil {
		return nil, err
	}
	byTime, err := panel("nanoseconds a row ("+e.Backend+")", points, e, e.Time, func(c Candidate) float64 { return c.Time })
	if err != nil {
		return nil, err
	}
	bySize.Y.Label.Text, byTime.Legend = "relative error of the kernel matrix", plot.NewLegend()
	return sideBySide(bySize, byTime, format)
}

func sideBySide(left, right *plot.Plot, format string) ([]byte, error) {
	canvas, err := draw.NewFormattedCanvas(24*vg.Centimeter, 10*vg.Centimeter, format)
	if err != nil {
		return nil, err
	}
	page, pad := draw.New(canvas), 4*vg.Millimeter
	page.SetColor(color.White)
	page.Fill(page.Path())
	tiles := draw.Tiles{Rows: 1, Cols: 2, PadX: 2 * pad, PadTop: pad, PadBottom: pad, PadLeft: pad, PadRight: pad}
	left.Draw(tiles.At(page, 0, 0))
	right.Draw(tiles.At(page, 1, 0))
	var b bytes.Buffer
	_, err = canvas.WriteTo(&b)
	return b.Bytes(), err
}

func panel(axis string, points []Candidate, e Evaluation, own float64, x func(Candidate) float64) (*plot.Plot, error) {
	p := newPanel(axis)
	p.Legend.Top = true
	for n := 0; len(points) > 0; n++ {
		var xys plotter.XYs
		method := points[0].Method
		for ; len(points) > 0 && points[0].Method == method; points = points[1:] {
			xys = append(xys, plotter.XY{X: x(points[0]), Y: points[0].Predicted})
		}
		err := addLine(p, method, n, xys)
		if err != nil {
			return nil, err
		}
	}
	err := addMark(p, e.Name+", measured", plotter.XY{X: own, Y: max(e.Error, 1e-17)})
	for _, a := range []*plot.Axis{&p.X, &p.Y} {
		a.Scale, a.Tick.Marker, a.Min, a.Max = plot.LogScale{}, plot.TickerFunc(ticks), a.Min/1.3, a.Max*1.3
	}
	return p, err
}

func newPanel(axis string) *plot.Plot {
	p := plot.New()
	p.X.Label.Text, p.Legend.TextStyle.Font.Size = axis, 10
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{230}, color.Gray{230}
	p.Add(grid)
	return p
}

// addLine draws the nth line of a panel.
func addLine(p *plot.Plot, name string, n int, xys plotter.XYs) error {
	line, marks, err := plotter.NewLinePoints(xys)
	if err != nil {
		return err
	}
	line.Color, line.Width, marks.Color, marks.Shape = palette[n%len(palette)], 1.2, palette[n%len(palette)], plotutil.Shape(n)
	p.Add(line, marks)
	p.Legend.Add(name, line, marks)
	return nil
}

// addMark draws the user's own spec.
func addMark(p *plot.Plot, name string, at plotter.XY) error {
	mark, err := plotter.NewScatter(plotter.XYs{at})
	if err != nil {
		return err
	}
	mark.Shape, mark.Radius = draw.CircleGlyph{}, 3.5
	p.Add(mark)
	p.Legend.Add(name, mark)
	return nil
}

// ticks labels 1, 2 and 5 times the powers of ten, or only those powers on a long axis.
func ticks(lo, hi float64) []plot.Tick {
	var all []plot.Tick
	for power := math.Floor(math.Log10(lo)); power <= math.Log10(hi); power++ {
		for _, digit := range []float64{1, 2, 5} {
			tick := plot.Tick{Value: digit * math.Pow(10, power)}
			if digit == 1 || hi/lo < 500 {
				tick.Label = fmt.Sprintf("%.7g", tick.Value)
			}
			all = append(all, tick)
		}
	}
	return slices.DeleteFunc(all, func(t plot.Tick) bool { return t.Value < lo || t.Value > hi })
}

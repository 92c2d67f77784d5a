package main

import (
	"bytes"
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// palette is Okabe and Ito's, which people with colour blindness can tell apart.
var palette = []color.RGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
	{86, 180, 233, 255}, {230, 159, 0, 255}, {110, 110, 110, 255}, {0, 0, 0, 255},
}

// A panel is one pair of axes. They are logarithmic and its points are joined, unless it is a scatter plot.
type panel struct {
	title, x, y string
	scatter     bool
	names       []string
	points      map[string]plotter.XYs
}

// add appends a point to the named series.
func (p *panel) add(name string, x, y float64) {
	if p.points == nil {
		p.points = map[string]plotter.XYs{}
	}
	if p.points[name] == nil {
		p.names = append(p.names, name)
	}
	p.points[name] = append(p.points[name], plotter.XY{X: x, Y: y})
}

// drawPanels returns a PNG of panels side by side. They have the same series, and one legend at the right.
func drawPanels(panels []panel) ([]byte, error) {
	const width, legendWidth, pad = 10 * vg.Centimeter, 5 * vg.Centimeter, 3 * vg.Millimeter
	image := vgimg.New(width*vg.Length(len(panels))+legendWidth, 9*vg.Centimeter)
	page := draw.New(image)
	tiles := draw.Tiles{Rows: 1, Cols: len(panels), PadX: 2 * pad, PadTop: pad, PadBottom: pad, PadLeft: pad, PadRight: legendWidth}
	var legend plot.Legend
	for i, p := range panels {
		legend = plot.NewLegend()
		axes, err := p.plot(&legend)
		if err != nil {
			return nil, err
		}
		axes.Draw(tiles.At(page, i, 0))
	}
	legend.Top, legend.Left, legend.TextStyle.Font.Size, legend.Padding = true, true, 10, 3
	legend.Draw(draw.Crop(page, page.Max.X-legendWidth+pad, 0, 0, -vg.Centimeter))
	var png bytes.Buffer
	_, err := vgimg.PngCanvas{Canvas: image}.WriteTo(&png)
	return png.Bytes(), err
}

func (p *panel) plot(legend *plot.Legend) (*plot.Plot, error) {
	axes, grid := plot.New(), plotter.NewGrid()
	axes.Title.Text, axes.X.Label.Text, axes.Y.Label.Text = p.title, p.x, p.y
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 230}, color.Gray{Y: 230}
	axes.Add(grid)
	for n, name := range p.names {
		line, marks, err := plotter.NewLinePoints(p.points[name])
		if err != nil {
			return nil, err
		}
		line.Color, line.Width, marks.Color, marks.Shape = palette[n%len(palette)], 1.2, palette[n%len(palette)], plotutil.Shape(n)
		axes.Add(marks)
		if p.scatter {
			legend.Add(name, marks)
			continue
		}
		axes.Add(line)
		legend.Add(name, line, marks)
	}
	for _, a := range []*plot.Axis{&axes.X, &axes.Y} {
		if margin := (a.Max - a.Min) / 20; p.scatter {
			a.Min, a.Max, a.Tick.Marker = a.Min-margin, a.Max+margin, plot.TickerFunc(tenths)
		} else {
			a.Scale, a.Tick.Marker, a.Min, a.Max = plot.LogScale{}, plot.TickerFunc(ticks), a.Min/1.15, a.Max*1.15
		}
	}
	return axes, nil
}

// tenths labels the multiples of 0.1.
func tenths(lo, hi float64) (all []plot.Tick) {
	for n := math.Ceil(10 * lo); n <= 10*hi; n++ {
		all = append(all, plot.Tick{Value: n / 10, Label: fmt.Sprintf("%.1f", math.Abs(n)/10)})
	}
	return all
}

// ticks labels 1, 2 and 5 times the powers of ten.
func ticks(lo, hi float64) (all []plot.Tick) {
	for power := math.Floor(math.Log10(lo)); power <= math.Log10(hi); power++ {
		for _, digit := range []float64{1, 2, 5} {
			if value := digit * math.Pow(10, power); lo <= value && value <= hi {
				all = append(all, plot.Tick{Value: value, Label: fmt.Sprintf("%.7g", value)})
			}
		}
	}
	return all
}

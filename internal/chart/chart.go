// Package chart draws points and lines on axes, as SVG or PNG.
//
// A plotting library would add seven modules to the go.mod of everyone who uses sketchgen as a tool.
package chart

import (
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"
)

// A Figure is panels side by side. They share one legend, and a vertical axis unless they have their own.
type Figure struct {
	Title  string
	Y      Axis
	Panels []*Panel
}

// A Panel is one pair of axes.
type Panel struct {
	Title  string
	X      Axis
	Y      *Axis // or nil
	series []*series
}

// An Axis spans the points that lie along it.
type Axis struct {
	Label string
	Log   bool
	Ticks []Tick // by default, round numbers
}

// A Tick is a place on an axis with its label.
type Tick struct {
	Value float64
	Label string
}

// Style is how the points of a series look.
type Style int

// The styles.
const (
	Line      Style = iota // marks, joined in order
	Scatter                // marks alone
	Highlight              // a large black mark
)

type series struct {
	name   string
	style  Style
	points []point
}

type point struct{ x, y float64 }

// Add appends a point to the named series. A series looks the same in all panels.
func (p *Panel) Add(style Style, name string, x, y float64) {
	i := slices.IndexFunc(p.series, func(s *series) bool { return s.name == name })
	if i < 0 {
		i, p.series = len(p.series), append(p.series, &series{name: name, style: style})
	}
	p.series[i].points = append(p.series[i].points, point{x, y})
}

// Sizes are in pixels.
const (
	plotWidth, plotHeight = 360, 290
	left, top, gap, below = 76, 62, 36, 54
	titleSize, textSize   = 16, 12
	legendStep            = 19
)

var (
	// palette is Okabe and Ito's, which people with colour blindness can tell apart.
	palette = []color.RGBA{
		{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
		{86, 180, 233, 255}, {230, 159, 0, 255}, {110, 110, 110, 255},
	}
	black, faint = color.RGBA{0, 0, 0, 255}, color.RGBA{228, 228, 228, 255}
)

// A canvas is a picture in the making. Its y grows downward.
type canvas interface {
	stroke(path []point, width float64, c color.RGBA)
	fill(polygon []point, c color.RGBA)
	// text puts the share of its width that is anchor before at. Upright text reads from the bottom up.
	text(s string, at point, size, anchor float64, upright bool)
	bytes() ([]byte, error)
}

// Draw returns the figure as "svg" or "png".
func (f Figure) Draw(format string) ([]byte, error) {
	var legend []*series
	var ys, starts []float64
	longest, right := 0.0, float64(left-gap)
	for _, p := range f.Panels {
		for _, s := range p.series {
			if !slices.ContainsFunc(legend, s.isNamedLike) {
				legend, longest = append(legend, s), max(longest, textWidth(s.name, textSize))
			}
		}
		if p.Y == nil {
			ys = append(ys, p.along(func(at point) float64 { return at.y })...)
		}
		starts = append(starts, right+gap)
		if p.Y != nil {
			starts[len(starts)-1] += left - gap/2
		}
		right = starts[len(starts)-1] + plotWidth
	}
	y, err := f.Y.scale(ys, top+plotHeight, top)
	if err != nil {
		return nil, err
	}
	width, height := right+64+longest, max(top+plotHeight+below, top+legendStep*(len(legend)+1))
	open := map[string]func(width, height int) canvas{"svg": newSVG, "png": newPNG}[format]
	if open == nil {
		return nil, fmt.Errorf("there is no format of picture %q", format)
	}
	c := open(int(math.Ceil(max(width, left+textWidth(f.Title, titleSize)+16))), height)
	c.text(f.Title, point{left, 26}, titleSize, 0, false)
	f.Y.label(c, y, left)
	for i, p := range f.Panels {
		err = errors.Join(err, p.draw(c, starts[i], y, legend))
	}
	for n, s := range legend {
		at := point{right + 30, top + 8 + legendStep*float64(n)}
		if s.style == Line {
			c.stroke([]point{{at.x - 12, at.y}, {at.x + 12, at.y}}, 1.5, palette[n%len(palette)])
		}
		s.mark(c, n, at)
		c.text(s.name, point{at.x + 19, at.y + 4}, textSize, 0, false)
	}
	if err != nil {
		return nil, err
	}
	return c.bytes()
}

func (s *series) isNamedLike(other *series) bool { return s.name == other.name }

// label writes a vertical axis beside a panel that starts at some place.
func (a Axis) label(c canvas, y scale, start float64) {
	c.text(a.Label, point{start - left + 22, top + plotHeight/2}, textSize, 0.5, true)
	for _, t := range y.ticks {
		c.text(t.Label, point{start - 7, y.at(t.Value) + 4}, textSize, 1, false)
	}
}

// along returns one coordinate of all points.
func (p *Panel) along(coordinate func(point) float64) (values []float64) {
	for _, s := range p.series {
		for _, at := range s.points {
			values = append(values, coordinate(at))
		}
	}
	return values
}

func (p *Panel) draw(c canvas, start float64, y scale, legend []*series) error {
	x, err := p.X.scale(p.along(func(at point) float64 { return at.x }), start, start+plotWidth)
	if err == nil && p.Y != nil {
		y, err = p.Y.scale(p.along(func(at point) float64 { return at.y }), top+plotHeight, top)
		p.Y.label(c, y, start)
	}
	if err != nil {
		return err
	}
	for _, t := range y.ticks {
		c.stroke([]point{{x.from, y.at(t.Value)}, {x.to, y.at(t.Value)}}, 1, faint)
	}
	for _, t := range x.ticks {
		c.stroke([]point{{x.at(t.Value), y.from}, {x.at(t.Value), y.to}}, 1, faint)
		c.text(t.Label, point{x.at(t.Value), y.from + 17}, textSize, 0.5, false)
	}
	c.stroke([]point{{x.from, y.to}, {x.from, y.from}, {x.to, y.from}}, 1, black)
	c.text(p.Title, point{start + plotWidth/2, top - 9}, textSize, 0.5, false)
	c.text(p.X.Label, point{start + plotWidth/2, y.from + 39}, textSize, 0.5, false)
	for _, s := range p.series {
		n := slices.IndexFunc(legend, s.isNamedLike)
		var path []point
		for _, at := range s.points {
			path = append(path, point{x.at(at.x), y.at(at.y)})
		}
		if s.style == Line {
			c.stroke(path, 1.5, palette[n%len(palette)])
		}
		for _, at := range path {
			s.mark(c, n, at)
		}
	}
	return nil
}

// mark draws one point of the nth series, as a regular polygon. Colours and shapes repeat at different periods.
func (s *series) mark(c canvas, n int, at point) {
	shapes := []struct{ corners, turn, radius float64 }{{16, 0, 3.5}, {4, 0.125, 4.5}, {3, 0.75, 5}, {4, 0, 4.5}, {3, 0.25, 5}}
	shape, colour := shapes[n%len(shapes)], palette[n%len(palette)]
	if s.style == Highlight {
		shape.corners, shape.radius, colour = 24, 5.5, black
	}
	var polygon []point
	for k := range int(shape.corners) {
		sin, cos := math.Sincos(2 * math.Pi * (shape.turn + float64(k)/shape.corners))
		polygon = append(polygon, point{at.x + shape.radius*cos, at.y + shape.radius*sin})
	}
	c.fill(polygon, colour)
}

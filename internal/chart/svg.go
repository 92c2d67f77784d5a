package chart

import (
	"fmt"
	"html"
	"image/color"
)

type svg struct{ source []byte }

func newSVG(width, height int) canvas {
	c := new(svg)
	c.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="Go, sans-serif">`, width, height)
	c.printf(`<rect width="100%%" height="100%%" fill="white"/>`)
	return c
}

func (c *svg) printf(format string, args ...any) {
	c.source = fmt.Appendf(c.source, format+"\n", args...)
}

func coordinates(path []point) (text []byte) {
	for _, p := range path {
		text = fmt.Appendf(text, "%.1f,%.1f ", p.x, p.y)
	}
	return text
}

func hex(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

func (c *svg) stroke(path []point, width float64, colour color.RGBA) {
	c.printf(`<polyline points="%s" fill="none" stroke="%s" stroke-width="%g"/>`, coordinates(path), hex(colour), width)
}

func (c *svg) fill(polygon []point, colour color.RGBA) {
	c.printf(`<polygon points="%s" fill="%s"/>`, coordinates(polygon), hex(colour))
}

func (c *svg) text(s string, at point, size, anchor float64, upright bool) {
	turn := map[bool]string{true: " rotate(-90)"}[upright]
	c.printf(`<text transform="translate(%.1f %.1f)%s" font-size="%g" text-anchor="%s">%s</text>`,
		at.x, at.y, turn, size, [...]string{"start", "middle", "end"}[int(2*anchor)], html.EscapeString(s))
}

func (c *svg) bytes() ([]byte, error) { return append(c.source, "</svg>\n"...), nil }

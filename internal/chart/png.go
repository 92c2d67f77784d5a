package chart

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"math"
	"sync"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
)

var typeface = sync.OnceValues(func() (*opentype.Font, error) { return opentype.Parse(goregular.TTF) })

func faceOf(size float64) font.Face {
	parsed, err := typeface()
	if err != nil {
		panic(err) // The font is compiled in.
	}
	face, err := opentype.NewFace(parsed, &opentype.FaceOptions{Size: size, DPI: 72})
	if err != nil {
		panic(err)
	}
	return face
}

func textWidth(s string, size float64) float64 {
	return float64(font.MeasureString(faceOf(size), s)) / 64
}

type raster struct{ *image.RGBA }

func newPNG(width, height int) canvas {
	c := raster{image.NewRGBA(image.Rect(0, 0, width, height))}
	draw.Draw(c.RGBA, c.Rect, image.White, image.Point{}, draw.Src)
	return c
}

func (c raster) stroke(path []point, width float64, colour color.RGBA) {
	for i := 1; i < len(path); i++ {
		a, b := path[i-1], path[i]
		if length := math.Hypot(b.x-a.x, b.y-a.y); length > 0 {
			dx, dy := (a.y-b.y)/length*width/2, (b.x-a.x)/length*width/2
			c.fill([]point{{a.x + dx, a.y + dy}, {b.x + dx, b.y + dy}, {b.x - dx, b.y - dy}, {a.x - dx, a.y - dy}}, colour)
		}
	}
}

func (c raster) fill(polygon []point, colour color.RGBA) {
	var box image.Rectangle
	for _, p := range polygon {
		box = box.Union(image.Rect(int(p.x), int(p.y), int(p.x)+1, int(p.y)+1))
	}
	outline := vector.NewRasterizer(box.Dx(), box.Dy())
	to := outline.MoveTo
	for _, p := range polygon {
		to(float32(p.x-float64(box.Min.X)), float32(p.y-float64(box.Min.Y)))
		to = outline.LineTo
	}
	outline.ClosePath()
	outline.Draw(c.RGBA, box, image.NewUniform(colour), image.Point{})
}

func (c raster) text(s string, at point, size, anchor float64, upright bool) {
	var onto draw.Image = c.RGBA
	if upright {
		onto, at = turned{c.RGBA}, point{float64(c.Rect.Dy()) - at.y, at.x}
	}
	start := fixed.P(int(math.Round(at.x-anchor*textWidth(s, size))), int(math.Round(at.y)))
	(&font.Drawer{Dst: onto, Src: image.Black, Face: faceOf(size), Dot: start}).DrawString(s)
}

// turned is a picture as one sees it with the head on the left shoulder.
type turned struct{ draw.Image }

func (t turned) Bounds() image.Rectangle {
	return image.Rect(0, 0, t.Image.Bounds().Dy(), t.Image.Bounds().Dx())
}
func (t turned) At(x, y int) color.Color     { return t.Image.At(y, t.Image.Bounds().Dy()-1-x) }
func (t turned) Set(x, y int, c color.Color) { t.Image.Set(y, t.Image.Bounds().Dy()-1-x, c) }

func (c raster) bytes() ([]byte, error) {
	var b bytes.Buffer
	err := png.Encode(&b, c.RGBA)
	return b.Bytes(), err
}

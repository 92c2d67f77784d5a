package evaluate

import (
	"bytes"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
)

// Search is the models that train has tried.
type Search struct {
	Title, Axis string
	Models      []Model
	Constant    float64 // the score of always guessing the same
}

// Model is one of those.
type Model struct {
	Kind               string
	Nanoseconds, Score float64
	Chosen             bool
}

// Plot draws each score against the time of a prediction, as "svg" or "png".
func (s Search) Plot(format string) ([]byte, error) {
	p := newPanel("nanoseconds a prediction (modelled, and scaled to the chosen model's)")
	p.Title.Text, p.Y.Label.Text = s.Title, s.Axis
	var kinds []string
	points := map[string]plotter.XYs{}
	for _, m := range s.Models {
		if points[m.Kind] == nil {
			kinds = append(kinds, m.Kind)
		}
		points[m.Kind] = append(points[m.Kind], plotter.XY{X: m.Nanoseconds, Y: m.Score})
	}
	for n, kind := range kinds {
		marks, err := plotter.NewScatter(points[kind])
		if err != nil {
			return nil, err
		}
		marks.Color, marks.Shape = palette[n%len(palette)], plotutil.Shape(n)
		p.Add(marks)
		p.Legend.Add(kind, marks)
	}
	if i := slices.IndexFunc(s.Models, func(m Model) bool { return m.Chosen }); i >= 0 {
		if err := addMark(p, "chosen", plotter.XY{X: s.Models[i].Nanoseconds, Y: s.Models[i].Score}); err != nil {
			return nil, err
		}
		p.Legend.Top = s.Models[i].Score < s.Constant // Slow models are good ones, so the legend goes at the bad end.
	}
	margin := (p.Y.Max - p.Y.Min) / 20
	p.X.Scale, p.X.Tick.Marker, p.X.Min, p.X.Max = plot.LogScale{}, plot.TickerFunc(ticks), p.X.Min/1.3, p.X.Max*1.3
	p.Y.Min, p.Y.Max = p.Y.Min-margin, p.Y.Max+margin
	picture, err := p.WriterTo(18*vg.Centimeter, 11*vg.Centimeter, format)
	if err != nil {
		return nil, err
	}
	var b bytes.Buffer
	_, err = picture.WriteTo(&b)
	return b.Bytes(), err
}

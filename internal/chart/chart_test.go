package chart

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image/png"
	"math"
	"testing"
)

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		log    bool
		values []float64
		want   string
	}{
		{true, []float64{256, 16384}, "[200 500 1000 2000 5000 10000 20000]"},
		{true, []float64{1e-3, 1e3}, "[0.001 0.01 0.1 1 10 100 1000]"},
		{true, []float64{3}, "[2 5]"},
		{false, []float64{0.71, 0.993}, "[0.7 0.75 0.8 0.85 0.9 0.95 1]"},
		{false, []float64{-3, 3}, "[-3 -2 -1 0 1 2 3]"},
		{false, []float64{0}, "[-1 -0.5 0 0.5 1]"},
	} {
		s, err := Axis{Log: c.log}.scale(c.values, 0, 100)
		var labels []string
		for _, tick := range s.ticks {
			labels = append(labels, tick.Label)
		}
		if got := fmt.Sprint(labels); got != c.want || err != nil {
			t.Errorf("%v has the ticks %s and the error %v, want %s", c.values, got, err, c.want)
		}
	}
}

func TestPanelsShareTheirHeights(t *testing.T) {
	low, high := &Panel{X: Axis{Log: true}}, new(Panel)
	low.Add(Line, "a < b", 1, 0)
	low.Add(Line, "a < b", 100, 1)
	high.Add(Scatter, "c", 0, 7)
	high.Add(Highlight, "mine", 1, 1)
	f := Figure{Title: "Test", Y: Axis{Label: "y"}, Panels: []*Panel{low, high}}

	text, err := f.Draw("svg")
	if err != nil || xml.Unmarshal(text, new(struct{})) != nil {
		t.Fatalf("the SVG is invalid: %v\n%s", err, text)
	}
	content, _ := f.Draw("png")
	picture, err := png.Decode(bytes.NewReader(content))
	if err != nil {
		t.Fatal(err)
	}
	// Each axis has a margin of 1/16 of its span at both ends.
	x, y := left+plotWidth*17/18, int(math.Round(top+plotHeight*(1-(1+7.0/16)/(7*18.0/16))))
	if first, second := picture.At(x, y), picture.At(x+plotWidth+gap, y); first != palette[0] || second != black {
		t.Errorf("at the height of 1, the panels have the colours %v and %v", first, second)
	}

	low.Add(Line, "a < b", 0, 0)
	if _, err := f.Draw("svg"); err == nil {
		t.Error("0 was drawn on a logarithmic axis")
	}
}

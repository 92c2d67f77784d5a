package evaluate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/sketchgen/sketchgen/internal/data/recall"
)

// PlotRecall draws the recall of some codes against their bytes, before and after
// rescoring, and marks that of the named spec. format is "svg" or "png".
func PlotRecall(candidates []recall.Candidate, name string, own recall.Result, scope recall.Scope, format string) ([]byte, error) {
	first, err := recallPanel(candidates, name, own, func(r recall.Result) float64 { return r.Recall })
	if err != nil {
		return nil, err
	}
	rescored, err := recallPanel(candidates, name, own, func(r recall.Result) float64 { return r.Rescored })
	if err != nil {
		return nil, err
	}
	first.Title.Text, rescored.Title.Text = "by the codes alone", fmt.Sprintf("after rescoring the first %d", recall.Rescored)
	first.Y.Label.Text = fmt.Sprintf("recall of the nearest %d in %d rows", scope.Nearest, scope.Searched)
	rescored.Y.Min, rescored.Y.Max, rescored.Legend = first.Y.Min, first.Y.Max, plot.NewLegend()
	return sideBySide(first, rescored, format)
}

func recallPanel(candidates []recall.Candidate, name string, own recall.Result, y func(recall.Result) float64) (*plot.Plot, error) {
	p := newPanel("bytes a vector (bits a feature)")
	var marks []plot.Tick
	for n, label := range []string{"with a center", "without"} {
		var xys plotter.XYs
		for _, c := range candidates {
			if c.Centered != (n == 0) {
				continue
			}
			xys = append(xys, plotter.XY{X: float64(c.Bytes), Y: y(c.Result)})
			repeated := slices.ContainsFunc(marks, func(t plot.Tick) bool { return t.Value == float64(c.Bytes) })
			if c.Centered == own.Centered && !repeated {
				marks = append(marks, plot.Tick{Value: float64(c.Bytes), Label: fmt.Sprintf("%d (%d)", c.Bytes, c.Bits)})
			}
		}
		err := addLine(p, label, n, xys)
		if err != nil {
			return nil, err
		}
	}
	err := addMark(p, name, plotter.XY{X: float64(own.Bytes), Y: y(own)})
	p.X.Scale, p.X.Tick.Marker, p.X.Min, p.X.Max = plot.LogScale{}, plot.ConstantTicks(marks), p.X.Min/1.2, p.X.Max*1.2
	p.Y.Min = min(0.9, math.Floor(10*p.Y.Min)/10)
	p.Y.Max = 1 + (1-p.Y.Min)/30
	p.Y.Tick.Marker = plot.TickerFunc(recallTicks)
	return p, err
}

// recallTicks counts down from 1 in five to ten steps.
func recallTicks(lo, _ float64) (all []plot.Tick) {
	step := 10
	switch {
	case lo > 0.85:
		step = 2
	case lo > 0.55:
		step = 5
	}
	for percent := 100; float64(percent) > 100*lo-0.5; percent -= step {
		all = append(all, plot.Tick{Value: float64(percent) / 100, Label: fmt.Sprintf("%.2f", float64(percent)/100)})
	}
	return all
}

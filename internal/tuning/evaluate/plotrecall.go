package evaluate

import (
	"fmt"
	"strconv"

	"github.com/sketchgen/sketchgen/internal/chart"
	"github.com/sketchgen/sketchgen/internal/tuning/recall"
)

// PlotRecall draws the recall of some codes against their bytes, before and after
// rescoring, and marks the named spec's recall. format is "svg" or "png".
func PlotRecall(candidates []recall.Candidate, name string, own recall.Result, scope recall.Scope, format string) ([]byte, error) {
	bytes := chart.Axis{Label: "bytes a vector", Log: true}
	for _, c := range candidates {
		if c.Kind == recall.Centered {
			bytes.Ticks = append(bytes.Ticks, chart.Tick{Value: float64(c.Bytes), Label: strconv.Itoa(c.Bytes)})
		}
	}
	first := &chart.Panel{Title: "by the codes alone", X: bytes}
	rescored := &chart.Panel{Title: fmt.Sprintf("after rescoring the first %d", scope.Rescore), X: bytes}
	add := func(style chart.Style, name string, r recall.Result) {
		first.Add(style, name, float64(r.Bytes), r.Recall)
		rescored.Add(style, name, float64(r.Bytes), r.Rescored)
	}
	for _, c := range candidates {
		add(chart.Line, [...]string{recall.Centered: "with a center", recall.Bare: "with no center", recall.OnAxes: "on axes"}[c.Kind], c.Result)
	}
	add(chart.Highlight, name, own)
	return chart.Figure{
		Title:  name + ": the recall of each size of code",
		Y:      chart.Axis{Label: fmt.Sprintf("recall of the nearest %d in %d rows", scope.Nearest, scope.Searched)},
		Panels: []*chart.Panel{first, rescored},
	}.Draw(format)
}

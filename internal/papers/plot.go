package main

import "github.com/sketchgen/sketchgen/internal/chart"

// errorPanel returns one for an error against a size. Both axes of its figure are logarithmic.
func errorPanel(title, size string) *chart.Panel {
	return &chart.Panel{Title: title, X: chart.Axis{Label: size, Log: true}}
}

func errorFigure(title, kind string, panels ...*chart.Panel) chart.Figure {
	return chart.Figure{Title: title, Y: chart.Axis{Label: kind, Log: true}, Panels: panels}
}

package main

import (
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/chart"
	"github.com/sketchgen/sketchgen/learn"
)

// attention is Figure 3, for several lengths of the queries and keys, which the paper does not state.
func attention(l *lab) func() report {
	const inputs, width = 32, 64
	type setting struct {
		shortest, longest float64
		median            bool // epsilon is the median squared distance, and not 1
	}
	settings := sweep([]setting{{1, 1, false}, {1, 1, true}, {0.3, 1.5, false}, {0.3, 1.5, true}, {0.25, 1, false}, {0.25, 1, true}, {2, 2, true}}...)
	tokens := func(s setting, seed uint64) rows {
		return ball(random(seed), 2*count(256), inputs, s.shortest, s.longest)
	}
	sketchers := each(settings, func(s setting) []*sketcher {
		epsilon := 1.0
		if s.median {
			epsilon = tokens(s, 0).medianDistance()
		}
		return each(sweep(16, 128), func(draws int) *sketcher { return l.addSpec(ray(inputs, epsilon, draws, width)) })
	})
	return func() report {
		r := table("Lengths", "`epsilon`", "1,552 features", "12,416 features")
		plot := errorPanel("", "features")
		for i, s := range settings {
			lengths, epsilon := fmt.Sprint(s.shortest), "1"
			if s.longest > s.shortest {
				lengths += fmt.Sprint(" to ", s.longest)
			}
			if s.median {
				epsilon = "median"
			}
			r.row("%s", lengths)
			r.cell("%s", epsilon)
			for _, k := range sketchers[i] {
				errors := overSeeds(10, func(seed uint64) float64 { return attentionError(k, seed, tokens(s, seed)) })
				r.cell("%s", spread(errors))
				plot.Add(chart.Line, lengths+", ε "+epsilon, float64(k.spec.Output), mean(errors))
			}
		}
		r.row("The paper's")
		r.cell("")
		for _, published := range [][2]float64{{1552, 0.45}, {12416, 0.12}} {
			r.cell("%.2f", published[1])
			plot.Add(chart.Highlight, "the paper", published[0], published[1])
		}
		r.figure = errorFigure("Attention, by length of the vectors and ε", "median error of a token", plot)
		return r
	}
}

// attentionError returns the median over queries of the output's relative error.
// The first half of the tokens are the queries, and the others the keys, which get normal values.
func attentionError(s *sketcher, seed uint64, tokens rows) float64 {
	const width = 32
	n, kernel := len(tokens)/2, exactGram(s.spec, tokens)
	values, outputs := normal(random(^seed), n, width), make([]float32, n*width)
	a := learn.NewAttention(s.seeded(seed), width)
	check(a.Add(tokens[n:].flat(), values.flat()))
	check(a.Query(outputs, tokens[:n].flat()))
	errors := make([]float64, n)
	for i := range errors {
		weights, exact := mat.Row(nil, i, kernel)[n:], make([]float64, width)
		total := floats.Sum(weights)
		for j, w := range weights {
			floats.AddScaled(exact, w/total, values[j])
		}
		estimate := each(outputs[i*width:][:width], func(v float32) float64 { return float64(v) })
		errors[i] = floats.Distance(estimate, exact, 2) / floats.Norm(exact, 2)
	}
	return median(errors)
}

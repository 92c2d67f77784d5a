package main

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/chart"
	"github.com/sketchgen/sketchgen/verify"
)

// choromanski has the experiments of Choromanski, Rowland and Weller, on orthogonal embeddings.
var choromanski = map[string]experiment{"orthogonal": orthogonalRows, "angles": angles}

// twoPoints stands in for two rows of g50c, a set drawn from two normal distributions in 50 dimensions.
func twoPoints() (x, y []float64) {
	points := normal(random(0), 2, 50)
	for _, p := range points {
		floats.AddConst(1.64/math.Sqrt(50), p)
	}
	points = points.unit()
	return points[0], points[1]
}

// orthogonalRows is the appendix's Figure 3: the mean squared error of an inner product.
func orthogonalRows(l *lab) func() report {
	type variant struct{ name, flags string }
	variants := sweep([]variant{
		{"3 blocks, complex", "-blocks 3 -field complex"}, {"3 blocks, circle", "-blocks 3 -field complex -law circle"},
		{"3 blocks, real", "-blocks 3 -field real"}, {"1 block, real", "-field real"},
		{"3 blocks, replace", "-blocks 3 -field real -sampling replace"}, {"dense, gaussian", "-method dense -law gaussian -field real"},
	}...)
	sketchers := each(variants, func(v variant) []*sketcher {
		return each(sweep(8, 24, 48), func(output int) *sketcher { return l.add("-input 50 -degree 1 -output %d %s", output, v.flags) })
	})
	return func() report {
		x, y := twoPoints()
		r := table("Sketch", "`output` 8", "24", "48")
		plot := errorPanel("", "output")
		r.figure = errorFigure("One inner product in 50 dimensions", "mean squared error", plot)
		for i, v := range variants {
			r.row("%s", v.name)
			for _, s := range sketchers[i] {
				e := meanSquaredError(s.estimates(3000, x, y), floats.Dot(x, y))
				r.cell("%.4f (%.4f)", e, verify.Variance(s.spec, x, y))
				plot.Add(chart.Line, v.name, float64(s.spec.Output), e)
			}
		}
		return r
	}
}

// angles is Theorem 4.3: orthogonal rows estimate the angular kernel better than independent ones.
func angles(l *lab) func() report {
	sketchers := each(sweep("dense", "orthogonal", "srht"), func(method string) *sketcher {
		return l.add("-input 50 -output 48 -kernel angular -method %s", method)
	})
	return func() report {
		x, y := twoPoints()
		r := table("`method`", "Mean squared error")
		for _, s := range sketchers {
			r.row("`%s`", s.spec.Method)
			r.cell("%.4f", meanSquaredError(s.estimates(3000, x, y), verify.Kernel(s.spec, x, y)))
		}
		return r
	}
}

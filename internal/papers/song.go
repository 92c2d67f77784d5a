package main

import (
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/learn"
)

// song has checks of the theorems of Song, Woodruff, Yu and Zhang, whose paper has no experiments.
var song = map[string]experiment{"squaring": biasOfSquaring, "solver": preconditioner}

// biasOfSquaring is the mean estimate of a kernel whose value is 1, with the joins reused and with independent ones.
func biasOfSquaring(l *lab) func() report {
	methods := sweep("squaring", "tree")
	sketchers := each(methods, func(method string) []*sketcher {
		return each(sweep(2, 4, 8), func(degree int) *sketcher {
			return l.add("-input 8 -output 256 -field real -method %s -degree %d", method, degree)
		})
	})
	return func() report {
		r := table("`method`", "Degree 2", "4", "8")
		for i, method := range methods {
			r.row("`%s`", method)
			for _, s := range sketchers[i] {
				k := s.estimates(5000, even(8), even(8))
				r.cell("%.3f ± %.3f", mean(k), stat.StdErr(stat.StdDev(k, nil), float64(len(k))))
			}
		}
		return r
	}
}

// preconditioner is Theorem 6.6: the iterations that solve a Gaussian system with no ridge.
func preconditioner(l *lab) func() report {
	sketchers := each(sweep(1024, 4096), func(output int) *sketcher {
		return l.add("-input 64 -output %d -kernel gaussian -gamma 0.5 -method series -base squaring", output)
	})
	return func() report {
		x, _ := digits()
		x = x[:count(200)].unit()
		k, y := exactGram(sketchers[0].spec, x), normal(random(0), 1, len(x))[0]
		r := table("Preconditioner", "Iterations")
		solve := func(p *learn.Preconditioner) {
			_, iterations, err := learn.SolveKernel(k, 0, y, p, 1e-6)
			check(err)
			r.cell("%d", iterations)
		}
		r.row("None")
		solve(nil)
		for _, s := range sketchers {
			r.row("%d features", s.spec.Output)
			solve(must(learn.NewPreconditioner(s.seeded(0), x.flat(), 0)))
		}
		return r
	}
}

package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/chart"
	"github.com/sketchgen/sketchgen/learn"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// wacker has the experiments of Wacker, Ohana and Filippone, on complex-to-real sketches.
var wacker = map[string]experiment{"fashion": publishedErrors, "methods": comparedMethods, "tails": tails, "signs": signsOfData}

// onSphere is their kernel, (1/2 + x·y/2)^degree, for Fashion-MNIST.
const onSphere = "-input 784 -gamma 0.5 -coef0 0.5"

// publishedErrors repeats the run on Fashion-MNIST that comes with the authors' code.
func publishedErrors(l *lab) func() report {
	type trial struct {
		degree        int
		method, field string
		published     float64
	}
	trials := sweep([]trial{
		{3, "srht", "ctr", 0.0375}, {3, "srht", "real", 0.0494}, {3, "dense", "ctr", 0.0491}, {3, "dense", "real", 0.0692},
		{6, "srht", "ctr", 0.150}, {6, "srht", "real", 0.311}, {6, "dense", "ctr", 0.123}, {6, "dense", "real", 0.330},
	}...)
	sketchers := each(trials, func(t trial) *sketcher {
		return l.add("%s -output 4096 -degree %d -method %s -field %s", onSphere, t.degree, t.method, t.field)
	})
	return func() report {
		x, _ := clothes(1000)
		r := table("`method`, `field`", "Degree", "Ours", "By formula", "The authors'")
		for i, t := range trials {
			r.row("`%s`, `%s`", t.method, t.field)
			r.cell("%d", t.degree)
			r.cell("%.3f", rms(sketchers[i].errors(map[string]int{"srht": 30, "dense": 10}[t.method], x)))
			r.cell("%.3f", sketchers[i].predicted(x))
			r.cell("%#.3g", t.published)
		}
		return r
	}
}

// comparedMethods is Figure 2, with Fashion-MNIST for MNIST.
func comparedMethods(l *lab) func() report {
	type method struct{ name, flags string }
	methods := sweep([]method{
		{"spherical", "-method spherical -normalize"},
		{"srht, real", "-field real"}, {"srht, ctr", ""}, {"tensorsketch", "-method tensorsketch"},
		{"tree, ctr", "-method tree"}, {"srht, ctr, craft", "-craft 32768"},
	}...)
	degrees, outputs := sweep(3, 7), sweep(512, 2048, 8192)
	sketchers := each(methods, func(m method) [][]*sketcher {
		return each(degrees, func(degree int) []*sketcher {
			s := parse("%s -degree %d %s", onSphere, degree, m.flags)
			if s.Method == spec.Spherical {
				s.Spectrum, s.Output = "spectrum.npy", 2
				s = s.WithSpectrum(must(s.WithSpectrum([][]float64{{0, 1}}).Resolve()).FitSpectrum(nil)) // Any rows will do to resolve.
			}
			return each(outputs, func(output int) *sketcher {
				s.Output = output
				return l.addSpec(s)
			})
		})
	})
	return func() report {
		x, classes := clothes(5000)
		r := table("Method", "Degree 3: 512", "2,048", "8,192", "Degree 7: 512", "2,048", "8,192", "Misclassified")
		panels := each(degrees, func(degree int) *chart.Panel { return errorPanel(fmt.Sprint("degree ", degree), "features") })
		r.figure = errorFigure("A polynomial kernel on Fashion-MNIST", "error of the Gram matrix", panels...)
		for i, m := range methods {
			r.row("%s", m.name)
			for j, bySize := range sketchers[i] {
				for _, s := range bySize {
					e := rms(s.errors(20, x[:count(200)]))
					r.cell("%.3f", e)
					panels[j].Add(chart.Line, m.name, float64(s.spec.Output), e)
				}
			}
			smallest := sketchers[i][len(degrees)-1][0]
			r.cell("%.1f%%", 100*mean(overSeeds(2, func(seed uint64) float64 { return misclassified(smallest, seed, x, classes) })))
		}
		return r
	}
}

// misclassified fits a Gaussian process classifier to three fifths of the rows, and returns its rate of error on the others.
func misclassified(s *sketcher, seed uint64, x rows, classes []string) float64 {
	const alpha, amplitude = 0.01, 10
	z, width, n := s.features(seed, x), s.spec.Output, 3*len(x)/5
	gp := must(learn.NewGPClassifier(learn.Identity[float32](width, ""), z[:n*width], classes[:n], alpha, amplitude))
	wrong := 0
	for i, p := range must(gp.Probabilities(z[n*width:])) {
		if gp.Classes[floats.MaxIdx(p)] != classes[n+i] {
			wrong++
		}
	}
	return float64(wrong) / float64(len(x)-n)
}

// tails is Figure 4: how often the estimate of k(x, x) is off by a quarter.
func tails(l *lab) func() report {
	methods := sweep("srht", "tensorsketch")
	sketchers := each(methods, func(method string) []*sketcher {
		return each(sweep(128, 512, 2048), func(output int) *sketcher { return l.add("-input 64 -method %s -output %d", method, output) })
	})
	return func() report {
		peaked := slices.Repeat([]float64{1}, 64)
		peaked[0], peaked[1] = 8, 8
		r := table("`method`", "Peaked: 128", "512", "2,048", "Even: 128", "512", "2,048")
		for i, method := range methods {
			r.row("`%s`", method)
			for _, x := range (rows{peaked, even(64)}).unit() {
				for _, s := range sketchers[i] {
					r.cell("%.2f%%", 100*share(s.estimates(5000, x, x), func(k float64) bool { return math.Abs(k-1) >= 0.25 }))
				}
			}
		}
		return r
	}
}

// signsOfData is Figure 6, by formula as there: the variance of the field ctr over that of real, for pairs of digits.
func signsOfData(*lab) func() report {
	return func() report {
		raw, _ := digits()
		r := table("Digits", "Degree 3: median ratio", "Pairs below 1", "Degree 7: median ratio", "Pairs below 1")
		for i, x := range []rows{raw.unit(), raw.standardised().unit()} {
			r.row("%s", []string{"Non-negative", "Standardised"}[i])
			for _, degree := range []int{3, 7} {
				const flags = "-input 64 -output 512 -method dense -degree %d -field %s"
				ctr, plain := must(parse(flags, degree, "ctr").Resolve()), must(parse(flags, degree, "real").Resolve())
				var ratios []float64
				for a := range 100 {
					for b := range a {
						ratios = append(ratios, verify.Variance(ctr, x[a], x[b])/verify.Variance(plain, x[a], x[b]))
					}
				}
				r.cell("%.2f", median(ratios))
				r.cell("%.0f%%", 100*share(ratios, func(ratio float64) bool { return ratio < 1 }))
			}
		}
		return r
	}
}

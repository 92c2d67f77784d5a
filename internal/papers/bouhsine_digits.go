package main

import (
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/chart"
	"github.com/sketchgen/sketchgen/spec"
)

// digitsRidge is the paper's ridge for the digits.
const digitsRidge = 0.01

// sphereDigits returns the digits as the paper prepares them, and its epsilon.
func sphereDigits() (x rows, classes []int, epsilon float64) {
	x, classes = digits()
	x = x.standardised().unit()
	return x, classes, x.medianDistance()
}

// exactly returns the spec of the yat kernel on digits, with exact modulation.
func exactly(epsilon float64, draws int) spec.Spec {
	return parse("%s -features phase -draws %d", yat(64, epsilon), draws)
}

// accuracies returns that of ridge regression on the features, for each of so many seeds. A seed also picks the test rows.
func (s *sketcher) accuracies(seeds int, x rows, classes []int, ridge float64) []float64 {
	return overSeeds(seeds, func(seed uint64) float64 { return ridgeAccuracy(s.gram(seed, x), classes, ridge, seed) })
}

// digitsByWidth is Tables 22 and 23.
func digitsByWidth(l *lab) func() report {
	type trial struct {
		name, published string
		seeds           int
		spec            spec.Spec
	}
	x, classes, epsilon := sphereDigits()
	trials := sweep([]trial{
		{"Exact modulation, 1 draw", "0.928 ± 0.040", 15, exactly(epsilon, 1)},
		{"Exact modulation, 2 draws", "0.924 ± 0.054", 15, exactly(epsilon, 2)},
		{"Exact modulation, 4 draws", "0.973 ± 0.004", 8, exactly(epsilon, 4)},
		{"Sketched, 11 draws", "0.977 ± 0.006", 5, ray(64, epsilon, 11, 128)},
		{"Sketched, 22 draws", "0.977 ± 0.006", 5, ray(64, epsilon, 22, 128)},
		{"Sketched, 44 draws", "0.979 ± 0.007", 5, ray(64, epsilon, 44, 128)},
	}...)
	sketchers := each(trials, func(t trial) *sketcher { return l.addSpec(t.spec) })
	return func() report {
		r := table("Features", "`output`", "Seeds", "Ours", "The paper's")
		line := func(name string, output any, accuracies []float64, published string) {
			r.row("%s", name)
			r.cell("%v", output)
			r.cell("%d", len(accuracies))
			r.cell("%s", spread(accuracies))
			r.cell("%s", published)
		}
		for i, t := range trials {
			line(t.name, sketchers[i].spec.Output, sketchers[i].accuracies(t.seeds, x, classes, digitsRidge), t.published)
		}
		k := exactGram(sketchers[0].spec, x)
		line("The exact kernel", "", overSeeds(5, func(seed uint64) float64 { return ridgeAccuracy(k, classes, digitsRidge, seed) }), "0.986 ± 0.007")
		return r
	}
}

// singleDraw explains the first line of Table 22. One draw multiplies all features of a row by one cosine,
// and the accuracy follows the share of rows for which that cosine has the rarer sign.
func singleDraw(l *lab) func() report {
	const published = 0.928
	x, classes, epsilon := sphereDigits()
	s := l.addSpec(exactly(epsilon, 1))
	return func() report {
		r := table("Seeds", "Share of all", "Accuracy")
		plot := &chart.Panel{X: chart.Axis{Label: "share of rows with the rarer sign"}}
		r.figure = chart.Figure{Title: "Digits, exact modulation, one draw", Y: chart.Axis{Label: "accuracy"}, Panels: []*chart.Panel{plot}}
		var few, many []float64
		all := overSeeds(60, func(seed uint64) float64 {
			k := s.gram(seed, x)
			// The modulation is a square, so an estimate is negative where the two cosines differ in sign.
			flipped := share(mat.Row(nil, 0, k), func(v float64) bool { return v < 0 })
			rarer, accuracy := min(flipped, 1-flipped), ridgeAccuracy(k, classes, digitsRidge, seed)
			plot.Add(chart.Scatter, "one seed", rarer, accuracy)
			if rarer < 0.05 {
				few = append(few, accuracy)
			} else {
				many = append(many, accuracy)
			}
			return accuracy
		})
		for i, group := range [][]float64{all, few, many} {
			r.row("%s", []string{"All", "Under 5% of rows have the rarer sign", "The others"}[i])
			r.cell("%.0f%%", 100*float64(len(group))/float64(len(all)))
			r.cell("%s", spread(group))
		}
		var triples []float64
		for a := range all {
			for b := range a {
				for c := range b {
					triples = append(triples, (all[a]+all[b]+all[c])/3)
				}
			}
		}
		r.row("Sets of three whose mean reaches the paper's")
		r.cell("%.0f%%", 100*share(triples, func(v float64) bool { return v >= published }))
		r.cell("≥ %.3f", published)
		return r
	}
}

// settingsOfDraw changes one setting of that line at a time.
func settingsOfDraw(l *lab) func() report {
	type setting struct {
		name           string
		x              rows
		epsilon, ridge float64
		features       string
	}
	x, classes, epsilon := sphereDigits()
	raw, _ := digits()
	raw = raw.unit()
	const phase = "-features phase -draws 1"
	settings := sweep([]setting{
		{"None", x, epsilon, digitsRidge, phase},
		{"Columns not standardised", raw, raw.medianDistance(), digitsRidge, phase},
		{"Ridge 1", x, epsilon, 1, phase},
		{"`epsilon` 4 times the median", x, 4 * epsilon, digitsRidge, phase},
		{"`epsilon` 16 times the median", x, 16 * epsilon, digitsRidge, phase},
		{"`features: pair`, one frequency, twice the features", x, epsilon, digitsRidge, "-features pair -draws 2"},
	}...)
	sketchers := each(settings, func(s setting) *sketcher { return l.add("%s %s", yat(64, s.epsilon), s.features) })
	return func() report {
		r := table("Change", "Accuracy")
		for i, s := range settings {
			r.row("%s", s.name)
			r.cell("%s", spread(sketchers[i].accuracies(15, s.x, classes, s.ridge)))
		}
		return r
	}
}

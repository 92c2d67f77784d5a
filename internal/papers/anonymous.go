package main

import (
	"gonum.org/v1/gonum/stat"
)

// anonymous has the experiments of the paper on hashing with complex signs.
var anonymous = map[string]experiment{"hashing": complexSigns, "tree": varianceOfTree}

// complexSigns follows Figures 1, 5 and 13, and adds the comparison at equal storage.
func complexSigns(l *lab) func() report {
	type trial struct {
		name, flags    string
		degree, output int
		x              rows
	}
	numerals, _ := digits()
	images, _ := clothes(300)
	synthetic := normal(random(0), 300, 5).unit()
	const tree = "-method tree -base tensorsketch"
	trials := sweep([]trial{
		{"`countsketch`, digits", "-method countsketch", 1, 32, numerals[:300].unit()},
		{"`tensorsketch`, 5 normal inputs", "-method tensorsketch", 5, 200, synthetic},
		{"`tensorsketch`, 5 normal inputs", "-method tensorsketch", 10, 200, synthetic},
		{"`tree`, Fashion-MNIST", tree, 3, 300, images}, {"`tree`, Fashion-MNIST", tree, 10, 300, images},
	}...)
	sketchers := each(trials, func(t trial) []*sketcher {
		return each([]string{"real", "complex", "ctr"}, func(field string) *sketcher {
			return l.add("%s -input %d -degree %d -output %d -field %s", t.flags, len(t.x[0]), t.degree, t.output, field)
		})
	})
	return func() report {
		r := table("Sketch and data", "Degree", "`output`", "`real`", "`complex`, twice the floats", "`ctr`, the same floats")
		for i, t := range trials {
			r.row("%s", t.name)
			r.cell("%d", t.degree)
			r.cell("%d", t.output)
			for _, s := range sketchers[i] {
				r.cell("%.3f", rms(s.errors(200, t.x)))
			}
		}
		return r
	}
}

// varianceOfTree tests Theorem 7, which bounds output × variance by 2 at any degree.
func varianceOfTree(l *lab) func() report {
	const output = 128
	sketchers := each(sweep(2, 4, 8, 16), func(degree int) *sketcher {
		return l.add("-input 8 -output %d -method tree -base tensorsketch -field complex -degree %d", output, degree)
	})
	return func() report {
		r := table("Degree", "`output` × variance", "The paper's bound")
		for _, s := range sketchers {
			r.row("%d", s.spec.Degree)
			r.cell("%.1f", output*stat.Variance(s.estimates(5000, even(8), even(8)), nil))
			r.cell("2")
		}
		return r
	}
}

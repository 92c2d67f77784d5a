package main

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/spec"
)

// bouhsine has the experiments of the paper on Bernstein–Schur kernels.
var bouhsine = map[string]experiment{
	"ball": onBall, "sphere": onUnitSphere, "allocation": allocation,
	"digits": digitsByWidth, "draw": singleDraw, "settings": settingsOfDraw, "attention": attention,
}

// yat is the kernel (x·y + 1)² / (‖x − y‖² + epsilon) for so many inputs, as flags.
func yat(inputs int, epsilon float64) string {
	return fmt.Sprintf("-input %d -kernel imq -epsilon %.4g -modulation.coef0 1", inputs, epsilon)
}

// ray returns the spec whose quadratic term is sketched to a width.
func ray(inputs int, epsilon float64, draws, width int) spec.Spec {
	const flags = "%s -features phase -draws %d -modulation.method tensorsketch -modulation.split -modulation.output %d"
	return parse(flags, yat(inputs, epsilon), draws, width)
}

// A gramCase is a line of Table 4 or 11. It has the paper's error for each number of draws, and then for 100 landmarks.
type gramCase struct {
	inputs    int
	published []float64
}

// onBall is Table 4.
func onBall(l *lab) func() report {
	return gramErrors(l, 0.25, rows.medianDistance, []int{10, 100, 1000}, []gramCase{
		{2, []float64{0.36, 0.09, 0.040, 0.001}}, {8, []float64{0.55, 0.14, 0.044, 0.073}},
		{16, []float64{0.48, 0.17, 0.051, 0.092}}, {32, []float64{0.53, 0.17, 0.057, 0.103}},
	})
}

// onUnitSphere is Table 11.
func onUnitSphere(l *lab) func() report {
	return gramErrors(l, 1, func(rows) float64 { return 1 }, []int{100, 1000}, []gramCase{
		{2, []float64{0.112, 0.024, 0}}, {5, []float64{0.174, 0.045, 0.081}},
		{10, []float64{0.192, 0.063, 0.216}}, {20, []float64{0.250, 0.073, 0.289}},
	})
}

// gramErrors compares exact modulation with landmarks. The features would be up to 561,000 to a row, so it compiles
// their radial factor alone and multiplies its Gram matrix by the polynomial's, which gives the same matrix.
func gramErrors(l *lab, shortest float64, epsilonOf func(rows) float64, draws []int, cases []gramCase) func() report {
	r := table(append(append([]string{"Inputs"}, each(draws, func(n int) string { return fmt.Sprint(n, " draws") })...), "100 landmarks")...)
	lines := each(sweep(cases...), func(c gramCase) func() {
		x := ball(random(0), count(1000), c.inputs, shortest, 1)
		epsilon := epsilonOf(x)
		radials := each(sweep(draws...), func(n int) *sketcher {
			return l.add("-input %d -kernel imq -epsilon %.4g -features phase -output %d", c.inputs, epsilon, n)
		})
		nystrom := parse("%s -method nystrom", yat(c.inputs, epsilon))
		nystrom.Landmarks = "landmarks.npy"
		landmarks := l.addSpec(nystrom.WithLandmarks(x[:100]))
		return func() {
			exact, modulation := exactGram(landmarks.spec, x), polynomialGram(x)
			r.row("%d", c.inputs)
			for i, s := range radials {
				errors := overSeeds(20, func(seed uint64) float64 { return relativeError(times(s.gram(seed, x), modulation), exact) })
				r.cell("%.3f (%.3f)", mean(errors), c.published[i])
			}
			r.cell("%.3f (%.3f)", relativeError(landmarks.gram(0, x), exact), c.published[len(draws)])
		}
	})
	return func() report {
		for _, line := range lines {
			line()
		}
		return r
	}
}

// polynomialGram returns (x·y + 1)² between all rows.
func polynomialGram(x rows) *mat.SymDense {
	return exactGram(parse("-input %d -output 2 -coef0 1", len(x[0])), x)
}

// allocation is Table 5: 8192 features, shared between the draws and the width of the modulation's sketch.
func allocation(l *lab) func() report {
	widths := sweep(16, 32, 64, 128, 256, 512)
	cases := sweep([]gramCase{
		{16, []float64{0.212, 0.173, 0.173, 0.185, 0.240, 0.520}}, {64, []float64{0.252, 0.216, 0.216, 0.228, 0.281, 0.488}},
	}...)
	data := each(cases, func(c gramCase) rows { return ball(random(0), count(400), c.inputs, 0.3, 1.5) })
	sketchers := each(data, func(x rows) []*sketcher {
		inputs, epsilon := len(x[0]), x.medianDistance()
		return each(widths, func(width int) *sketcher { return l.addSpec(ray(inputs, epsilon, 8192/(width+inputs+1), width)) })
	})
	return func() report {
		r := table("Inputs", "Width 16", "32", "64", "128", "256", "512")
		for i, c := range cases {
			r.row("%d", c.inputs)
			for j, s := range sketchers[i] {
				r.cell("%.3f (%.3f)", mean(s.errors(10, data[i])), c.published[j])
			}
		}
		return r
	}
}

package learn

import "math"

// A trial is the outcome of one ridge.
type trial struct {
	loss      float64
	exhausted bool // smaller ridges give about the same model
}

// search returns the ridge with the least loss, among those a power of √10 away from
// a tenth of the mean eigenvalue.
//
// The loss can be flat for many powers of ten and then fall, where the ridge passes
// the variance of a small column. So search first tries every stride-th ridge, from
// the one that is exhausted to the sum of the eigenvalues, and only then walks
// downhill from the best. A valley is about a hundredfold wide or more, so a stride of 4 finds it.
func search(eigenvalues int, mean float64, stride int, try func(ridge float64) (trial, error)) (float64, error) {
	ridgeAt := func(step int) float64 { return mean / 10 * math.Pow(10, float64(step)/2) }
	tried, best := map[int]trial{}, 0
	var err error
	visit := func(step int) {
		_, seen := tried[step]
		ridge := ridgeAt(step)
		if seen || err != nil || ridge == 0 || math.IsInf(ridge, 0) {
			return
		}
		tried[step], err = try(ridge)
		// Among equal losses, the first stands, which is the nearest to the start.
		if tried[step].loss < tried[best].loss*(1-5e-5) {
			best = step
		}
	}
	const lowest = -120
	highest := int(2 * math.Log10(10*float64(eigenvalues)))
	for step := 0; step >= lowest && !tried[step+stride].exhausted; step -= stride {
		visit(step)
	}
	for step := stride; step <= highest; step += stride {
		visit(step)
	}
	for _, direction := range []int{-1, 1} {
		for from := best; from > lowest && from < highest+8; from = best {
			visit(from + direction)
			if best == from {
				break
			}
		}
	}
	return ridgeAt(best), err
}

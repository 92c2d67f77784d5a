package draw

import "math"

// ExponentialNodes returns n values that stand in for draws of the gamma law with rate 1, if each has its [ExponentialWeights].
func ExponentialNodes(n int, shape float64) []float64 {
	nodes, _ := exponentialSum(n, shape)
	return nodes
}

// ExponentialWeights returns those weights, whose mean is 1.
func ExponentialWeights(n int, shape float64) []float64 {
	_, weights := exponentialSum(n, shape)
	return weights
}

// exponentialSum is the trapezoid rule in the logarithm of the value, whose error falls exponentially
// with the root of its number of points. Each point is repeated in proportion to its weight, and at least once.
func exponentialSum(n int, shape float64) (nodes, weights []float64) {
	points := int(math.Min(math.Min(32, float64(n/2)), math.Ceil(2*math.Sqrt(float64(n)))))
	if points < 6 { // An even grid of quantiles does better.
		return GammaQuantiles(n, shape, 0.5), Repeat(n, 1)
	}
	tail := Exp(-2.5 * math.Sqrt(float64(points)*math.Min(math.Max(shape, 0.25), 1))) // about what the steps miss too
	ends := GammaQuantilesWithin(shape, 0, 1, []float64{tail, 1 - tail})
	first := Log(math.Max(ends[0], 1e-12))
	step := (Log(math.Max(ends[1], 1)) - first) / float64(points-1)

	// The points below the first are all nearly 0, and so join it.
	shares, total := make([]float64, points), 0.0
	for k := -4096; k < points; k++ {
		y := first + float64(float64(k)*step)
		share := Exp(float64(shape*(y-Log(shape))) + shape - Exp(y))
		shares[(k+int(math.Abs(float64(k))))/2] += share
		total += share
	}
	passed, given := 0.0, 0
	for k, share := range shares {
		passed += share
		upTo := int(math.Round(float64(n-points) * (passed / total)))
		count := 1 + upTo - given
		nodes = append(nodes, Repeat(count, Exp(first+float64(float64(k)*step)))...)
		weights, given = append(weights, Repeat(count, share/total*float64(n)/float64(count))...), upTo
	}
	return nodes, weights
}

// Repeat returns n times the value.
func Repeat(n int, value float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = value
	}
	return values
}

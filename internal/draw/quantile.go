package draw

import "math"

// ShiftedGammas returns the quantiles of the gamma law on an even grid of n
// points with one random shift. Together they have that law, with less variance.
func (s Stream) ShiftedGammas(n int, shape float64) []float64 {
	return GammaQuantiles(n, shape, s.unit())
}

// GammaQuantiles returns the quantiles at (j + shift)/n of the gamma law with rate 1.
func GammaQuantiles(n int, shape, shift float64) []float64 {
	// log Γ(shape + 1), by Stirling's series further up.
	logGamma, z := 0.0, shape+1
	for ; z < 30; z++ {
		logGamma -= Log(z)
	}
	w := 1 / (z * z)
	series := (1.0/12 - float64(w*(1.0/360-float64(w*(1.0/1260-w/1680))))) / z
	logGamma += float64((z-0.5)*Log(z)) - z + 0.9189385332046728 + series

	quantiles := make([]float64, n)
	for j := range quantiles {
		// Newton's method on log x cannot overshoot from the peak of that density.
		want, y := (float64(j)+shift)/float64(n), Log(shape)
		for range 100 {
			x := Exp(y)
			front := Exp(float64(shape*y) - x - logGamma)
			sum := 1.0
			for k, term := 1.0, 1.0; term > 1e-17*sum; k++ {
				term = float64(term * (x / (shape + k)))
				sum += term
			}
			miss := float64(front*sum) - want
			if math.Abs(miss) <= 1e-12*want || front == 0 {
				break
			}
			y -= miss / (shape * front)
		}
		quantiles[j] = Exp(y)
	}
	return quantiles
}

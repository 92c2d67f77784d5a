package draw

import "math"

// ShiftedGrid is [Grid] with one random shift. Together its points are uniform, with less variance than draws have.
func (s Stream) ShiftedGrid(n int) []float64 { return Grid(n, s.unit()) }

// Grid returns (j + shift)/n for each j below n.
func Grid(n int, shift float64) []float64 {
	points := make([]float64, n)
	for j := range points {
		points[j] = (float64(j) + shift) / float64(n)
	}
	return points
}

// GammaQuantiles returns the quantiles at (j + shift)/n of the gamma law with rate 1.
func GammaQuantiles(n int, shape, shift float64) []float64 {
	return GammaQuantilesWithin(shape, 0, 1, Grid(n, shift))
}

// GammaQuantilesWithin replaces each unit by the quantile of that law that lies so far on the way from the share lo to hi.
func GammaQuantilesWithin(shape, lo, hi float64, units []float64) []float64 {
	below := gammaLaw(shape)
	for j, unit := range units {
		// Newton's method on log x cannot overshoot from the peak of that density.
		want, y := lo+float64(unit*(hi-lo)), Log(shape)
		for range 100 {
			share, front := below(y)
			miss := share - want
			if math.Abs(miss) <= 1e-12*want || front == 0 {
				break
			}
			y -= miss / (shape * front)
		}
		units[j] = Exp(y)
	}
	return units
}

// GammaShare returns the share of that law that lies below x.
func GammaShare(shape, x float64) float64 {
	if x > shape+float64(10*math.Sqrt(shape))+40 {
		return 1
	}
	share, _ := gammaLaw(shape)(Log(math.Max(x, 1e-300)))
	return math.Min(share, 1)
}

// gammaLaw returns the function that gives the share below exp(y), and its slope by y over the shape.
func gammaLaw(shape float64) func(y float64) (share, front float64) {
	// log Γ(shape + 1), by Stirling's series further up.
	logGamma, z := 0.0, shape+1
	for ; z < 30; z++ {
		logGamma -= Log(z)
	}
	w := 1 / (z * z)
	series := (1.0/12 - float64(w*(1.0/360-float64(w*(1.0/1260-w/1680))))) / z
	logGamma += float64((z-0.5)*Log(z)) - z + 0.9189385332046728 + series

	return func(y float64) (share, front float64) {
		x, sum := Exp(y), 1.0
		front = Exp(float64(shape*y) - x - logGamma)
		for k, term := 1.0, 1.0; term > 1e-17*sum; k++ {
			term = float64(term * (x / (shape + k)))
			sum += term
		}
		return float64(front * sum), front
	}
}

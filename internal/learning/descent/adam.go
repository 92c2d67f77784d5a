package descent

import "math"

// adam moves each of some values at about a given rate, whatever the size of its slopes (Kingma and Ba, 2015).
type adam struct {
	values         []float32
	means, squares []float32 // of the recent slopes
}

func adamOf(values []float32) adam {
	return adam{values, make([]float32, len(values)), make([]float32, len(values))}
}

// These are how much of each of those a step keeps.
const forMean, forSquare = 0.9, 0.99

// A pace is the share of the full rate that one step has.
type pace float64

// paceOf returns that of a step, counted from 0, among so many. It rises at first, while Adam knows
// little, and then falls as a cosine. It also makes up for the zeros that the recent slopes start from.
func paceOf(step, steps int) pace {
	const warming = 20
	n := float64(step + 1)
	unbiased := math.Sqrt(1-math.Pow(forSquare, n)) / (1 - math.Pow(forMean, n))
	return pace(unbiased * min(1, n/warming) * (1 + math.Cos(math.Pi*float64(step)/float64(steps))) / 2)
}

// step takes the slopes of the values from a place on.
func (a adam) step(from int, slopes []float32, p pace, rate float64) {
	const tiny = 1e-20 // It keeps the sums clear of subnormal numbers, which are slow.
	length := float32(rate * float64(p))
	values, means, squares := a.values[from:][:len(slopes)], a.means[from:][:len(slopes)], a.squares[from:][:len(slopes)]
	for i, slope := range slopes {
		mean, square := forMean*means[i]+(1-forMean)*slope+tiny, forSquare*squares[i]+(1-forSquare)*slope*slope+tiny
		means[i], squares[i] = mean, square
		values[i] -= length * mean / float32(math.Sqrt(float64(square)))
	}
}

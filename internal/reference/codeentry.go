package reference

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A roundedEntry is what rounding does to an entry u of a vector in a uniformly random
// direction. Its level is slope × u, plus an error that does not go with u.
type roundedEntry struct {
	slope, noise float64 // noise is the variance of that error
	along        float64 // the variance of the errors of all entries, in the direction of the vector
}

func codeLevel(s sketch.Segment) func(float64) float64 {
	return func(u float64) float64 { return clip(math.Floor(u)+0.5, s.Limit()) }
}

// roundEntry integrates over an entry of n, whose root-mean-square is size steps. That is size × √n × sin θ, where θ has a density
// of cosⁿ⁻²θ. So it has lighter tails than a normal number, and is clipped less often.
func roundEntry(n int, size float64, level func(float64) float64) roundedEntry {
	if size == 0 {
		return roundedEntry{noise: level(0) * level(0)}
	}
	if n == 1 {
		return roundedEntry{slope: level(size) / size}
	}
	const points = 1 << 12
	root := math.Sqrt(float64(n))
	var entries, weights [points]float64
	for i := range points {
		sin, cos := math.Sincos((float64(i) + 0.5) / points * math.Asin(min(1, 8/root)))
		entries[i], weights[i] = size*root*sin, math.Pow(cos, float64(n-2))
	}
	mean := func(f func(u float64) float64) (sum float64) {
		var mass float64
		for i, u := range entries {
			sum, mass = sum+weights[i]*f(u), mass+weights[i]
		}
		return sum / mass
	}
	square := mean(func(u float64) float64 { return u * u })
	slope := mean(func(u float64) float64 { return level(u) * u }) / square
	miss := func(u float64) float64 { return level(u) - slope*u }
	// The squares of the entries have a fixed sum, so what goes with them does not vary.
	withSquare := mean(func(u float64) float64 { return miss(u) * u * u * u })
	ofSquare := mean(func(u float64) float64 { return (u*u - square) * (u*u - square) })
	along := mean(func(u float64) float64 { return miss(u) * miss(u) * u * u }) - withSquare*withSquare/ofSquare
	return roundedEntry{slope, mean(func(u float64) float64 { return miss(u) * miss(u) }), along / square}
}

// variance returns that of the product of all n errors with a vector w, for a vector z that is rounded.
func (e roundedEntry) variance(w, z []float64) float64 {
	n, parallel := float64(len(z)), 0.0
	if square := Dot(z, z); square > 0 {
		parallel = Dot(w, z) * Dot(w, z) / square
	}
	return e.along*parallel + (n*e.noise-e.along)/max(1, n-1)*max(0, Dot(w, w)-parallel)
}

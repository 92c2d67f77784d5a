package linalg

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A profile writes a radial kernel as a function of t, which is the squared distance times a scale. That
// function is peak times exp(−t), or exp(−√t) if root is set, or (1 + t)^−alpha if that is not 0.
type profile struct {
	peak, scale, alpha float64
	root               bool
}

func profileOf(k sketch.Radial) profile {
	switch f := sketch.FalloffOf(k); {
	case f.Log:
		return profile{peak: f.Peak, scale: f.Stretch, alpha: f.Rate}
	case f.Root:
		return profile{peak: f.Peak, scale: f.Stretch * f.Rate * f.Rate, root: true}
	default:
		return profile{peak: f.Peak, scale: f.Stretch * f.Rate}
	}
}

// Slope returns the function that gives the derivative of a radial kernel by the squared distance, from its value.
func Slope(k sketch.Radial) func(value float64) float64 {
	switch p := profileOf(k); {
	case p.root:
		return func(value float64) float64 {
			if value <= 0 || value >= 1 { // At the tip of the cone, two points have no direction to move apart in.
				return 0
			}
			return p.scale * value / (2 * math.Log(value))
		}
	case p.alpha == 0:
		return func(value float64) float64 { return -p.scale * value }
	case p.alpha == 1:
		return func(value float64) float64 { return -p.scale * value * value / p.peak }
	default:
		return func(value float64) float64 { return -p.alpha * p.scale * value * math.Pow(value/p.peak, 1/p.alpha) }
	}
}

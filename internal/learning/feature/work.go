package feature

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/linalg"
)

// The functions of this file count multiply-adds in float64, or what takes as long, for a solve with a few ridges.

// AlwaysDirect is the number of landmarks up to which the direct solver is always used, and takes moments.
const AlwaysDirect = 16 * linalg.Side

// typicalPasses is about how many an iteration takes for one ridge. Where the direct solver
// is possible, several ridges are tried, and small ones take more passes.
const typicalPasses = 40

// LandmarksWork returns about the work of fitting so many rows.
func LandmarksWork(rows, landmarks, inputs, targets int) float64 {
	return min(landmarksWork(rows, landmarks, inputs, targets))
}

// landmarksWork returns the work of each solver. One that is out of the question takes for ever.
func landmarksWork(rows, landmarks, inputs, targets int) (direct, iterative float64) {
	const mostHeld = 64 * linalg.Side // The three matrices of the direct solver then take a gigabyte.
	n, m := float64(rows), float64(landmarks)
	value, factor := float64(inputs)+60, m*m*m/6
	direct = n*m*(value+m/2) + 4*factor + n*m*value
	pass := passWork(rows, landmarks, inputs, targets)
	iterative = 2*(factor+m*m*value/2) + float64(min(typicalPasses, AffordablePasses(rows, landmarks, inputs, targets)))*pass
	switch {
	case landmarks <= AlwaysDirect:
		return direct, math.Inf(1)
	case landmarks > mostHeld:
		return math.Inf(1), iterative
	}
	return direct, 2.5 * iterative
}

func passWork(rows, landmarks, inputs, targets int) float64 {
	n, m, t := float64(rows), float64(landmarks), float64(targets)
	return n*m*(float64(inputs)/2+30+4*t) + m*m*(40+10*t)
}

// AffordablePasses returns how many passes over landmarks take under a minute, but enough for a model that predicts
// about as well as the exact one. The first passes gain nearly all of that, as the preconditioner is a good one.
func AffordablePasses(rows, landmarks, inputs, targets int) int {
	const work, fewest, most = 3e12, 8, 100
	return int(max(fewest, min(work/passWork(rows, landmarks, inputs, targets), most)))
}

// DrawnWork is [LandmarksWork] for drawn features.
func DrawnWork(rows, features, targets int) float64 {
	n, d := float64(rows), float64(features)
	if features <= min(4096, rows) {
		return n*d*(100+d/2) + d*d*d
	}
	sampled := float64(min(rows, MostSampled))
	return sampled*sampled*(d/4+sampled/2) + 3*typicalPasses*(n+2*sampled)*d*(40+4*float64(targets))
}

package linalg

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A Layer gives the scores Σⱼ wⱼ / (1 + ‖x − zⱼ‖²) of a block of rows x, and the slopes of a loss of those by every x, z and w.
//
// With S for the slopes by the kernel's values K, and G = S ∘ K ∘ K, the slope by a row is 2 Σⱼ Gᵢⱼ (zⱼ − xᵢ), and that by a
// point is 2 Σᵢ Gᵢⱼ (xᵢ − zⱼ). Rows and points have a last coordinate of 1, so that the same products give the sums of G.
type Layer struct {
	// The caller sets these. Each has a vector for each coordinate or target.
	Points, Weights, Rows Sheet
	// Scores are set by [Layer.Forward]. The caller then replaces them by the slopes of the loss.
	Scores Sheet
	// ByRow is set by [Layer.Backward]. The others are the sums over all blocks, after [Layer.End].
	ByRow, ByPoint, ByWeight Sheet

	inputs                         int
	values                         []Tile[float32]
	slopes                         Tile[float32]
	points, weights, scores, byRow turned
}

// LayerStretch returns what multiplies the inputs of a kernel to make it that of a [Layer], or 0 if nothing does.
func LayerStretch(k Kernel) float64 {
	radial, ok := k.Kernel.(sketch.Radial)
	if !ok || k.Normalize {
		return 0
	}
	if p := profileOf(radial); p.alpha == 1 && p.peak == 1 {
		return math.Sqrt(p.scale)
	}
	return 0
}

// NewLayer returns one whose blocks have [Side] rows.
func NewLayer(points, inputs, targets int) *Layer {
	l := &Layer{
		Points: NewSheet(inputs+1, points), ByPoint: NewSheet(inputs+1, points), Rows: NewSheet(inputs+1, Side), ByRow: NewSheet(inputs+1, Side),
		Weights: NewSheet(targets, points), ByWeight: NewSheet(targets, points), Scores: NewSheet(targets, Side),
		inputs: inputs, values: New[float32](Count(points)), slopes: New[float32](1)[0],
	}
	l.points, l.weights, l.scores, l.byRow = newTurned(l.Points), newTurned(l.Weights), newTurned(l.Scores), newTurned(l.ByRow)
	for _, s := range []Sheet{l.Points, l.Rows} {
		for i := range Count(s.Len) * Side {
			s.Panel(i / Side)[inputs*Side+i%Side] = 1
		}
	}
	return l
}

// Begin takes in the points and the weights, and clears the sums.
func (l *Layer) Begin() {
	l.points.set(l.Points)
	l.weights.set(l.Weights)
	clear(l.ByPoint.Numbers)
	clear(l.ByWeight.Numbers)
}

// Forward sets the scores of the rows.
func (l *Layer) Forward() {
	k := fastest[float32]()
	clear(l.scores.numbers)
	clear(l.Scores.Numbers)
	for j, tile := range l.values {
		for r := 0; r < Side; r += stripRows {
			values := tile[r*Side:][:strip]
			clear(values)
			for at := 0; at < l.inputs*Side; at += short * Side {
				k.addDistances(values, l.Rows.Numbers[at+r:], l.Points.Panel(j)[at:])
			}
			k.reciprocal(values)
		}
		if l.Scores.Vectors == 1 {
			tile.AddTimes(l.Scores.Numbers, l.Weights.Panel(j))
		} else {
			l.scores.addProduct(tile, l.weights, j)
		}
	}
	if l.Scores.Vectors > 1 {
		l.scores.get(l.Scores)
	}
}

// Backward takes the slopes by the scores of the same rows.
func (l *Layer) Backward() {
	k := fastest[float32]()
	clear(l.byRow.numbers)
	for j, tile := range l.values {
		l.ByWeight.addProduct(j, l.Scores.Numbers, tile)
		for r := 0; r < Side; r += stripRows {
			slopes, values := l.slopes[r*Side:][:strip], tile[r*Side:]
			clear(slopes)
			for at := 0; at < l.Scores.Vectors*Side; at += short * Side {
				k.addShortCross(slopes, l.Scores.Numbers[at+r:], l.Weights.Panel(j)[at:])
			}
			k.multiply(slopes, slopes, values)
			k.multiply(slopes, slopes, values)
		}
		l.ByPoint.addProduct(j, l.Rows.Numbers, l.slopes)
		l.byRow.addProduct(l.slopes, l.points, j)
	}
	l.byRow.get(l.ByRow)
	l.finish(l.ByRow, l.Rows)
}

// End finishes the sums.
func (l *Layer) End() { l.finish(l.ByPoint, l.Points) }

// finish turns the sums Σ G y over the others into 2 Σ G (y − x), for each x of a sheet.
func (l *Layer) finish(sums, own Sheet) {
	for j := range Count(own.Len) {
		totals := sums.Run(l.inputs, j)
		for k := range l.inputs {
			run, x := sums.Run(k, j), own.Run(k, j)
			for i, total := range totals {
				run[i] = 2 * (run[i] - total*x[i])
			}
		}
	}
}

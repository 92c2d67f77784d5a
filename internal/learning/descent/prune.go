package descent

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// This file makes a prediction faster, part of the way through a descent. The rest of it makes up for what is cut.

// usage has sums over the recent rows, which show how much the model relies on each input.
type usage struct {
	inputs             []float64 // of the square of each, times its slope
	rows, loss, slopes float64   // the last is of squares too
}

func (u *usage) reset() {
	clear(u.inputs)
	*u = usage{inputs: u.inputs}
}

func (u *usage) addRow(loss float64, slopes []float64, weight float64) {
	u.rows, u.loss, u.slopes = u.rows+1, u.loss+weight*loss, u.slopes+weight*weight*floats.Dot(slopes, slopes)
}

func (u *usage) addInputs(slopes, rows linalg.Sheet) {
	for k := range u.inputs {
		var sum float32
		values := rows.Run(k, 0)
		for i, slope := range slopes.Run(k, 0) {
			sum += slope * values[i] * slope * values[i]
		}
		u.inputs[k] += float64(sum) * Batch * Batch
	}
}

// worths returns about the share by which the log loss, or else the rmse, would rise if each input were 0. The
// square of a slope stands in for the curvature there (Fisher's identity), in a regression after it is divided by the noise.
func (u *usage) worths(classes bool) []float64 {
	whole := u.slopes * u.slopes / u.rows
	if classes {
		whole = u.loss
	}
	return floats.ScaleTo(make([]float64, len(u.inputs)), 0.5/cmp.Or(whole, 1), u.inputs)
}

// prune leaves out the columns and the entries of vectors that are not worth their time, and the knots at which a curve hardly bends.
func (d *descent) prune() {
	worths, columns, coordinates := d.usage.worths(d.Labels.Classes != nil), d.finish(), d.points.Get()
	// An input must be worth this times its share of the time, of which the rest of a prediction has as much as so many inputs.
	const price, rest = 0.03, 10
	least := min(price/float64(len(worths)+rest), floats.Max(worths))
	var kept linalg.Vectors
	for i, c := range columns {
		own, ownCoordinates := worths[:c.Inputs()], coordinates[:c.Inputs()]
		worths, coordinates = worths[c.Inputs():], coordinates[c.Inputs():]
		switch {
		case c.Inputs() == 0:
		case floats.Max(own) < least && d.Table.Columns[i].Asked != prepare.AsTime:
			columns[i] = prepare.KindOf(c).Unused(c.Name)
		case c.Vectors != nil:
			for entry, worth := range slices.Backward(own) {
				for k := 0; k < len(c.Vectors) && worth < least; k++ {
					c.Vectors[k] = slices.Delete(c.Vectors[k], entry, entry+1)
				}
			}
			for entry, worth := range own {
				if worth >= least {
					kept = append(kept, ownCoordinates[entry])
				}
			}
		default:
			// The input has about unit size, so a change of it costs its square times the worth.
			columns[i].Curve, kept = straightened(c.Curve, math.Sqrt(least/own[0])), append(kept, ownCoordinates...)
		}
	}
	d.inputs = newInputs(d.Table, columns, d.Index, d.stretch)
	d.place(kept)
}

// straightened returns a curve with as few of the points of another as keep all of those within a tolerance (Douglas and Peucker).
func straightened(curve [][2]float64, tolerance float64) [][2]float64 {
	if len(curve) < 3 {
		return curve
	}
	first, last, farthest, most := curve[0], curve[len(curve)-1], 0, tolerance
	for k, point := range curve[1 : len(curve)-1] {
		if away := math.Abs(first[1] + (point[0]-first[0])/(last[0]-first[0])*(last[1]-first[1]) - point[1]); away > most {
			farthest, most = k+1, away
		}
	}
	if farthest == 0 {
		return [][2]float64{first, last}
	}
	return slices.Concat(straightened(curve[:farthest+1], tolerance), straightened(curve[farthest:], tolerance)[1:])
}

// Package descent moves the landmarks of a model, and shapes its inputs, by gradient descent on the loss.
//
// A few hundred landmarks that go where the loss needs them do the work of many thousand that are rows. With them
// descend the weight of each column, the curve of each column of numbers, and a short vector for each category.
// All go by Adam, on one batch of rows after another.
package descent

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/landmarks"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/learning/survey"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// Batch is how many rows one step looks at.
const Batch = 2 * linalg.Side

// A Plan says where a descent starts, and how far it goes.
type Plan struct {
	Table   *survey.Table
	Columns []prepare.Column
	Index   []int          // of the rows to learn from, in random order
	Labels  dataset.Labels // of those

	Kernel           linalg.Kernel // with a [linalg.LayerStretch]
	Loss             loss.Loss
	Ridge            float64
	Landmarks, Steps int
	Seed             uint64
}

// An Outcome is where it ends. The landmarks are exact in float32.
type Outcome struct {
	Columns []prepare.Column
	Points  [][]float64
	solver.Linear
}

// These are the lengths of the first steps, for inputs and scores of about unit size.
const weightRate, pointRate, gainRate, shapeRate = 0.05, 0.03, 0.02, 0.003

// A descent is one on its way.
type descent struct {
	Plan
	*inputs
	layer *linalg.Layer
	usage usage

	// A score of the model is origin + unit × one of the layer, which has the loss of labels that are scaled to match.
	origins, units []float64
	intercepts     adam
	// points are in the units of the inputs before their gains, so a gain changes the distances and drags no landmark off its rows.
	points linalg.Sheet
	// whitened is Uw for the weights w, where UᵀU is about the kernel between the landmarks. Its squared length
	// is what the ridge multiplies, and its entries, unlike those of w, can each be moved without undoing the others.
	whitened, byWhitened     linalg.Sheet
	inverse                  linalg.InverseFactor
	pointsAdam, whitenedAdam adam
}

// Run descends. It calls done after each step.
func (p Plan) Run(ctx context.Context, done func()) (Outcome, error) {
	const stages, prunedAfter = 6, 2
	d, err := start(ctx, p)
	if err != nil {
		return Outcome{}, err
	}
	random, order := rand.New(rand.NewPCG(p.Seed, 3)), []int(nil)
	for step := range p.Steps {
		if stage := p.Steps/stages + 1; step%stage == 0 {
			if step == prunedAfter*stage {
				d.prune()
			}
			err = d.whiten(ctx)
			d.usage.reset()
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return Outcome{}, err
		}
		for len(order) < Batch {
			order = append(order, random.Perm(d.Labels.Len())...)
		}
		d.step(order[:Batch], paceOf(step, p.Steps))
		order = order[Batch:]
		done()
	}
	return d.outcome(), nil
}

func start(ctx context.Context, p Plan) (*descent, error) {
	const mostNumbers = 1 << 24
	p.Columns = pliable(p.Table, p.Columns, p.Seed)
	width, targets := prepare.Inputs(p.Columns), p.Labels.Targets()
	if most := mostNumbers / width; len(p.Index) > most {
		first := slices.Sorted(slices.Values(dataset.Shuffled(most, 0)))
		p.Index, p.Labels, p.Ridge = p.Index[:most], p.Labels.Subset(first), p.Ridge*float64(most)/float64(len(p.Index))
	}
	d := &descent{Plan: p, inputs: newInputs(p.Table, p.Columns, p.Index, linalg.LayerStretch(p.Kernel))}
	picked, err := landmarks.Picker{Rows: d.inputs, Inputs: width, Kernel: p.Kernel, Seed: p.Seed}.KMeans(ctx, p.Landmarks)
	if err != nil {
		return nil, err
	}
	coordinates := linalg.NewVectors(width, picked.Len())
	for j, point := range picked.Points {
		for k, x := range point {
			coordinates[k][j] = x / d.inputs.units[k]
		}
	}
	d.whitened, d.byWhitened = linalg.NewSheet(targets, picked.Len()), linalg.NewSheet(targets, picked.Len())
	d.whitenedAdam, d.intercepts = adamOf(d.whitened.Numbers), adamOf(make([]float32, targets))
	d.place(coordinates)
	d.Labels, d.origins, d.units = d.Labels.Standardised(p.Loss)
	d.Ridge /= p.Labels.TotalWeight()
	if link := p.Loss.Link(); link.Mean != nil { // Its loss grows with the labels.
		d.Ridge /= cmp.Or(floats.Max(p.Labels.Means()), 1)
	}
	return d, nil
}

// place sets the points.
func (d *descent) place(coordinates linalg.Vectors) {
	d.layer, d.points = linalg.NewLayer(d.whitened.Len, len(coordinates), d.whitened.Vectors), linalg.NewSheet(len(coordinates), d.whitened.Len)
	d.points.Set(coordinates)
	d.pointsAdam, d.usage = adamOf(d.points.Numbers), usage{inputs: make([]float64, len(coordinates))}
}

// whiten suits the factor to the landmarks as they are now, and keeps the weights.
func (d *descent) whiten(ctx context.Context) error {
	const softening = 0.01 // It keeps the steps short along what the landmarks hardly tell apart.
	k := linalg.NewSymmetric(d.points.Len)
	k.SetKernel(d.Kernel, d.landmarks())
	k.AddDiagonal(softening)
	u, err := linalg.Cholesky(ctx, k)
	if err != nil {
		return err
	}
	d.inverse.Times(d.layer.Weights, d.whitened)
	weights := d.layer.Weights.Get()
	u.Multiply(weights...)
	d.whitened.Set(weights)
	d.inverse = u.Inverted()
	return nil
}

// landmarks returns them among the inputs as they are now.
func (d *descent) landmarks() [][]float64 {
	points := linalg.NewVectors(d.points.Len, d.points.Vectors)
	for k, coordinates := range d.points.Get() {
		factor := d.factor(k)
		for j, u := range coordinates {
			points[j][k] = float64(float32(u * factor))
		}
	}
	return points
}

func (d *descent) step(rows []int, p pace) {
	l := d.layer
	d.inverse.Times(l.Weights, d.whitened)
	d.begin()
	for j := range linalg.Count(d.points.Len) {
		for k, scale := range d.scales {
			scaled := l.Points.Run(k, j)
			for i, u := range d.points.Run(k, j) {
				scaled[i] = scale * u
			}
		}
	}
	l.Begin()
	byIntercept := make([]float32, len(d.origins))
	for block := range slices.Chunk(rows, linalg.Side) {
		d.load(l.Rows, block)
		l.Forward()
		d.respond(block, byIntercept)
		l.Backward()
		d.addSlopes(l.ByRow, l.Rows, block)
		d.usage.addInputs(l.ByRow, l.Rows)
	}
	l.End()

	d.inverse.TransposedTimes(d.byWhitened, l.ByWeight)
	rate := weightRate
	if d.Labels.Classes != nil { // Logits go further than labels of unit size.
		rate *= 3
	}
	for j := range linalg.Count(d.points.Len) {
		for t := range d.origins {
			slopes := d.byWhitened.Run(t, j)
			for i, v := range d.whitened.Run(t, j) {
				slopes[i] += float32(d.Ridge) * v
			}
			d.whitenedAdam.step(d.whitened.At(t, j), slopes, p, rate)
		}
		for k, scale := range d.scales {
			slopes := l.ByPoint.Run(k, j)
			d.addGainSlope(k, slopes, l.Points.Run(k, j))
			for i := range slopes {
				slopes[i] *= scale
			}
			d.pointsAdam.step(d.points.At(k, j), slopes, p, pointRate)
		}
	}
	d.intercepts.step(0, byIntercept, p, weightRate/2)
	d.inputs.step(p)
}

// respond replaces the layer's scores of some rows by the slopes of the mean loss of a batch.
func (d *descent) respond(rows []int, byIntercept []float32) {
	const steepest = 30 // One wild row must not throw the descent off.
	room, sheet := linalg.NewVectors(3, len(d.origins)), d.layer.Scores.Numbers
	slopes, scores, y := room[0], room[1], room[2]
	for r, row := range rows {
		for t := range scores {
			scores[t], y[t] = float64(sheet[t*linalg.Side+r]+d.intercepts.values[t])+d.Labels.Offsets[t][row], d.Labels.Target(t, row)
		}
		value, _ := d.Loss.At(slopes, scores, y)
		d.usage.addRow(value, slopes, d.Labels.Weights[row])
		for t, slope := range slopes {
			sheet[t*linalg.Side+r] = float32(min(max(slope, -steepest), steepest) * d.Labels.Weights[row] / Batch)
			byIntercept[t] += sheet[t*linalg.Side+r]
		}
	}
}

func (d *descent) outcome() Outcome {
	d.inverse.Times(d.layer.Weights, d.whitened)
	o := Outcome{Columns: d.finish(), Linear: solver.Linear{Weights: d.layer.Weights.Get()}}
	o.Points = d.landmarks()
	for t, unit := range d.units {
		floats.Scale(unit, o.Weights[t])
		o.Intercepts = append(o.Intercepts, d.origins[t]+unit*float64(d.intercepts.values[t]))
	}
	return o
}

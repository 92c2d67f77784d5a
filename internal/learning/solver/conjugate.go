package solver

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// centredPass returns Σ w m (z − mean) and Σ w m, for the multipliers m that respond makes of
// the scores of a model's weights. The first pass also finds the mean.
func (it *iterative) centredPass(ctx context.Context, model linalg.Vectors, respond feature.Responder) (sums linalg.Vectors, totals []float64, err error) {
	targets, multipliers := len(model), linalg.NewVectors(len(model), it.labels.Len())
	sums = linalg.NewVectors(targets, it.features)
	if it.mean == nil {
		sums = append(sums, make([]float64, it.features))
	}
	err = it.z.Pass(ctx, model, func(first int, scores linalg.Vectors) {
		respond(first, scores[:targets])
		for t, s := range scores {
			if t == targets {
				floats.AddConst(1, s)
			}
			if it.labels.Weights != nil {
				floats.Mul(s, it.labels.Weights[first:][:len(s)])
			}
			if t < targets {
				copy(multipliers[t][first:], s)
			}
		}
	}, sums)
	if err != nil {
		return nil, nil, err
	}
	if it.mean == nil {
		it.mean = floats.ScaleTo(sums[targets], 1/it.labels.TotalWeight(), sums[targets])
	}
	for t, m := range multipliers {
		totals = append(totals, floats.Sum(m))
		floats.AddScaled(sums[t], -totals[t], it.mean)
	}
	if !isFinite([]float64{sums.Dot(sums)}) {
		return nil, nil, feature.ErrOverflow
	}
	return sums[:targets], totals, nil
}

// conjugateGradients minimises the squared loss for all targets side by side, so that they share each pass. Targets are
// brought to unit size, as a pass may be in float32. For the same reason the directions are Polak and Ribière's.
func (it *iterative) conjugateGradients(ctx context.Context, ridge float64, start Linear) (Solution, error) {
	labels, w := it.labels, start.Weights
	units := make([]float64, len(w))
	for t, y := range labels.Centred() {
		units[t] = cmp.Or(floats.Norm(y, math.Inf(1)), 1)
		floats.Scale(1/units[t], w[t])
	}
	squares := make([]float64, labels.Len())
	residual, totals, err := it.centredPass(ctx, w, func(first int, scores linalg.Vectors) {
		for t, s := range scores {
			for r := range s {
				s[r] = (labels.Target(t, first+r)-start.Intercepts[t])/units[t] - s[r]
				squares[first+r] += labels.Weight(first+r) * s[r] * s[r]
			}
		}
	})
	if err = cmp.Or(err, it.p.set(ctx, ridge, labels.TotalWeight())); err != nil {
		return Solution{}, err
	}
	residual.AddScaled(-ridge, w)
	descent := descent{Options: it.Options, objective: floats.Sum(squares) - floats.Dot(totals, totals)/labels.TotalWeight() + ridge*w.Dot(w)}

	var direction, product linalg.Vectors
	sizes, steps := make([]float64, len(w)), make([]float64, len(w))
	for !descent.ended() {
		z, err := it.p.apply(ctx, residual)
		if err != nil {
			return Solution{}, err
		}
		offsets := make([]float64, len(w))
		for t := range z {
			size := floats.Dot(residual[t], z[t])
			if steps[t] != 0 {
				floats.AddScaled(z[t], max(0, -steps[t]*floats.Dot(product[t], z[t])/sizes[t]), direction[t])
			}
			sizes[t], offsets[t] = size, floats.Dot(z[t], it.mean)
		}
		direction = z
		product, _, err = it.centredPass(ctx, direction, func(_ int, scores linalg.Vectors) {
			for t, s := range scores {
				floats.AddConst(-offsets[t], s)
			}
		})
		if err != nil {
			return Solution{}, err
		}
		product.AddScaled(ridge, direction)
		gain := 0.0
		for t, d := range direction {
			slope, curvature := floats.Dot(d, residual[t]), floats.Dot(d, product[t])
			steps[t] = 0
			if curvature > 0 && sizes[t] > 0 {
				steps[t] = slope / curvature
			}
			floats.AddScaled(w[t], steps[t], d)
			floats.AddScaled(residual[t], -steps[t], product[t])
			gain += steps[t] * slope
		}
		descent.record(gain)
	}
	m := Linear{w, labels.Means()}
	for t := range w {
		floats.Scale(units[t], w[t])
		m.Intercepts[t] -= floats.Dot(w[t], it.mean)
	}
	return descent.solution(m), nil
}

package solver

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// An Objective returns the loss of some rows under a model, with its gradient.
type Objective func(ctx context.Context, m Linear) (Gradient, error)

// A Gradient has the weighted sums over some rows of what [loss.Loss.At] gives. The sums of parts of the rows add up.
type Gradient struct {
	Linear          // the derivative by each weight and each intercept
	Loss, Curvature float64
}

// Add adds the sums of other rows. The zero value has no rows.
func (g *Gradient) Add(other Gradient) {
	if g.Weights == nil {
		*g = other
	} else if other.Weights != nil {
		g.Weights.AddScaled(1, other.Weights)
		floats.Add(g.Intercepts, other.Intercepts)
		g.Loss, g.Curvature = g.Loss+other.Loss, g.Curvature+other.Curvature
	}
}

// Gradient is the [Objective] of the rows of a matrix. It takes one pass.
func (m Linear) Gradient(ctx context.Context, z feature.Matrix, labels dataset.Labels, l loss.Loss) (Gradient, error) {
	targets := len(m.Weights)
	g := Gradient{Linear: Linear{Weights: linalg.NewVectors(targets, len(m.Weights[0]))}}
	byRow := linalg.NewVectors(targets+2, z.Rows()) // They are added up in order, whichever block comes first.
	err := z.Pass(ctx, m.Weights, func(first int, block linalg.Vectors) {
		room := linalg.NewVectors(3, targets)
		slopes, scores, y := room[0], room[1], room[2]
		for r := range block[0] {
			row, weight := first+r, labels.Weight(first+r)
			for t := range scores {
				scores[t], y[t] = block[t][r]+m.Intercepts[t], labels.Target(t, row)
				if labels.Offsets != nil {
					scores[t] += labels.Offsets[t][row]
				}
			}
			value, curvature := l.At(slopes, scores, y)
			byRow[targets][row], byRow[targets+1][row] = weight*value, weight*curvature
			for t, slope := range slopes {
				block[t][r], byRow[t][row] = weight*slope, weight*slope
			}
		}
	}, g.Weights)
	for _, slopes := range byRow[:targets] {
		g.Intercepts = append(g.Intercepts, floats.Sum(slopes))
	}
	g.Loss, g.Curvature = floats.Sum(byRow[targets]), floats.Sum(byRow[targets+1])
	return g, err
}

// A point is a model, with the objective and its gradient there. After the weights of a
// target comes its score for the mean of the features, which is free of the ridge.
type point struct {
	at, gradient         linalg.Vectors
	objective, curvature float64
}

// lbfgs minimises any loss by limited-memory BFGS, whose first guess at the inverse Hessian
// is the preconditioner. A step that it accepts costs one pass, as a step of conjugate gradients does.
func (it *iterative) lbfgs(ctx context.Context, ridge float64, start Linear) (Solution, error) {
	var at linalg.Vectors
	for t, w := range start.Weights {
		at = append(at, append(w, start.Intercepts[t]+floats.Dot(w, it.mean)))
	}
	now, err := it.evaluate(ctx, ridge, at)
	if err == nil && !isFinite([]float64{now.objective, now.gradient.Dot(now.gradient)}) {
		err = feature.ErrOverflow
	}
	if err != nil {
		return Solution{}, err
	}
	descent := descent{Options: it.Options, objective: now.objective}
	var past []correction
	for !descent.ended() {
		if err := it.p.set(ctx, ridge, max(now.curvature, 1)); err != nil {
			return Solution{}, err
		}
		direction, err := it.newtonStep(ctx, now, past)
		if err != nil {
			return Solution{}, err
		}
		next, err := it.lineSearch(ctx, ridge, now, direction)
		if err != nil {
			return Solution{}, err
		}
		c := correction{next.at.Clone(), next.gradient.Clone()}
		c.step.AddScaled(-1, now.at)
		c.change.AddScaled(-1, now.gradient)
		past = append(past, c)
		if !(c.step.Dot(c.change) > 0) {
			past = nil
		} else if len(past) > min(30, max(3, (1<<25)/(len(at)*it.features))) { // as many as fit in half a gigabyte, within reason
			past = slices.Delete(past, 0, 1)
		}
		descent.record(now.objective - next.objective)
		now = next
	}
	return descent.solution(it.modelAt(now.at)), nil
}

func (it *iterative) modelAt(at linalg.Vectors) (m Linear) {
	for _, v := range at {
		w := slices.Clone(v[:it.features])
		m.Weights, m.Intercepts = append(m.Weights, w), append(m.Intercepts, v[it.features]-floats.Dot(w, it.mean))
	}
	return m
}

func (it *iterative) evaluate(ctx context.Context, ridge float64, at linalg.Vectors) (point, error) {
	m := it.modelAt(at)
	folded := Linear{m.Weights.Clone(), m.Intercepts}
	it.whitening.Divide(folded.Weights...)
	g, err := it.objective(ctx, folded)
	if err != nil {
		return point{}, err
	}
	it.whitening.DivideTransposed(g.Weights...)
	g.Weights.AddScaled(ridge, m.Weights)
	for t, byIntercept := range g.Intercepts {
		floats.AddScaled(g.Weights[t], -byIntercept, it.mean)
		g.Weights[t] = append(g.Weights[t], byIntercept)
	}
	return point{at, g.Weights, g.Loss + ridge/2*m.Weights.Dot(m.Weights), g.Curvature}, nil
}

// A correction is a step, and what it did to the gradient.
type correction struct{ step, change linalg.Vectors }

// newtonStep returns the gradient times the inverse of the Hessian that the corrections suggest.
func (it *iterative) newtonStep(ctx context.Context, now point, past []correction) (linalg.Vectors, error) {
	v, shares := now.gradient.Clone(), make([]float64, len(past))
	for k, c := range slices.Backward(past) {
		shares[k] = c.step.Dot(v) / c.step.Dot(c.change)
		v.AddScaled(-shares[k], c.change)
	}
	if len(past) > 0 { // The last change says how far off the preconditioner's scale is.
		v = append(v, past[len(past)-1].change...)
	}
	v, err := it.precondition(ctx, v, now.curvature)
	if err != nil {
		return nil, err
	}
	v, change := v[:len(now.at)], v[len(now.at):]
	if len(past) > 0 {
		last := past[len(past)-1]
		v.Scale(last.step.Dot(last.change) / change.Dot(last.change))
	}
	for k, c := range past {
		v.AddScaled(shares[k]-c.change.Dot(v)/c.step.Dot(c.change), c.step)
	}
	return v, nil
}

func (it *iterative) precondition(ctx context.Context, v linalg.Vectors, curvature float64) (linalg.Vectors, error) {
	width, weights := it.features, make(linalg.Vectors, len(v))
	for t := range v {
		weights[t] = v[t][:width]
	}
	z, err := it.p.apply(ctx, weights)
	for t := range z {
		z[t] = append(z[t], v[t][width]/max(curvature, 1))
	}
	return z, err
}

// lineSearch goes against a direction, and shortens the step until the objective falls. If rounding hides every fall, it stays.
func (it *iterative) lineSearch(ctx context.Context, ridge float64, now point, direction linalg.Vectors) (point, error) {
	slope := direction.Dot(now.gradient)
	for length := 1.0; length*slope > 1e-10*now.objective; {
		at := now.at.Clone()
		at.AddScaled(-length, direction)
		next, err := it.evaluate(ctx, ridge, at)
		if err != nil || next.objective <= now.objective-1e-4*length*slope {
			return next, err
		}
		// The least of the parabola through what is known. A step so long that the loss overflows has none.
		shorter := length * slope / 2 / (next.objective - now.objective + length*slope)
		if !(shorter > 0.05) {
			shorter = 0.05
		}
		length *= min(0.5, shorter)
	}
	return now, nil
}

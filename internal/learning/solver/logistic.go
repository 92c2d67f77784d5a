package solver

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A point is weights of the logistic loss, with the objective and its gradient there. After the
// weights of a target comes its score for the mean of the features, which is free of the ridge.
type point struct {
	at, gradient Vectors
	objective    float64
	curvature    float64 // the sum over rows of p(1 − p), for an average target
}

// logistic minimises the cross-entropy by limited-memory BFGS, whose first guess at the inverse
// Hessian is the preconditioner. A step that it accepts costs one pass, as one of conjugate gradients does.
func (it *iteration) logistic(ctx context.Context, ridge float64, start Linear) (Solution, error) {
	now, err := it.firstPoint(ctx, ridge, start)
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
		c := correction{next.at.clone(), next.gradient.clone()}
		c.step.addScaled(-1, now.at)
		c.change.addScaled(-1, now.gradient)
		if past = append(past, c); !(c.step.dot(c.change) > 0) {
			past = nil
		} else if len(past) > it.memory() {
			past = slices.Delete(past, 0, 1)
		}
		descent.record(now.objective - next.objective)
		now = next
	}
	var m Linear
	for _, v := range now.at {
		w := v[:it.z.width()]
		m.Weights, m.Intercepts = append(m.Weights, w), append(m.Intercepts, v[len(w)]-floats.Dot(w, it.mean))
	}
	return descent.solution(m), nil
}

// memory returns how many corrections are kept: as many as fit in half a gigabyte, within reason.
func (it *iteration) memory() int { return min(30, max(3, (1<<25)/(it.Targets()*it.z.width()))) }

func (it *iteration) firstPoint(ctx context.Context, ridge float64, start Linear) (point, error) {
	width := it.z.width()
	if it.mean == nil {
		if _, _, err := it.centredPass(ctx, nil, func(int, Vectors) {}); err != nil {
			return point{}, err
		}
	}
	at := newVectors(it.Targets(), width+1)
	for t, w := range start.Weights {
		copy(at[t], w)
		at[t][width] = start.Intercepts[t] + floats.Dot(w, it.mean)
	}
	return it.evaluate(ctx, ridge, at)
}

func (it *iteration) evaluate(ctx context.Context, ridge float64, at Vectors) (point, error) {
	width := it.z.width()
	w, intercepts := make(Vectors, len(at)), make([]float64, len(at))
	for t, v := range at {
		w[t], intercepts[t] = v[:width], v[width]-floats.Dot(v[:width], it.mean)
	}
	losses, curvatures := make([]float64, it.Len()), make([]float64, it.Len())
	sums, totals, err := it.centredPass(ctx, w, func(first int, scores Vectors) {
		logits := make([]float64, it.Classes)
		own := logits[it.Classes-len(scores):] // Of two classes, the first has the logit 0.
		for r := range scores[0] {
			for t := range own {
				own[t] = scores[t][r] + intercepts[t]
			}
			total := floats.LogSumExp(logits)
			losses[first+r] = total - logits[it.Class[first+r]]
			for t, logit := range own {
				p := math.Exp(logit - total)
				scores[t][r] = p - (it.Target(t, first+r)+1)/2
				curvatures[first+r] += p * (1 - p) / float64(len(own))
			}
		}
	})
	if err != nil {
		return point{}, err
	}
	sums.addScaled(ridge, w)
	for t := range sums {
		sums[t] = append(sums[t], totals[t])
	}
	return point{at, sums, floats.Sum(losses) + ridge/2*w.dot(w), floats.Sum(curvatures)}, nil
}

// A correction is a step, and what it did to the gradient.
type correction struct{ step, change Vectors }

// newtonStep returns the gradient times the inverse of the Hessian that the corrections suggest.
func (it *iteration) newtonStep(ctx context.Context, now point, past []correction) (Vectors, error) {
	v, shares := now.gradient.clone(), make([]float64, len(past))
	for k, c := range slices.Backward(past) {
		shares[k] = c.step.dot(v) / c.step.dot(c.change)
		v.addScaled(-shares[k], c.change)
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
		v.scale(last.step.dot(last.change) / change.dot(last.change))
	}
	for k, c := range past {
		v.addScaled(shares[k]-c.change.dot(v)/c.step.dot(c.change), c.step)
	}
	return v, nil
}

func (it *iteration) precondition(ctx context.Context, v Vectors, curvature float64) (Vectors, error) {
	width, weights := it.z.width(), make(Vectors, len(v))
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
func (it *iteration) lineSearch(ctx context.Context, ridge float64, now point, direction Vectors) (point, error) {
	slope := direction.dot(now.gradient)
	for length := 1.0; length*slope > 1e-10*now.objective; {
		at := now.at.clone()
		at.addScaled(-length, direction)
		next, err := it.evaluate(ctx, ridge, at)
		if err != nil || next.objective <= now.objective-1e-4*length*slope {
			return next, err
		}
		// The least of the parabola through what is known.
		length *= max(0.05, min(0.5, length*slope/2/(next.objective-now.objective+length*slope)))
	}
	return now, nil
}

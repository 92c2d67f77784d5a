package additive

import (
	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// A term is a table that is being fitted. One with no sides is the intercept, or the offsets of groups.
type term struct {
	table
	rows  []int32   // the cell of each training row
	steps []float64 // of a random walk over the first cells, or nil
	text  *words    // of the training rows, in place of their cells; or nil

	variance float64
	fixed    bool // that is not learnt, and is relative to the noise

	// These are of the last update: how the values moved, and the effective number of parameters.
	moves   linalg.Vectors
	freedom float64
}

func (f *fitter) add(t *term, cells int) *term {
	targets := len(f.scores)
	t.values, t.moves, t.weights = linalg.NewVectors(targets, cells), linalg.NewVectors(targets, cells), linalg.NewVectors(targets, cells)
	f.terms = append(f.terms, t)
	return t
}

func (f *fitter) addTable(sides []prepare.Side, variance float64) *term {
	empty, cells := f.table(sides)
	t, first := &term{table: empty, variance: variance}, f.axes[sides[0].Axis]
	if first.words != nil {
		t.text, t.variance, t.fixed = first.words.subset(f.index, cells), f.Words, true
		return f.add(t, cells)
	}
	if len(sides) == 1 {
		t.steps = first.steps
	}
	t.rows = make([]int32, len(f.index))
	for i, row := range f.index {
		t.rows[i] = t.cells[row]
	}
	return f.add(t, cells)
}

// precision returns the entries of row c of the prior's precision matrix, for a variance of 1: on
// its diagonal, and after that. A walk is drawn weakly to 0, so that its level has a variance of 1 too.
func (t *term) precision(c int) (own, next float64) {
	if t.steps == nil || c > len(t.steps) {
		return 1, 0
	}
	own = 1 / float64(len(t.steps)+1)
	if c > 0 {
		own += 1 / t.steps[c-1]
	}
	if c < len(t.steps) {
		next = -1 / t.steps[c]
	}
	return own - next, next
}

// roughness returns vᵀPv, for that matrix P.
func (t *term) roughness(v []float64) (sum float64) {
	if t.steps == nil {
		return floats.Dot(v, v)
	}
	for c, value := range v {
		own, next := t.precision(c)
		if sum += own * value * value; next != 0 {
			sum += 2 * next * value * v[c+1]
		}
	}
	return sum
}

// strength returns what multiplies the precision beside the loss, for a target with some noise.
func (t *term) strength(noise float64) float64 {
	if t.fixed {
		return 1 / t.variance
	}
	return noise / t.variance
}

// update moves the values to the least of the parabolas and the prior, and takes that off the pulls.
func (t *term) update(f *fitter) {
	t.freedom = 0
	for target, values := range t.values {
		pulls, curvatures, move, weights := f.pulls[target], f.curvatures[target], t.moves[target], t.weights[target]
		strength := t.strength(f.noises[target])
		if t.text != nil {
			t.freedom += t.text.solve(move, weights, values, pulls, curvatures, strength)
			floats.Add(values, move)
			continue
		}
		clear(move)
		clear(weights)
		pulls, curvatures = pulls[:len(t.rows)], curvatures[:len(t.rows)]
		for i, c := range t.rows {
			move[c] += pulls[i]
			weights[c] += curvatures[i]
		}
		for c, value := range values {
			move[c] += weights[c] * value
		}
		t.freedom += t.solve(move, weights, strength)
		floats.Sub(move, values)
		floats.Add(values, move)
		for i, c := range t.rows {
			pulls[i] -= curvatures[i] * move[c]
		}
	}
}

// solve sets b to (W + strength × P)⁻¹b, where W has the weights on its diagonal. It returns the trace of that
// inverse times W, less the part of it that only restates the intercept.
func (t *term) solve(b, weights []float64, strength float64) (freedom float64) {
	total, levels := floats.Sum(weights), float64(len(b))
	if t.steps == nil {
		for c, weight := range weights {
			inverse := 1 / (weight + strength)
			b[c], freedom = b[c]*inverse, freedom+weight*inverse
		}
		return freedom - total/(total+strength*levels)
	}
	// The matrix is tridiagonal. Eliminate downwards, then substitute upwards, along with the diagonal of the inverse.
	pivots, ratios := make([]float64, len(b)), make([]float64, len(b))
	for c := range b {
		own, next := t.precision(c)
		if pivots[c] = weights[c] + strength*own; c > 0 {
			pivots[c] -= ratios[c-1] * ratios[c-1] * pivots[c-1]
			b[c] -= ratios[c-1] * b[c-1]
		}
		ratios[c] = strength * next / pivots[c]
	}
	var after, inverse float64
	for c := len(b) - 1; c >= 0; c-- {
		b[c] = b[c]/pivots[c] - ratios[c]*after
		after, inverse = b[c], 1/pivots[c]+ratios[c]*ratios[c]*inverse
		freedom += weights[c] * inverse
	}
	if levels = 1; weights[len(b)-1] > 0 { // The gap has a level of its own.
		levels = 2
	}
	return freedom - total/(total+strength*levels)
}

// Package calibrate turns the scores of a classifier into probabilities.
package calibrate

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Calibration gives a class with the score s a probability in proportion to
//
//	exp(Slope × s + Power × asinh(16 (1 + s)))
//
// That rises with s, so the likeliest class is the one with the highest score. The first term is
// a softmax. The second is for the squared loss, where (1 + s)/2 estimates the probability itself:
// it is the logarithm of that, but for a constant, and goes on smoothly where the estimate is negative.
type Calibration struct {
	Slope float64 `json:"slope"`
	Power float64 `json:"power,omitempty"`
	// OneVsRest makes it 1/(1 + exp(−Slope × s)) instead, for scores that were each fitted by themselves.
	OneVsRest bool `json:"one_vs_rest,omitempty"`
}

// Sharpness is the 16 of that formula.
const Sharpness = 16

// Valid reports whether a higher score gives a higher probability.
func (c Calibration) Valid() bool {
	return c.Slope >= 0 && c.Power >= 0 && c.Slope+c.Power > 0 && !math.IsInf(c.Slope+c.Power, 0) && (!c.OneVsRest || c.Power == 0)
}

// Probabilities returns that of each class. All are NaN if a score is.
func (c Calibration) Probabilities(scores []float64) []float64 {
	p := make([]float64, len(scores))
	for t, s := range scores {
		p[t] = c.Slope*s + c.Power*math.Asinh(Sharpness*(1+s))
		if c.OneVsRest {
			p[t] = min(p[t], 0) - math.Log1p(math.Exp(-math.Abs(p[t])))
		}
	}
	total := floats.LogSumExp(p)
	for t := range p {
		p[t] = math.Exp(p[t] - total)
	}
	return p
}

// Squared returns the calibration of scores that were fitted to ±1, from the scores of held-out rows. class has
// the right class of each row, and weight says how often it counts. Few rows change little.
func Squared(scores [][]float64, class []int, weight func(row int) float64) Calibration {
	l := newLikelihood(scores, class, weight, [2]float64{0, 1})
	best, least := l.prior, math.Inf(1)
	for _, free := range [][2]bool{{true, true}, {true, false}, {false, true}} {
		at, loss := l.minimise(free)
		if loss < least && min(at[0], at[1]) >= 0 && at[0]+at[1] > 0 {
			best, least = at, loss
		}
		if best == at && free[0] && free[1] { // The others are its edges.
			break
		}
	}
	return Calibration{Slope: roundedUp(best[0]), Power: roundedUp(best[1])}
}

// Logistic is [Squared] for scores of the logistic loss. It keeps the plain softmax unless the rows clearly speak against that.
func Logistic(scores [][]float64, class []int, weight func(row int) float64) Calibration {
	const significant = 3.3 // half the χ² that chance passes once in a hundred times
	l := newLikelihood(scores, class, weight, [2]float64{1, 0})
	plain, _, _ := l.at(l.prior)
	if at, loss := l.minimise([2]bool{true, false}); plain-loss > significant && at[0] > 0 {
		return Calibration{Slope: roundedUp(at[0])}
	}
	return Calibration{Slope: 1}
}

func roundedUp(x float64) float64 { return math.Ceil(x*1e4) / 1e4 }

// A likelihood is a function of the slope and the power, with a weak prior that keeps them finite.
type likelihood struct {
	terms  [][][2]float64 // by row and class: what the two multiply
	class  []int
	weight func(row int) float64
	prior  [2]float64
}

const priorWeight = 0.1

func newLikelihood(scores [][]float64, class []int, weight func(int) float64, prior [2]float64) likelihood {
	l := likelihood{make([][][2]float64, len(scores)), class, weight, prior}
	for r, row := range scores {
		for _, s := range row {
			l.terms[r] = append(l.terms[r], [2]float64{s, math.Asinh(Sharpness * (1 + s))})
		}
	}
	return l
}

// at returns minus its logarithm, and the first and second derivatives of that.
func (l likelihood) at(x [2]float64) (loss float64, gradient [2]float64, hessian [2][2]float64) {
	for i := range x {
		off := x[i] - l.prior[i]
		loss, gradient[i], hessian[i][i] = loss+priorWeight*off*off/2, priorWeight*off, priorWeight
	}
	var logits []float64
	for r, row := range l.terms {
		logits = logits[:0]
		for _, terms := range row {
			logits = append(logits, x[0]*terms[0]+x[1]*terms[1])
		}
		total, own, w := floats.LogSumExp(logits), row[l.class[r]], l.weight(r)
		loss += w * (total - logits[l.class[r]])
		var mean [2]float64
		for t, terms := range row {
			p, a, b := math.Exp(logits[t]-total), terms[0]-own[0], terms[1]-own[1]
			mean[0], mean[1] = mean[0]+p*a, mean[1]+p*b
			hessian[0][0], hessian[0][1], hessian[1][1] = hessian[0][0]+w*p*a*a, hessian[0][1]+w*p*a*b, hessian[1][1]+w*p*b*b
		}
		for i := range mean {
			gradient[i] += w * mean[i]
			for j := i; j < len(mean); j++ {
				hessian[i][j] -= w * mean[i] * mean[j]
			}
		}
	}
	return loss, gradient, hessian
}

// minimise takes Newton's steps in the free parameters. The others are 0.
func (l likelihood) minimise(free [2]bool) (x [2]float64, loss float64) {
	for i := range x {
		if free[i] {
			x[i] = 0.5
		}
	}
	loss, g, h := l.at(x)
	for length, steps := 1.0, 0; length > 1e-6 && steps < 100; steps++ {
		for i := range x {
			if !free[i] {
				g[i], h[0][1] = 0, 0
			}
		}
		determinant := h[0][0]*h[1][1] - h[0][1]*h[0][1]
		step := [2]float64{(h[1][1]*g[0] - h[0][1]*g[1]) / determinant, (h[0][0]*g[1] - h[0][1]*g[0]) / determinant}
		if !(step[0]*g[0]+step[1]*g[1] > 1e-6) {
			break
		}
		next := [2]float64{x[0] - length*step[0], x[1] - length*step[1]}
		if nextLoss, nextG, nextH := l.at(next); nextLoss < loss {
			x, loss, g, h, length = next, nextLoss, nextG, nextH, 1
		} else {
			length /= 4
		}
	}
	return x, loss
}

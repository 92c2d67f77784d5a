package verify

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/spec"
)

// series returns the picked ones of the features of each term at unit length, times
// its weight. Zeros follow the last term.
func (b batch) series(s spec.Spec, pick []int) result {
	series, z := s.Series(), make(result, len(b.rows))
	x, unit := b.plain(s), b.plain(spec.Spec{Input: s.Input, Normalize: true})
	start := 0
	for i, term := range series.Terms {
		var own []int
		for ; len(pick) > 0 && pick[0] < start+term.Sketch.Output; pick = pick[1:] {
			own = append(own, pick[0]-start)
		}
		start += term.Sketch.Output
		term.Sketch.Normalize = true
		var sketched result
		if term.Sketch.Method != spec.Exact {
			sketched = b.featuresAt(reseed(term.Sketch, "term/%d", i), own)
		}
		for r := range z {
			length := series.Scale * norm(x.rows[r])
			roundings := 4 * (1 + float64(term.Power) + 2*series.Decay*length*length)
			weight := exactly(s.Precision, roundings, termWeight(series, term, length))[0]
			for n, j := range own {
				v := rounded{re: 1}
				if sketched != nil {
					v = sketched[r][n]
				} else if term.Sketch.Degree == 1 {
					v = exactly(s.Precision, 4, unit.at(r, j))[0]
				}
				z[r] = append(z[r], v.times(weight))
			}
		}
	}
	for r := range z {
		z[r] = append(z[r], make([]rounded, len(pick))...)
	}
	return z
}

// termWeight returns √coefficient × r^power × exp(−decay r²).
func termWeight(series spec.Series, term spec.Term, r float64) float64 {
	var exponent float64
	if series.Decay > 0 {
		exponent = -float64(series.Decay * r * r)
	}
	switch {
	case term.Power > 0 && r == 0:
		return 0
	case term.Power > 0:
		exponent += float64(float64(term.Power) * draw.Log(r))
	}
	return math.Sqrt(term.Coefficient) * draw.Exp(exponent)
}

// seriesKernel returns the closed form, which the series converges to.
func seriesKernel(s spec.Spec, x, y []float64) float64 {
	switch s.Kernel {
	case spec.Gaussian:
		return math.Exp(-s.Gamma * math.Pow(floats.Distance(x, y, 2), 2))
	case spec.SeriesKernel:
		var sum float64
		for l, c := range s.Coefficients {
			sum += c * math.Pow(dot(x, y), float64(l))
		}
		return sum
	}
	theta, lengths := math.Pi/2, norm(x)*norm(y)
	if lengths > 0 {
		theta = angle(x, y)
	}
	return arcKernel(&s, theta, lengths)
}

// arcKernel returns the kernel ntk or arccos from the angle and the product of the lengths.
func arcKernel(s *spec.Spec, theta, lengths float64) float64 {
	t := math.Cos(theta)
	k0, k1 := 1-theta/math.Pi, (math.Sin(theta)+t*(math.Pi-theta))/math.Pi
	switch {
	case s.Kernel == spec.NTK:
		return lengths * (t*k0 + k1)
	case s.Order == 1:
		return lengths * k1
	}
	return k0
}

// seriesMoments adds up the terms, which are independent.
func seriesMoments(s spec.Spec, index []int32, rawX, rawY []float64) moments {
	series, rows := s.Series(), lift(s, index, rawX, rawY)[0].rows
	x, y := rows[0], rows[1]
	m := moments{lengths: [2]float64{math.Sqrt(seriesKernel(s, x, x)), math.Sqrt(seriesKernel(s, y, y))}}
	unit := m.lengths[0] * m.lengths[1]
	if unit == 0 {
		return m
	}
	m.kernel = seriesKernel(s, x, y) / unit
	var fourth float64
	for _, term := range series.Terms {
		weight := termWeight(series, term, series.Scale*norm(x)) * termWeight(series, term, series.Scale*norm(y)) / unit
		part := moments{mean: 1, lengths: [2]float64{1, 1}}
		if term.Sketch.Normalize = true; term.Sketch.Degree > 0 {
			part = momentsOf(term.Sketch, index, rawX, rawY)
		}
		if weight *= part.lengths[0] * part.lengths[1]; weight == 0 {
			continue
		}
		m.mean, m.bias = m.mean+weight*part.mean, m.bias+weight*part.bias
		m.variance, m.guess = m.variance+weight*weight*part.variance, m.guess+weight*weight*part.spread()
		fourth += math.Pow(weight*weight*part.spread(), 2) * part.kurtosis
	}
	if fourth > 0 {
		m.kurtosis = fourth / (m.guess * m.guess)
	}
	return m
}

// seriesError is WorstError at the length that the shares were planned for.
func seriesError(s spec.Spec) float64 {
	series, length := s.Series(), 1.0
	if s.Kernel == spec.Gaussian && !s.Normalize {
		length = 1 / math.Sqrt(s.Gamma)
	}
	x := []float64{length}
	var variance float64
	for _, term := range series.Terms {
		variance += math.Pow(math.Pow(termWeight(series, term, series.Scale*length), 2)*WorstError(term.Sketch), 2)
	}
	return math.Sqrt(variance) / seriesKernel(s, x, x)
}

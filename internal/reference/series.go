package reference

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

type series struct{ sketch.Series }

func (methods) Series(s sketch.Series) method { return series{s} }

// products returns the picked ones of the features of each term at unit length, times
// its weight. Zeros follow the last term.
func (s series) products(b batch, pick []int) result {
	z, x := make(result, len(b.rows)), b.vector(s.Shape)
	seed := b.seed
	b.unit, b.series = true, &seed
	unit, start := b.vector(s.Shape), 0
	for i, term := range s.Terms {
		var own []int
		end := start + term.Sketch.Dims().Output
		for ; len(pick) > 0 && pick[0] < end; pick = pick[1:] {
			own = append(own, pick[0]-start)
		}
		start = end
		var sketched result
		if !term.Exact {
			sketched = b.reseed("term/%d", i).featuresAt(term.Sketch, own)
		}
		for r := range z {
			length := s.Scale * Norm(x.rows[r])
			roundings := 4 * (1 + float64(term.Power) + 2*s.Decay*length*length)
			weight := exactly(s.Precision, roundings, s.weight(term, length))[0]
			for n, j := range own {
				v := rounded{re: 1}
				if !term.Exact {
					v = sketched[r][n]
				} else if term.Degree == 1 {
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

// weight returns √coefficient × r^power × exp(−decay r²).
func (s series) weight(term sketch.Term, r float64) float64 {
	var exponent float64
	if s.Decay > 0 {
		exponent = -float64(s.Decay * r * r)
	}
	switch {
	case term.Power > 0 && r == 0:
		return 0
	case term.Power > 0:
		exponent += float64(float64(term.Power) * draw.Log(r))
	}
	return math.Sqrt(term.Coefficient) * draw.Exp(exponent)
}

// closedForm returns the kernel, which the series converges to.
func (s series) closedForm(x, y []float64) float64 {
	theta, lengths := math.Pi/2, Norm(x)*Norm(y)
	if lengths > 0 {
		theta = angle(x, y)
	}
	switch k := s.Expanded.(type) {
	case sketch.Gaussian:
		return math.Exp(-k.Gamma * math.Pow(floats.Distance(x, y, 2), 2))
	case sketch.DotProduct:
		var sum float64
		for l, c := range k.Coefficients {
			sum += c * math.Pow(Dot(x, y), float64(l))
		}
		return sum
	case sketch.NTK:
		return neuralTangent(theta, lengths)
	case sketch.Arccos:
		return arcCosine(k.Order, theta, lengths)
	}
	panic(fmt.Sprintf("reference: no closed form for the series of %T", s.Expanded))
}

// termMoments implements [expansion].
func (s series) termMoments(b batch) (kernel float64, parts []Moments) { return s.inUnit(b, 1) }

// inUnit is termMoments in some unit.
func (s series) inUnit(b batch, unit float64) (kernel float64, parts []Moments) {
	rows := b.vector(s.Shape).rows
	x, y := rows[0], rows[1]
	b.unit = true
	for _, term := range s.Terms {
		part := Moments{Mean: 1, Lengths: [2]float64{1, 1}}
		if term.Degree > 0 {
			part = methodOf(term.Sketch).moments(b)
		}
		weight := s.weight(term, s.Scale*Norm(x)) * s.weight(term, s.Scale*Norm(y)) / unit
		if weight *= part.Lengths[0] * part.Lengths[1]; weight == 0 {
			part = Moments{}
		}
		square := weight * weight
		parts = append(parts, Moments{
			Mean: weight * part.Mean, Bias: weight * part.Bias, Variance: square * part.Variance, guess: square * part.RoughVariance(), Kurtosis: part.Kurtosis,
		})
	}
	return s.closedForm(x, y) / unit, parts
}

// moments adds up the terms, which are uncorrelated. Those that share a transform are too, as each is unbiased for every transform.
func (s series) moments(b batch) Moments {
	rows := b.vector(s.Shape).rows
	m := Moments{Lengths: [2]float64{math.Sqrt(s.closedForm(rows[0], rows[0])), math.Sqrt(s.closedForm(rows[1], rows[1]))}}
	if m.Lengths[0]*m.Lengths[1] == 0 {
		return m
	}
	var fourth float64
	var parts []Moments
	m.Kernel, parts = s.inUnit(b, m.Lengths[0]*m.Lengths[1])
	for _, part := range parts {
		m.Mean, m.Bias, m.Variance, m.guess = m.Mean+part.Mean, m.Bias+part.Bias, m.Variance+part.Variance, m.guess+part.guess
		fourth += part.guess * part.guess * part.Kurtosis
	}
	if fourth > 0 {
		m.Kurtosis = fourth / (m.guess * m.guess)
	}
	return m
}

// worstError is that at the length that the shares were planned for.
func (s series) worstError() float64 {
	length := 1.0
	gaussian, isGaussian := s.Expanded.(sketch.Gaussian)
	if isGaussian && !s.Normalize {
		length = 1 / math.Sqrt(gaussian.Gamma)
	}
	x := []float64{length}
	var variance float64
	for _, term := range s.Terms {
		variance += math.Pow(math.Pow(s.weight(term, s.Scale*length), 2)*WorstError(term.Sketch), 2)
	}
	return math.Sqrt(variance) / s.closedForm(x, x)
}

func (s series) effort(q request) effort { return q.ofParts(s.Series) }

func (s series) tableEntries(inputs int) float64 { return entriesOfParts(s.Series, inputs) }

// affordable implements [chooser], by taking some features of each term that it can afford.
func (s series) affordable(b batch, most int, time float64) (pick []int) {
	start, each := 0, max(2, most/len(s.Terms))
	for i, term := range s.Terms {
		own := []int{0}
		switch {
		case !term.Exact:
			own = b.reseed("term/%d", i).affordableFeatures(term.Sketch, each, time/float64(len(s.Terms)))
		case term.Degree == 1:
			columns := b.vector(s.Shape).columns
			for _, k := range Spread(len(columns), each) {
				own = append(own, columns[k])
			}
		}
		for _, j := range own {
			pick = append(pick, start+j)
		}
		start += term.Sketch.Dims().Output
	}
	return ascending(pick)
}

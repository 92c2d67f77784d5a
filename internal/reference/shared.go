package reference

import (
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

const run = sketch.RunLength

type sharedProduct struct{ sketch.SharedProduct }

func (methods) SharedProduct(s sketch.SharedProduct) method { return sharedProduct{s} }

// products returns the picked products of each row. A factor is u[a], or (u[a] + i u[b])/√2, for the transform u.
func (s sharedProduct) products(b batch, pick []int) result {
	t, x := s.Transform(), b.factors(s.Shape, s.Polynomial)[0]
	z := filled(len(b.rows), len(pick), 1/math.Sqrt(float64(s.Products())))
	spectra := s.transforms(b.ofSeries(), x)
	for f := range s.Degree {
		entry := s.drawEntries(b, f, reach(pick))
		for r, u := range spectra {
			slack := Norm(x.rows[r]) * (2*transformSlack(s.Precision, t.Window()) + transformSlack(s.Precision, t.Length()))
			for k, j := range pick {
				factor := rounded{u[entry(j, 0)], 0, slack}
				if s.Field.IsComplex() {
					factor.re, factor.im = factor.re/math.Sqrt2, u[entry(j, 1)]/math.Sqrt2
				}
				z[r][k] = z[r][k].times(factor)
			}
		}
	}
	return z
}

// transforms returns the shared transform of each row: HD₀v, HD₁v, … end to end, where v is the mixed input and the constant.
func (s sharedProduct) transforms(b batch, x lifted) [][]float64 {
	t := s.Transform()
	window, rest := t.Window(), t.Mixed()-t.Window()
	// signed returns HDv at the length n, times a scale.
	signed := func(v []float64, n int, scale float64, signs []float64) []float64 {
		padded := make([]float64, n)
		for i := range v {
			padded[i] = float64(v[i] * signs[i] * scale)
		}
		return sylvester(padded)
	}
	even, head, tail := 1/math.Sqrt(float64(window)), b.stream("shared/head").Signs(window), b.stream("shared/tail").Signs(window)
	spectra := make([][]float64, len(x.rows))
	for r := range spectra {
		row := x.signal(r, x.dim).re
		inputs, constant := row[:t.Inputs], row[t.Inputs:]
		split := min(window, len(inputs))
		v := append(signed(inputs[:split], window, even, head), inputs[split:]...)
		if rest > 0 {
			v = append(signed(v[rest:], window, even, tail), v[:rest]...)
		}
		v = append(v, constant...)
		for i := range t.Entries() / t.Length() {
			spectra[r] = append(spectra[r], signed(v, t.Length(), 1, b.stream("shared/%d/signs", i).Signs(len(v)))...)
		}
	}
	return spectra
}

// drawEntries returns the entry of the transform that each part of a factor takes, in each of the first products.
func (s sharedProduct) drawEntries(b batch, factor, products int) func(j, part int) int {
	t := s.Transform()
	deal, runs := t.Deal(s.Shape), t.Entries()/run
	var leads []int32
	led := 0 // runs of products whose hand is one of leads
	if factor == 0 && deal.Rounds > 0 {
		leads, led = b.stream("lead/runs").Shuffled(runs, runs), deal.Led()
	}
	count := max(0, (products+run-1)/run-led)
	hands := b.stream("factor/%d/runs", factor).Dealt(count*deal.Hand, runs)
	turns := b.stream("factor/%d/turns", factor).Uniform(count, run)
	return func(j, part int) int {
		if j/run < led {
			return int(leads[j/run/deal.Rounds*deal.Hand+part])*run + j%run
		}
		r := j/run - led
		return int(hands[r*deal.Hand+part])*run + (j+int(turns[r]))%run
	}
}

// moments has the variance by a formula that is near. If the batch asks for more, it is the mean
// over many transforms of the exact variance for each. Nothing is to be added, as each has the same mean.
func (s sharedProduct) moments(b batch) Moments {
	x, p := b.factors(s.Shape, s.Polynomial)[0], b.pairs(s.Shape, s.Polynomial)
	mixed, deal := s.mixed(x, p[0]), s.dealing()
	variance := deal.nearVariance(mixed) * s.crowding(x, p[0], mixed)
	if b.thorough && p[0].lengths[0]*p[0].lengths[1] > 0 {
		x.normalize()
		variances := make([]float64, min(max(1<<20/deal.entries, 2), 1024))
		parallel(len(variances), func(i int) {
			spectra := s.transforms(batch{seed: uint64(i)}.reseed("variance"), x)
			variances[i] = deal.variance(mixed.s, covariancesOf(spectra[0], spectra[1], mixed.s, s.Field))
		})
		variance = Dot(variances, slices.Repeat([]float64{1}, len(variances))) / float64(len(variances))
	}
	// Mixing makes the entries nearly normal, all but the constant's part in them. For x = y, a normal
	// factor has the second moment 3 and the kurtosis 105/9, or 2 and 6 if it is complex. Few entries make many products.
	kurtosis := math.Pow(mixed.s*mixed.s+mixed.ab(), 2.25)
	if s.Field.IsComplex() {
		kurtosis = math.Pow(mixed.s*mixed.s+mixed.b(), 2.6)
	}
	return p.moments(variance, 3+math.Pow(kurtosis, float64(s.Degree))*run/float64(min(deal.products, deal.entries)))
}

func (s sharedProduct) dealing() dealing {
	t := s.Transform()
	return dealing{t.Deal(s.Shape), s.Degree, s.Products(), t.Entries(), s.Field}
}

// mixed returns the moments that a pair has after mixing, when all its entries but the constant are like normal numbers.
func (s sharedProduct) mixed(x lifted, p pair) pair {
	var a, b float64 // the constants of the two rows, at unit length
	if s.Coef0 > 0 {
		a, b = x.at(0, x.dim-1)/p.lengths[0], x.at(1, x.dim-1)/p.lengths[1]
	}
	inputs := (1-a*a)*(1-b*b) + 2*(p.s-a*b)*(p.s-a*b)
	return pair{s: p.s, c: a*b*a*b + inputs/float64(s.Transform().Mixed()+2)}
}

// mostCrowding is the kurtosis of a normal number, which no sum of signed inputs exceeds.
const mostCrowding = 3

// crowding returns up to how many times the variance grows because the large inputs of a pair are neighbours.
//
// Mixing gives the inputs of one run the same share of each lane in every run. If a few such runs are most of
// a row, the lanes get uneven shares, and so the entries of a run of the transform go together. This is the growth in the
// variance of their mean, beyond that for normal inputs. It is all that counts at degree 1, and more than counts at other degrees.
func (s sharedProduct) crowding(x lifted, p, mixed pair) float64 {
	var xx, yy, xy, c, crowded, total, product float64
	for k, column := range x.columns {
		if column < s.InputDim() {
			a, b := x.rows[0][k]/p.lengths[0], x.rows[1][k]/p.lengths[1]
			xx, yy, xy, c = xx+a*a, yy+b*b, xy+a*b, c+a*a*b*b
		}
		if k+1 == len(x.columns) || x.columns[k+1]/run != column/run {
			crowded, total, product = crowded+xx*yy+3*xy*xy-4*c, total+math.Sqrt(xx*yy), product+xy
			xx, yy, xy, c = 0, 0, 0, 0
		}
	}
	usual := (total*total + 3*product*product) * run / float64(s.Transform().Window())
	if crowded > usual { // This is false for a row of zeros.
		return min(mostCrowding, 1+(crowded-usual)/mixed.ab())
	}
	return 1
}

// worstError allows for the most crowded rows.
func (s sharedProduct) worstError() float64 {
	const steps = 32
	var worst float64
	for i := range steps + 1 {
		worst = max(worst, s.dealing().nearVariance(pair{s: float64(i) / steps}))
	}
	return math.Sqrt(mostCrowding * worst)
}

func (s sharedProduct) effort(q request) effort {
	t := s.Transform()
	transform, n := q.transforming(weightsOf(sketch.Rademacher, sketch.Real), 3, float64(t.Entries()))
	picks := 10*float64(q.reach) + n + 60*float64(q.count)*float64(q.rows)
	return effort{transform.time + float64(s.Degree)*picks, transform.memory + (16+8*float64(q.rows))*n + float64(q.reach)}
}

func (s sharedProduct) tableEntries(int) float64 {
	return float64(3*s.Transform().Entries() + s.Output + s.Degree*s.Output/4)
}

package reference

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

type fourier struct {
	sketch.Fourier
	mixture
}

func (methods) Fourier(s sketch.Fourier) method { return fourier{s, mixtureOf(s.Radial)} }

// products returns the picked random features of each row: √(2 k(x,x)/D) times
// cos(ω·x + β), or times exp(iω·x) for a pair; or √(k(x,x)/D) exp(ω·x − 2T‖x‖²).
func (s fourier) products(b batch, pick []int) result {
	x := b.vector(s.Shape)
	t, weights := s.drawScales(b, pick)
	z, phases := s.project(b, pick, x)
	roundoff := FormatOf(s.Precision).Roundoff
	for r := range z {
		square := Dot(x.rows[r], x.rows[r])
		for n := range pick {
			phase, power := z[r][n].times(rounded{re: math.Sqrt(2 * t[n])}), 2.0
			slack, wave := argumentSlack(s.Precision, phase), wave(s.Precision, phase, phases[n])
			switch s.Features {
			case sketch.Pair:
			case sketch.Phase:
				wave.im = 0
			case sketch.Positive:
				shift := float64(2 * t[n] * square)
				slack += 16 * shift * roundoff
				wave, power = rounded{re: draw.Exp(phase.re - shift)}, 1
				wave.slack = draw.Exp(phase.re-shift+slack) - wave.re + wave.re*roundoff
			default:
				panic(fmt.Sprintf("reference: features %q have no definition", s.Features))
			}
			z[r][n] = wave.times(rounded{re: math.Sqrt(power * weights[n] * s.peak / float64(s.Output))})
		}
	}
	return z
}

// argumentSlack returns that of a function's argument, which is known to some roundings of its own size.
func argumentSlack(p sketch.Precision, x rounded) float64 {
	return x.slack + (16+4*math.Abs(x.re))*FormatOf(p).Roundoff
}

// wave returns exp(i phase), so many turns further on.
func wave(p sketch.Precision, phase rounded, turns float64) rounded {
	z := cis(phase.re/(2*math.Pi) + turns)
	z.slack = min(2, argumentSlack(p, phase))
	return z
}

// project returns g·x for the picked directions g, and the phase of each in turns.
func (s fourier) project(b batch, pick []int, x lifted) (z result, phases []float64) {
	phases = make([]float64, len(pick))
	given := s.givenRows(b, pick)
	if given == nil {
		if s.Features == sketch.Phase {
			phases = at(b.stream("phases").Units(reach(pick)), pick)
		}
		return directionsOf(s.Directions).project(b, s.Shape, pick, x), phases
	}
	z = filled(len(x.rows), len(pick), 0)
	for n, w := range given {
		if s.Features == sketch.Phase {
			phases[n] = w[x.dim]
		}
		for r := range z {
			z[r][n] = project(s.Precision, w[:x.dim], x, r)
		}
	}
	return z, phases
}

// givenRows yields the picked directions of scikit-learn or of a file, each followed by
// its phase in turns. It returns nil if the sketch draws its own.
func (s fourier) givenRows(b batch, pick []int) iter.Seq2[int, []float64] {
	d := s.InputDim()
	switch {
	case s.Sklearn:
		return slices.All(draw.SklearnRowsAt(b.seed, d, s.Output, pick))
	case s.Scales != sketch.FromFile:
		return nil
	}
	return func(yield func(int, []float64) bool) {
		for n, row := range at(s.Chosen, pick) {
			if !yield(n, append(slices.Clone(row[:d]), row[d]/(2*math.Pi))) {
				return
			}
		}
	}
}

// drawScales returns T for each picked frequency, and its weight in the mixture.
func (s fourier) drawScales(b batch, pick []int) (t, weights []float64) {
	weights = slices.Repeat([]float64{1}, len(pick))
	var gammas []float64
	switch s.Scales {
	case sketch.FromFile: // Their lengths are in the frequencies already.
		for n, row := range at(s.Chosen, pick) {
			weights[n] = row[len(row)-1]
		}
		return slices.Repeat([]float64{0.5}, len(pick)), weights
	case sketch.Random, sketch.Importance:
		if gammas = at(s.gammas(b.stream("scales"), reach(pick)), pick); s.Cap > 0 {
			gammas = s.quantiles(at(b.stream("scales").Units(reach(pick)), pick))
		}
	case sketch.QMC:
		gammas = s.quantiles(s.grid(pick, b.stream("scales").Units(1)[0]))
	case sketch.Quadrature:
		gammas = s.quantiles(s.grid(pick, 0.5))
	case sketch.Exponential:
		gammas, weights = at(draw.ExponentialNodes(s.Products(), s.shape), pick), at(draw.ExponentialWeights(s.Products(), s.shape), pick)
	default:
		panic(fmt.Sprintf("reference: scales %q have no definition", s.Scales))
	}
	lo, hi := s.kept()
	for n, g := range gammas {
		t, weights[n] = append(t, s.scale(g, s.Eta)), weights[n]*(hi-lo)
		if s.Scales == sketch.Importance {
			weights[n] = draw.Exp(float64(s.Eta*t[n]) - float64(s.alpha*draw.Log(1+s.Eta/s.rate)))
		}
	}
	return t, weights
}

// grid returns the picked points of an even one over [0, 1).
func (s fourier) grid(pick []int, shift float64) (units []float64) {
	for _, j := range pick {
		units = append(units, (float64(j)+shift)/float64(s.Products()))
	}
	return units
}

// kept returns the shares of the distribution of g between which the cap leaves it.
func (s fourier) kept() (lo, hi float64) {
	if s.Cap == 0 {
		return 0, 1
	}
	return s.cappedShares(s.Cap)
}

// quantiles returns the g that lies so far on the way through those, for each unit.
func (s fourier) quantiles(units []float64) []float64 {
	lo, hi := s.kept()
	return draw.GammaQuantilesWithin(s.shape, lo, hi, units)
}

func (s fourier) usesQuantiles() bool {
	return s.Scales == sketch.QMC || s.Scales == sketch.Quadrature || s.Cap > 0
}

func (s fourier) hasFixedScales() bool {
	return s.Scales == sketch.Quadrature || s.Scales == sketch.Exponential
}

func (s fourier) moments(b batch) Moments {
	rows := b.vector(s.Shape).rows
	return s.momentsAt(math.Pow(floats.Distance(rows[0], rows[1], 2), 2), Dot(rows[0], rows[1]))
}

// momentsAt returns those for the squared distance r and the inner product.
func (s fourier) momentsAt(r, product float64) Moments {
	phi := s.profile(r)
	m := Moments{Kernel: phi, Mean: phi, Lengths: [2]float64{math.Sqrt(s.peak), math.Sqrt(s.peak)}}
	// second is the mean of weight² × exp(−T r), and meanSquare what the squared mean takes off it.
	second, meanSquare := s.profile, phi*phi
	if s.Scales == sketch.Importance {
		second = func(r float64) float64 { return s.profile(s.Eta) * s.profile(r-s.Eta) }
	}
	if s.hasFixedScales() {
		nodes := s.fixedScales()
		second = func(r float64) float64 { return nodes.mean(2, r) }
		m.Mean, meanSquare = nodes.mean(1, r), second(2*r)
	} else if s.Cap > 0 {
		lo, hi := s.kept()
		second = func(r float64) float64 { return (hi - lo) * s.cappedProfile(s.Cap, r) }
		m.Mean = s.cappedProfile(s.Cap, r)
		meanSquare = m.Mean * m.Mean
	}
	switch s.Features {
	case sketch.Pair:
		m.Variance = second(0) + second(4*r) - 2*meanSquare
	case sketch.Phase:
		m.Variance = second(0) + second(4*r)/2 - meanSquare
	case sketch.Positive:
		m.Variance = second(-8*product) - meanSquare
	default:
		panic(fmt.Sprintf("reference: features %q have no variance", s.Features))
	}
	m.Variance = max(0, m.Variance) / float64(s.Output)
	m = directionsOf(s.Directions).adjust(normalMoments(m, s.Shape), s.Shape)
	if s.Cap > 0 {
		m.Kurtosis = 3 + s.cappedKurtosis(r, product)/float64(s.Output)
	} else if s.Features == sketch.Positive { // The fourth moment of one feature's term:
		m.Kurtosis += second(-32*product-4*r) / (m.guess * m.guess * math.Pow(float64(s.Output), 3))
	}
	if s.Scales == sketch.Importance {
		m.Kurtosis += s.profile(-3 * s.Eta)
	}
	if s.Scales == sketch.FromFile { // No seed changes them.
		m.Bias, m.Variance = math.Inf(1), 0
	}
	if s.Scales == sketch.QMC {
		m.Variance = math.NaN()
	}
	return m
}

// worstError searches distances from 0 to beyond the kernel's reach.
func (s fourier) worstError() float64 {
	if s.Features == sketch.Positive {
		return math.Inf(1)
	}
	if s.Scales == sketch.Quadrature {
		s.Scales = sketch.Random
	}
	worst := s.momentsAt(math.Inf(1), 0).guess
	for power := -20; power <= 60; power++ {
		worst = max(worst, s.momentsAt(math.Ldexp(s.bandwidth*s.bandwidth, power), 0).guess)
	}
	return math.Sqrt(worst)
}

// A node is a fixed scale, with the weight of each of its frequencies and their share of all.
type node struct{ scale, weight, share float64 }

type nodes []node

// mean returns that of weight^power × exp(−T r) over the frequencies.
func (all nodes) mean(power, r float64) (mean float64) {
	for _, n := range all {
		mean += n.share * math.Pow(n.weight, power) * math.Exp(-n.scale*r)
	}
	return mean
}

// lastNodes spares a sample's many pairs from finding the same ones.
var lastNodes struct {
	sync.Mutex
	of    [4]any
	nodes nodes
}

func (s fourier) fixedScales() nodes {
	lastNodes.Lock()
	defer lastNodes.Unlock()
	if of := [4]any{s.Radial, s.Products(), s.Scales, s.Cap}; lastNodes.of != of {
		var all nodes
		scales, weights := s.drawScales(batch{}, Spread(s.Products(), s.Products()))
		for j, t := range scales {
			if j == 0 || t != scales[j-1] {
				all = append(all, node{t, weights[j], 0})
			}
			all[len(all)-1].share += 1 / float64(len(scales))
		}
		lastNodes.of, lastNodes.nodes = of, all
	}
	return lastNodes.nodes
}

func (s fourier) effort(q request) effort {
	e, count := directionsOf(s.Directions).effort(q, s.Shape), float64(q.count)
	if s.Sklearn { // It draws the matrix by columns.
		d, nonzeros := q.lifted(s.InputDim(), sketch.Polynomial{})
		projections := q.projecting(weightsOf(sketch.Normal, sketch.Real), nonzeros)
		e = effort{20*d*float64(s.Output) + 30*d*count + projections, 8 * d * count}
	}
	if s.usesQuantiles() {
		steps := 10.0 // of Newton's method, which a large shape keeps from settling
		if s.alpha > 100 {
			steps = 100
		}
		e.time += count * steps * (400 + 50*math.Ceil(math.Sqrt(s.alpha)))
	}
	return q.finishing(e)
}

func (s fourier) tableEntries(inputs int) float64 {
	if s.usesQuantiles() { // Quantiles are slow.
		return (float64(inputs) + 200) * float64(s.Output)
	}
	return directionsOf(s.Directions).tableEntries(s.Shape, inputs)
}

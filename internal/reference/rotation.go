package reference

import (
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

type rotation struct{ sketch.Rotation }

func (methods) Rotation(s sketch.Rotation) method { return rotation{s} }

func rotationOf(s sketch.Sketch) rotation { return rotation{s.(sketch.Rotation)} }

// A factor is one of the orthogonal matrices whose product is R. It multiplies x by itself, or by its transpose.
type factor func(x []float64, transposed bool)

// factors returns those of R, in the order in which they are applied.
func (s rotation) factors(b batch) (all []factor) {
	n := s.Size()
	if n < sketch.ShortestTransform {
		return []factor{wholeMatrix(b.stream("matrix").RotationRows(n), n)}
	}
	head := nextPowerOfTwo(n+1) / 2
	covering := max(sketch.ShortestTransform, nextPowerOfTwo(max(1, n-head)))
	for round := range s.Rounds() {
		first := signedTransform(0, func() []float64 { return b.stream("round/%d/head", round).Signs(head) })
		last := signedTransform(n-covering, func() []float64 { return b.stream("round/%d/tail", round).Signs(covering) })
		switch {
		case n == head:
			all = append(all, first)
		case round < s.Rounds()-1:
			all = append(all, last, first, reflection(head))
		default:
			all = append(all, first, last)
		}
	}
	return all
}

func wholeMatrix(next func() []float64, n int) factor {
	rows := make([][]float64, n)
	for j := range rows {
		rows[j] = next()
	}
	return func(x []float64, transposed bool) {
		was := slices.Clone(x)
		clear(x)
		for j, row := range rows {
			for k, v := range row {
				if transposed {
					x[k] += float64(v * was[j])
				} else {
					x[j] += float64(v * was[k])
				}
			}
		}
	}
}

// signedTransform is HD/√n on the n entries from start. It draws the signs when they are needed, as they may be many.
func signedTransform(start int, draw func() []float64) factor {
	return func(x []float64, transposed bool) {
		signs := draw()
		x = x[start:][:len(signs)]
		if transposed {
			sylvester(x)
		}
		for i := range x {
			x[i] *= signs[i] / math.Sqrt(float64(len(x)))
		}
		if !transposed {
			sylvester(x)
		}
	}
}

// reflection mixes entry i with entry head + i, and is symmetric.
func reflection(head int) factor {
	return func(x []float64, _ bool) {
		cos, sin := math.Sqrt(float64(len(x)-head)/float64(len(x))), math.Sqrt(float64(head)/float64(len(x)))
		for i, b := range x[head:] {
			x[i], x[head+i] = float64(cos*x[i])+float64(sin*b), float64(sin*x[i])-float64(cos*b)
		}
	}
}

// rows returns the row of R that each feature takes, and the scale of the features.
func (s rotation) rows(b batch) (row func(j int) int, scale float64) {
	if !s.Projects() {
		return func(j int) int { return j }, 1
	}
	drawn := b.stream("rows").Shuffled(s.Output, s.Size())
	return func(j int) int { return int(drawn[j]) }, math.Sqrt(float64(s.Size()) / float64(s.Output))
}

// slack returns that of one entry of Rx, for a unit x.
func (s rotation) slack() float64 {
	if s.Size() < sketch.ShortestTransform {
		return sumSlack(s.Precision, s.Size()) / math.Sqrt(float64(s.Size())) * 2
	}
	return float64(s.Rounds()) * transformSlack(s.Precision, s.Size()) / math.Sqrt(float64(s.Size()))
}

func (s rotation) products(b batch, pick []int) result {
	x, factors := b.vector(s.Shape), s.factors(b)
	row, scale := s.rows(b)
	z := make(result, len(x.rows))
	for r := range z {
		y := make([]float64, s.Size())
		for k, column := range x.columns {
			y[column] = x.rows[r][k]
		}
		for _, f := range factors {
			f(y, false)
		}
		slack := scale * Norm(x.rows[r]) * s.slack()
		for _, j := range pick {
			z[r] = append(z[r], rounded{re: scale * y[row(j)], slack: slack})
		}
	}
	return z
}

// Transpose applies the transpose of a rotation's features to z. That inverts them, unless they are fewer than the inputs.
func Transpose(node sketch.Sketch, seed uint64, z []float64) []float64 {
	s, b := rotationOf(node), batch{seed: seed}
	row, scale := s.rows(b)
	x := make([]float64, s.Size())
	for j, v := range z {
		x[row(j)] = scale * v
	}
	for _, f := range slices.Backward(s.factors(b)) {
		f(x, true)
	}
	return x[:s.InputDim()]
}

// variance is that of m of the n rows of a uniformly random rotation, drawn without replacement.
func (s rotation) variance(cosine float64) float64 {
	if !s.Projects() {
		return 0
	}
	n, m := float64(s.Size()), float64(s.Output)
	return (n - m) * (n + (n-2)*cosine*cosine) / (m * (n - 1) * (n + 2))
}

func (s rotation) moments(b batch) Moments {
	p := b.pairs(s.Shape, sketch.Polynomial{Degree: 1, Gamma: 1})
	return p.moments(s.variance(p[0].s), p.normalKurtosis(float64(min(s.Output, max(1, s.Size()-s.Output)))))
}

func (s rotation) worstError() float64 { return math.Sqrt(s.variance(1)) }

func (s rotation) effort(q request) effort {
	e, _ := q.transforming(weightsOf(sketch.Rademacher, sketch.Real), s.Rounds(), float64(s.Size()))
	if s.Projects() {
		e.time += 30 * float64(s.Size())
	}
	return e
}

func (s rotation) tableEntries(int) float64 {
	if s.Size() < sketch.ShortestTransform {
		return float64(s.Size() * s.Size())
	}
	return float64(s.Rounds() * s.Size())
}

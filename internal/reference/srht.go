package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

type productSRHT struct{ sketch.ProductSRHT }

func (methods) ProductSRHT(s sketch.ProductSRHT) method { return productSRHT{s} }

// fewProducts are as cheap one by one as a whole transform is.
const fewProducts = 64

// products returns the picked entries of (W₀x ⊙ W₁x ⊙ …)/√M for each x,
// where Wᵢ = PᵢHDᵢ: random signs, the ±1 Hadamard matrix, a choice of its rows.
func (s productSRHT) products(b batch, pick []int) result {
	z := filled(len(b.rows), len(pick), 1/math.Sqrt(float64(s.Products())))
	for f, x := range b.factors(s.Shape, s.Polynomial) {
		drawn, rows := s.drawRows(b, f, nextPowerOfTwo(x.dim), reach(pick)), make([]int, len(pick))
		for k, j := range pick {
			rows[k] = int(drawn[j])
		}
		if s.Blocks > 1 || x.im != nil || b.part && len(pick) > fewProducts {
			s.multiplyByTransform(b, z, f, x, rows)
		} else {
			s.multiplyByMatrix(b, z, f, x, rows)
		}
	}
	return z
}

// multiplyByMatrix multiplies z by the given rows of HDx, from the entries of HD.
func (s productSRHT) multiplyByMatrix(b batch, z result, factor int, x lifted, rows []int) {
	if len(x.columns) == 0 { // a sparse row that is empty here
		x.columns, x.rows = []int{0}, slices.Repeat([][]float64{{0}}, len(z))
	}
	signs, done := s.lastSigns(b, factor, x.dim), 0
	for band := range slices.Chunk(rows, 1+(1<<20)/len(x.columns)) {
		var w [2]*mat.Dense // a band of W: its real and its imaginary part
		for part := range w {
			w[part] = mat.NewDense(len(band), len(x.columns), nil)
			w[part].Apply(func(j, i int, _ float64) float64 {
				return hadamard(band[j], x.columns[i]) * signs(x.columns[i], part)
			}, w[part])
		}
		for r, row := range x.rows {
			re, im := apply(w[0], row), apply(w[1], row)
			slack := Norm(row) * transformSlack(s.Precision, nextPowerOfTwo(x.dim))
			for j := range band {
				z[r][done+j] = z[r][done+j].times(rounded{re[j], im[j], slack})
			}
		}
		done += len(band)
	}
}

// multiplyByTransform multiplies z by the given rows of HD…HDx. All blocks but the last keep lengths.
func (s productSRHT) multiplyByTransform(b batch, z result, factor int, x lifted, rows []int) {
	n := nextPowerOfTwo(x.dim)
	for r := range x.rows {
		y, d := x.signal(r, n), x.dim
		for block := range s.Blocks - 1 {
			stream := b.stream("factor/%d/block/%d/signs", factor, block)
			y.block(d, 1/math.Sqrt(float64(n)), drawSigns(stream, d, s.Law, s.ComplexBlocks == sketch.AllBlocks))
			d = n
		}
		y.block(d, 1, s.lastSigns(b, factor, d))
		slack := y.norm() * float64(s.Blocks) * transformSlack(s.Precision, n) / math.Sqrt(float64(n))
		for k, row := range rows {
			z[r][k] = z[r][k].times(rounded{y.re[row], y.im[row], slack})
		}
	}
}

// lastSigns returns those of the last block of a factor.
func (s productSRHT) lastSigns(b batch, factor, d int) func(i, part int) float64 {
	return drawSigns(b.stream("factor/%d/signs", factor), d, s.Law, s.Field.IsComplex())
}

// drawRows returns the row of H that each of the first products takes.
func (s productSRHT) drawRows(b batch, factor, n, count int) []int32 {
	stream, m := b.stream("factor/%d/rows", factor), s.Products()
	switch {
	case s.Sampling == sketch.Replace:
		return stream.Uniform(count, n)
	case factor > 0 || m%n != 0:
		return stream.ShuffledStart(m, n, count)
	}
	// Every row is taken equally often, and the order of features is free.
	rows := make([]int32, count)
	for j := range rows {
		rows[j] = int32(j % n)
	}
	return rows
}

// projectInPlace returns all features of a real sketch of degree 1 with one block, and
// the slack of each. It overwrites x, which is padded with zeros to a power of two, because
// x may have 2^24 entries. inherited is the slack of all those entries together.
func (b batch) projectInPlace(node sketch.Sketch, x []float64, inherited float64) (func(j int) float64, float64) {
	s := productSRHT{node.(sketch.ProductSRHT)}
	size, m := Norm(x), float64(s.Output)
	signs := s.lastSigns(b, 0, s.InputDim())
	for i := range s.InputDim() {
		x[i] *= signs(i, 0) / math.Sqrt(m)
	}
	sylvester(x)
	rows := s.drawRows(b, 0, len(x), s.Output)
	var length float64
	for _, row := range rows {
		length = math.Hypot(length, x[row])
	}
	if length > size { // as in through
		inherited *= length / size
	}
	slack := math.Hypot(size*transformSlack(s.Precision, len(x)), inherited) / math.Sqrt(m)
	return func(j int) float64 { return x[rows[j]] }, slack
}

func (s productSRHT) moments(b batch) Moments {
	p := b.pairs(s.Shape, s.Polynomial)
	if s.Blocks > 1 { // Early blocks flatten a peak.
		return p.moments(s.variance(p), p.normalKurtosis(float64(min(s.Products(), p[0].dim))))
	}
	return p.moments(s.variance(p), p.signKurtosis())
}

func (s productSRHT) worstError() float64 { return worstOverPairs(s.Shape, s.Polynomial, s.variance) }

// variance is that of Wacker, Ohana and Filippone.
// Rows drawn without replacement are negatively correlated, by 1/(slots−1).
func (s productSRHT) variance(p pairs) float64 {
	m := s.Products()
	p = slices.Clone(p)
	for f := range p {
		s.flatten(&p[f])
	}
	v := func(a func(pair) float64) float64 {
		alone := p.g(a)
		if s.Sampling == sketch.Replace || m == 1 {
			return alone / float64(m)
		}
		total := alone + float64(m-1)*p.g(func(f pair) float64 {
			n := nextPowerOfTwo(f.dim)
			return -a(f) / float64((m+n-1)/n*n-1)
		})
		if math.Abs(total) < 1e-14*math.Abs(alone) { // An exact sketch leaves only rounding.
			return 0
		}
		return total / float64(m)
	}
	if s.Field == sketch.Real {
		return max(0, v(pair.ab))
	}
	return max(0, (v(pair.a)+v(pair.b))/2)
}

// flatten sets the moments to what the early blocks leave, on average. Real signs
// keep Σ|xᵢ|²|yᵢ|² and Σ(xᵢ conj yᵢ)² equal; complex ones do not.
func (s productSRHT) flatten(p *pair) {
	n, square := float64(nextPowerOfTwo(p.dim)), p.s*p.s
	for range s.Blocks - 1 {
		if s.ComplexBlocks == sketch.AllBlocks {
			c := (1 + square - p.c) / n
			p.c, p.excess = c, (2*square-p.c-p.excess)/n-c
		} else {
			p.c = (1 + 2*square - 2*p.c) / n
		}
	}
}

func (s productSRHT) effort(q request) effort {
	w, m := weightsOf(s.Law, s.Field), float64(s.Products())
	e := q.eachFactor(s.Shape, s.Polynomial, func(d, nonzeros float64) effort {
		transforms, n := q.transforming(w, s.Blocks, d)
		shuffle := min(200*float64(q.reach), 30*m+2*n) + 30*float64(q.count)*float64(q.rows)
		if s.Blocks > 1 || q.part && q.count > fewProducts {
			return effort{shuffle + transforms.time, transforms.memory + 4*n}
		}
		return effort{shuffle + d*w.parts*w.draw + 3*q.projecting(w, nonzeros), 8*d*w.parts + 4*n}
	})
	e.memory += 8 * m
	return e
}

func (s productSRHT) tableEntries(inputs int) float64 {
	return float64(s.Degree*s.Blocks) * (float64(inputs) + float64(s.Output))
}

func (s productSRHT) trials() [2]Trial {
	if s.Blocks > 1 {
		return wholeTrials(s.Shape)
	}
	d, m := s.InputDim(), s.Products()
	return [2]Trial{{d, max(8, trialWork/(s.Degree*d))}, {max(2, trialWork/(s.Degree*m)/8), m}}
}

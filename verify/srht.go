package verify

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/spec"
)

// fewProducts are as cheap one by one as a whole transform is.
const fewProducts = 64

// reach returns how many products there are up to the last that is picked.
func reach(pick []int) int {
	if len(pick) == 0 {
		return 0
	}
	return pick[len(pick)-1] + 1
}

// productSRHT returns the picked entries of (W₀x ⊙ W₁x ⊙ …)/√M for each x,
// where Wᵢ = PᵢHDᵢ: random signs, the ±1 Hadamard matrix, a choice of its rows.
func productSRHT(s spec.Spec, pick []int, factors []lifted) [][]rounded {
	z := start(s, pick, factors)
	for f, input := range factors {
		n, columns := nextPowerOfTwo(input.dim), input.columns
		rows := drawRows(s, f, n, reach(pick))
		if s.Blocks > 1 || input.im != nil || input.part && len(pick) > fewProducts {
			throughBlocks(s, f, input, func(r int, y signal) {
				slack := y.norm() * float64(s.Blocks) * transformSlack(s.Precision, n) / math.Sqrt(float64(n))
				for k, j := range pick {
					z[r][k] = z[r][k].times(rounded{y.re[rows[j]], y.im[rows[j]], slack})
				}
			})
			continue
		}
		if len(columns) == 0 { // a sparse row that is empty here
			columns, input.rows = []int{0}, slices.Repeat([][]float64{{0}}, len(z))
		}
		signs := drawSigns(s, fmt.Sprintf("factor/%d/signs", f), input.dim, s.Field.IsComplex())
		done := 0
		for band := range slices.Chunk(pick, 1+(1<<20)/len(columns)) {
			var w [2]*mat.Dense // a band of W: its real and its imaginary part
			for part := range w {
				w[part] = mat.NewDense(len(band), len(columns), nil)
				w[part].Apply(func(j, i int, _ float64) float64 {
					return hadamard(int(rows[band[j]]), columns[i]) * signs(columns[i], part)
				}, w[part])
			}
			for r, x := range input.rows {
				re, im, slack := apply(w[0], x), apply(w[1], x), norm(x)*transformSlack(s.Precision, n)
				for j := range band {
					z[r][done+j] = z[r][done+j].times(rounded{re[j], im[j], slack})
				}
			}
			done += len(band)
		}
	}
	return z
}

// throughBlocks passes on HD…HDx for each row, where all blocks but the last are orthogonal.
func throughBlocks(s spec.Spec, factor int, x lifted, use func(r int, y signal)) {
	n := nextPowerOfTwo(x.dim)
	for r := range x.rows {
		y, d := x.signal(r, n), x.dim
		for block := range s.Blocks - 1 {
			label := fmt.Sprintf("factor/%d/block/%d/signs", factor, block)
			y.block(d, 1/math.Sqrt(float64(n)), drawSigns(s, label, d, s.ComplexBlocks == spec.AllBlocks))
			d = n
		}
		y.block(d, 1, drawSigns(s, fmt.Sprintf("factor/%d/signs", factor), d, s.Field.IsComplex()))
		use(r, y)
	}
}

// block sets z, which is zero from d on, to scale × HDz.
func (z signal) block(d int, scale float64, signs func(i, part int) float64) {
	for i := range d {
		v := rounded{re: z.re[i] * scale, im: z.im[i] * scale}.by(rounded{re: signs(i, 0), im: signs(i, 1)})
		z.re[i], z.im[i] = v.re, v.im
	}
	sylvester(z.re)
	sylvester(z.im)
}

// sylvester sets x to Hx, and returns it, by the definition of H: the matrix of twice the size is
// [H H; H −H]. A whole row of a later block is needed, which entry by entry would cost n².
func sylvester(x []float64) []float64 {
	if len(x) == 1 {
		return x
	}
	top, bottom := sylvester(x[:len(x)/2]), sylvester(x[len(x)/2:])
	for i := range top {
		x[i], x[len(top)+i] = top[i]+bottom[i], top[i]-bottom[i]
	}
	return x
}

// hadamard returns an entry of Sylvester's Hadamard matrix.
func hadamard(row, column int) float64 { return float64(1 - bits.OnesCount(uint(row&column))%2*2) }

// drawSigns returns the diagonal of D, by entry and part.
func drawSigns(s spec.Spec, label string, d int, complex bool) func(i, part int) float64 {
	stream := draw.NewStream(s.Seed, label)
	if !complex {
		signs := stream.Signs(d)
		return func(i, part int) float64 { return signs[i] * float64(1-part) }
	}
	law := stream.ComplexSigns
	if s.Law == spec.Circle {
		law = stream.Phases
	}
	signs := law(d)
	return func(i, part int) float64 { return signs[2*i+part] }
}

// drawRows returns the row of H that each of the first products takes.
func drawRows(s spec.Spec, factor, n, count int) []int32 {
	stream, m := draw.NewStream(s.Seed, fmt.Sprintf("factor/%d/rows", factor)), s.Products()
	switch {
	case s.Sampling == spec.Replace:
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

func nextPowerOfTwo(n int) int { return 1 << bits.Len(uint(n-1)) }

// srhtVariance is the variance of ProductSRHT (Wacker, Ohana and Filippone).
// Rows drawn without replacement are negatively correlated, by 1/(slots−1).
func srhtVariance(s spec.Spec, p pairs) float64 {
	m := s.Products()
	p = slices.Clone(p)
	for f := range p {
		p[f].spread(s)
	}
	v := func(a func(pair) float64) float64 {
		alone := p.g(a)
		if s.Sampling == spec.Replace || m == 1 {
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
	if s.Field == spec.Real {
		return v(pair.ab)
	}
	return (v(pair.a) + v(pair.b)) / 2
}

// spread sets the moments to what the early blocks leave, on average. Real signs
// keep Σ|xᵢ|²|yᵢ|² and Σ(xᵢ conj yᵢ)² equal; complex ones do not.
func (p *pair) spread(s spec.Spec) {
	n, square := float64(nextPowerOfTwo(p.dim)), p.s*p.s
	for range s.Blocks - 1 {
		if s.ComplexBlocks == spec.AllBlocks {
			c := (1 + square - p.c) / n
			p.c, p.excess = c, (2*square-p.c-p.excess)/n-c
		} else {
			p.c = (1 + 2*square - 2*p.c) / n
		}
	}
}

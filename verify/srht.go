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

// productSRHT returns the picked entries of (W₀x ⊙ W₁x ⊙ …)/√M for each x,
// where Wᵢ = PᵢHDᵢ: random signs, the ±1 Hadamard matrix, a choice of its rows.
func productSRHT(s spec.Spec, pick []int, factors []lifted) [][]rounded {
	z := make([][]rounded, len(factors[0].rows))
	for r := range z {
		z[r] = slices.Repeat([]rounded{{re: 1 / math.Sqrt(float64(s.Products()))}}, len(pick))
	}
	for f, input := range factors {
		n, columns := nextPowerOfTwo(input.dim), input.columns
		if len(columns) == 0 { // a sparse row that is empty here
			columns, input.rows = []int{0}, slices.Repeat([][]float64{{0}}, len(z))
		}
		signs, rows := drawSigns(s, f, input.dim), drawRows(s, f, n)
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

// hadamard returns an entry of Sylvester's Hadamard matrix.
func hadamard(row, column int) float64 { return float64(1 - bits.OnesCount(uint(row&column))%2*2) }

// drawSigns returns the diagonal of D, by entry and part.
func drawSigns(s spec.Spec, factor, d int) func(i, part int) float64 {
	stream := draw.NewStream(s.Seed, fmt.Sprintf("factor/%d/signs", factor))
	if s.Field == spec.Real {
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

// drawRows returns the row of H that each product takes.
func drawRows(s spec.Spec, factor, n int) []int32 {
	stream, m := draw.NewStream(s.Seed, fmt.Sprintf("factor/%d/rows", factor)), s.Products()
	switch {
	case s.Sampling == spec.Replace:
		return stream.Uniform(m, n)
	case factor > 0 || m%n != 0:
		return stream.Shuffled(m, n)
	}
	// Every row is taken equally often, and the order of features is free.
	rows := make([]int32, m)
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

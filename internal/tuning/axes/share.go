package axes

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A profile has two mean squares for each axis, of vectors at unit length.
//
// The gain leaves a code with no error along its own vector. So the error counts only by the part of the query at right angles to that,
// and it is the queries near the vector that decide a recall. Those differ from it far less along the first axes than other vectors do.
type profile struct {
	variance []float64 // of a vector
	apart    []float64 // of that part of a near query
}

func profileOf(s Sample, axes []float64) profile {
	count := len(axes) / s.Width
	var across []float64
	for i, near := range s.Neighbours {
		for _, j := range near {
			across = append(across, floats.AddScaledTo(make([]float64, s.Width), s.row(i), -floats.Dot(s.row(i), s.row(j)), s.row(j))...)
		}
	}
	meanSquares := func(rows []float64) []float64 {
		sums := make([]float64, count)
		for i, z := range coordinates(rows, axes, s.Width) {
			sums[i%count] += z * z
		}
		floats.Scale(1/max(floats.Dot(rows, rows), math.SmallestNonzeroFloat32), sums)
		return sums
	}
	p := profile{meanSquares(s.Rows[:len(s.Neighbours)*s.Width]), meanSquares(across)}
	if floats.Sum(p.apart) < 1e-6 { // The nearest rows are all copies, and say nothing of the others.
		p.apart = p.variance
	}
	return p
}

// share returns how many axes get each of [sketch.AxisBits]. It tries every cut, for the least variance of a near row's distance.
// A segment's rotation spreads its errors evenly over its axes. An axis that is left out is all error.
// Many cuts are about as good, so a scan that is a tenth faster is worth a fortieth more variance.
func (p profile) share(bytes int) (best [3]int) {
	sums := func(v []float64) []float64 {
		return floats.CumSum(make([]float64, len(v)+1), slices.Concat([]float64{0}, v))
	}
	count := len(p.variance)
	variance, apart, both := sums(p.variance), sums(p.apart), sums(floats.MulTo(make([]float64, count), p.variance, p.apart))
	var noise [3]float64
	for i, bits := range sketch.AxisBits {
		noise[i] = sketch.Segment{Bits: bits}.Noise()
	}
	cost := func(counts [3]int) (sum float64) {
		from := 0
		for i, n := range counts {
			if n > 0 {
				sum += noise[i] * (variance[from+n] - variance[from]) * (apart[from+n] - apart[from]) / float64(n)
			}
			from += n
		}
		return (sum + both[count] - both[from]) * math.Sqrt(math.Sqrt(scanWork(counts)))
	}
	least := math.Inf(1)
	for eight := range min(bytes, count) + 1 {
		for four := 0; eight+four/2 <= bytes && eight+four <= count; four += 2 {
			counts := [3]int{eight, four, 4 * min(bytes-eight-four/2, (count-eight-four)/4)}
			if c := cost(counts); counts != [3]int{} && c < least {
				best, least = counts, c
			}
		}
	}
	return best
}

// scanWork is in proportion to the instructions that a scan spends on a code. A part of a vector costs as much as a whole one.
func scanWork(counts [3]int) (work float64) {
	for i, perVector := range []float64{1.5, 2, 4} {
		bytes := counts[i] * sketch.AxisBits[i] / 8
		work += perVector * float64((bytes+31)/32+(bytes+63)/64*2)
	}
	return work + 12 // for its numbers
}

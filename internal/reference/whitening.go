package reference

import (
	"math"
	"slices"
	"sync"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// MostWhitened is how many landmarks the reference can whiten in some seconds.
const MostWhitened = 4096

// WhitensQuickly reports whether a sketch has no more work to whiten than so many landmarks of some thousand inputs.
// A sketch without landmarks has none.
func WhitensQuickly(s sketch.Whitened, most int) bool { return landmarksOf(s).whitensQuickly(most) }

func (l landmarks) whitensQuickly(most int) bool {
	m, limit := float64(len(l.rows)), float64(most)
	return m <= limit && m*m*float64(l.InputDim()) <= limit*limit*limit
}

// whiten returns C⁻¹k. An entry of C⁻¹ may be 1/√Jitter times as large as one of an orthogonal
// matrix, and so magnifies the slack of the values, and the rounding of its own products.
func (l landmarks) whiten(values []rounded) []rounded {
	columns, m := l.inverseFactor(), len(values)
	z := make([]rounded, m)
	inherited, terms, gains := make([]float64, m), make([]float64, m), make([]float64, m) // sums of squares
	for i, column := range columns {
		y := l.prepared(l.rows[i])
		diagonal := l.kernel(y, y)
		for n, w := range column {
			j, term, slack := i+n, float64(w*values[i].re), w*values[i].slack
			z[j].re += term
			inherited[j], terms[j], gains[j] = inherited[j]+slack*slack, terms[j]+term*term, gains[j]+w*w*diagonal
		}
	}
	// An error E in the landmarks' matrix moves z by about C⁻¹ E C⁻ᵀ z.
	factoring := (sumSlack(sketch.Float64, m) + sumSlack(sketch.Float64, l.InputDim())*float64(l.factors.Polynomial.Degree)) *
		Norm(reals(z)) / math.Sqrt(sketch.Jitter)
	for j := range z {
		z[j].slack = math.Sqrt(inherited[j]) + sumSlack(l.Precision, j+1)*math.Sqrt(terms[j]) + factoring*math.Sqrt(gains[j])
		if math.IsNaN(z[j].slack) { // A value overflows.
			z[j].slack = math.Inf(1)
		}
	}
	return z
}

// lastFactor spares the checks of one sketch from factoring its landmarks again and again.
var lastFactor struct {
	sync.Mutex
	key     factorKey
	columns [][]float64
}

type factorKey struct {
	first     *[]float64
	count     int
	kernel    sketch.Kernel
	normalize bool
}

// inverseFactor returns each column of C⁻¹, from the diagonal down.
func (l landmarks) inverseFactor() [][]float64 {
	lastFactor.Lock()
	defer lastFactor.Unlock()
	if key := (factorKey{&l.rows[0], len(l.rows), l.of, l.Normalize}); key != lastFactor.key {
		lastFactor.key, lastFactor.columns = key, invert(l.factor())
	}
	return lastFactor.columns
}

// inCache is how many rows or columns take each row of C together.
const inCache = 32

// factor returns each row of C, up to the diagonal. That of a landmark whose kernel with itself is 0 is zero.
func (l landmarks) factor() [][]float64 {
	rows, c := make([][]float64, len(l.rows)), make([][]float64, len(l.rows))
	for i, row := range l.rows {
		rows[i] = l.prepared(row)
	}
	parallel(len(c), func(i int) {
		for _, other := range rows[:i+1] {
			c[i] = append(c[i], l.kernel(rows[i], other))
		}
	})
	for first := 0; first < len(c); first += inCache {
		end := min(first+inCache, len(c))
		for j := range end {
			if j >= first {
				c[j][j] = math.Sqrt(max(0, c[j][j]+float64(sketch.Jitter*c[j][j])-plainDot(c[j][:j], c[j])))
			}
			for _, row := range c[max(first, j+1):end] {
				row[j] = quotient(row[j]-plainDot(c[j][:j], row), c[j][j])
			}
		}
	}
	return c
}

// invert returns each column of C⁻¹, from the diagonal down.
func invert(c [][]float64) [][]float64 {
	columns := make([][]float64, len(c))
	parallel((len(c)+inCache-1)/inCache, func(block int) {
		first := block * inCache
		for j := first; j < len(c); j++ {
			for i := first; i < min(first+inCache, j); i++ {
				columns[i] = append(columns[i], quotient(-plainDot(c[j][i:j], columns[i]), c[j][j]))
			}
			if j < first+inCache {
				columns[j] = slices.Grow([]float64{quotient(1, c[j][j])}, len(c)-j)
			}
		}
	})
	return columns
}

// quotient is 0 for a landmark with no feature. So is one too small to matter, whose products would be subnormal and slow.
func quotient(a, pivot float64) float64 {
	if pivot == 0 || math.Abs(a/pivot) < 0x1p-500 {
		return 0
	}
	return a / pivot
}

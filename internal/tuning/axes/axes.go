// Package axes learns the principal axes of some vectors, and shares the bytes of a code among them.
package axes

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// MaxEntries bounds the axes times their length. Each entry is a byte in generated source, and a product for each query.
const MaxEntries = 1 << 22

// A Sample is what axes are learnt from.
type Sample struct {
	// Rows are residuals at unit length or zeros, end to end. A code scales with its vector, so a long one must not count for more.
	Rows  []float64
	Width int
	// Neighbours lists the nearest rows of each of the first few, the probes.
	Neighbours [][]int
}

func (s Sample) row(i int) []float64 { return s.Rows[i*s.Width:][:s.Width] }

// A Basis is principal axes, in order, and how vectors spread along them.
type Basis struct {
	rows [][]float64 // as [sketch.Axes] has them
	profile
}

// Learn returns a basis with enough axes for a code whose levels take so many bytes.
//
// The rows that axes are learnt from lie closer to them than any others will, and far closer if the rows are few.
// So the probes are left out until the profile has been taken from them.
func Learn(ctx context.Context, s Sample, bytes int, progress func(done float64)) (*Basis, error) {
	const early, late = 12, 4 // steps
	probes := len(s.Neighbours) * s.Width
	p := newPrincipal(s.Width, min(s.Width, MaxEntries/s.Width, 4*min(bytes, s.Width)))
	p.add(ctx, s.Rows[probes:])
	b := new(Basis)
	for step := range early + late {
		progress(float64(step) / (early + late))
		if step == early {
			b.profile = profileOf(s, p.axes)
			p.add(ctx, s.Rows[:probes])
		}
		if err := p.improve(ctx); err != nil {
			return nil, err
		}
	}
	b.rows = toBytes(p.axes, s.Width, b.variance)
	return b, ctx.Err()
}

// Fit returns the axes whose levels take at most so many bytes, and should rank near rows best.
func (b *Basis) Fit(bytes int) *sketch.Axes {
	const digits = 4
	a, first := new(sketch.Axes), 0
	for i, n := range b.share(bytes) {
		if n > 0 {
			spread := math.Sqrt(floats.Sum(b.variance[first:first+n]) / float64(n))
			spread = prepare.Rounded(min(max(spread, sketch.LeastSpread), 1), digits)
			a.Segments = append(a.Segments, sketch.Segment{Len: n, Bits: sketch.AxisBits[i], Spread: spread})
		}
		first += n
	}
	a.Rows, a.LeftOut = b.rows[:first], prepare.Rounded(max(0, 1-floats.Sum(b.variance[:first])), digits)
	return a
}

// LeftOut returns the mean share of the squared length of some rows, as in a [Sample], that lies along none of the axes.
func LeftOut(a *sketch.Axes, rows []float64) float64 {
	width := len(a.Rows[0])
	var unit []float64
	for _, row := range a.Rows {
		unit = append(unit, floats.ScaleTo(make([]float64, width), 1/floats.Norm(row, 2), row)...)
	}
	z, whole := coordinates(rows, unit, width), floats.Dot(rows, rows)
	if whole == 0 {
		return 0
	}
	return max(0, 1-floats.Dot(z, z)/whole)
}

// coordinates returns those of some rows on some axes, row after row.
func coordinates(rows, axes []float64, width int) []float64 {
	z := make([]float64, len(rows)/width*(len(axes)/width))
	linalg.InnerProducts(z, rows, axes, width)
	return z
}

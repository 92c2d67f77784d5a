package linalg

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/parallel"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A Kernel is a radial one, a polynomial, or the product of the two.
type Kernel struct {
	sketch.Kernel
	Normalize bool // rows are scaled to unit length first
}

// Own returns k(x, x).
func (k Kernel) Own(x []float64) float64 {
	value, factors := 1.0, sketch.FactorsOf(k.Kernel)
	if factors.Radial != nil {
		value = profileOf(factors.Radial).peak
	}
	if p := factors.Polynomial; p.Degree > 0 {
		square := floats.Dot(x, x)
		if k.Normalize && square > 0 {
			square = 1
		}
		base := p.Gamma*square + p.Coef0
		if factors.Unit && base > 0 {
			base = 1
		}
		value *= math.Pow(base, float64(p.Degree))
	}
	return value
}

// manyInputs is the length above which distances come from inner products. That takes half
// the arithmetic, but cancels for near points, which few rows of that length are.
const manyInputs = 64

// Landmarks computes the kernel between some fixed points and any rows. It is safe for concurrent use.
type Landmarks[T Float] struct {
	Count int

	normalize  bool
	radial     *profile
	polynomial *sketch.Polynomial
	unit       bool      // the lifted points of the polynomial have unit length
	center     []float64 // of the points; distances are taken about it, so that an offset costs no digits
	expand     bool      // distances come from inner products
	exponents  []T       // −alpha, for a strip
	panels     []*Panel[T]
}

// A Panel holds up to Side points, with one row for each coordinate.
type Panel[T Float] struct {
	count          int
	scaled, lifted []T // for the radial kernel, and for the polynomial
	spare          Tile[T]
}

// NewLandmarks prepares one or more points.
func NewLandmarks[T Float](k Kernel, points [][]float64) *Landmarks[T] {
	l := &Landmarks[T]{Count: len(points), normalize: k.Normalize, center: make([]float64, len(points[0]))}
	factors := sketch.FactorsOf(k.Kernel)
	if factors.Radial != nil {
		l.radial = new(profileOf(factors.Radial))
		l.exponents = slices.Repeat([]T{T(-l.radial.alpha)}, strip)
		l.expand = len(l.center) > manyInputs && !l.radial.root
	}
	if factors.Polynomial.Degree > 0 {
		l.polynomial, l.unit = &factors.Polynomial, factors.Unit
	}
	for _, x := range points {
		floats.AddScaled(l.center, l.shrink(x)/float64(len(points)), x)
	}
	l.panels = make([]*Panel[T], Count(len(points)))
	parallel.For(len(l.panels), func(j int) {
		l.panels[j] = l.NewPanel()
		for _, x := range points[j*Side : min((j+1)*Side, len(points))] {
			l.add(l.panels[j], x, true)
		}
	})
	return l
}

// shrink returns the factor that a point is taken with.
func (l *Landmarks[T]) shrink(x []float64) float64 {
	if !l.normalize {
		return 1
	}
	return 1 / cmp.Or(floats.Norm(x, 2), 1)
}

// NewPanel returns an empty one, for rows.
func (l *Landmarks[T]) NewPanel() *Panel[T] {
	coordinates := func(n int) []T { return make([]T, (n+short-1)/short*short*Side) }
	p, d := new(Panel[T]), len(l.center)
	switch {
	case l.expand:
		p.scaled = coordinates(d + 2)
	case l.radial != nil:
		p.scaled = coordinates(d)
	}
	if l.polynomial != nil {
		p.lifted = coordinates(d + 1)
	}
	return p
}

// Reset empties the panel.
func (p *Panel[T]) Reset() { p.count = 0 }

// Add puts one more row into a panel.
func (l *Landmarks[T]) Add(p *Panel[T], x []float64) { l.add(p, x, false) }

// add writes an expanded distance as the inner product of (x, ‖x‖², 1) and a landmark's (−2y, 1, ‖y‖²).
func (l *Landmarks[T]) add(p *Panel[T], x []float64, isLandmark bool) {
	d, shrink := len(x), l.shrink(x)
	if l.radial != nil {
		column, scale, factor, square := p.scaled[p.count:], math.Sqrt(l.radial.scale), T(1), 0.0
		if l.expand && isLandmark {
			factor = -2
		}
		for k, v := range x {
			u := T((v*shrink - l.center[k]) * scale)
			column[k*Side], square = factor*u, square+float64(u)*float64(u)
		}
		if l.expand && isLandmark {
			column[d*Side], column[(d+1)*Side] = 1, T(square)
		} else if l.expand {
			column[d*Side], column[(d+1)*Side] = T(square), 1
		}
	}
	if l.polynomial != nil {
		column, scale, constant := p.lifted[p.count:], shrink*math.Sqrt(l.polynomial.Gamma), math.Sqrt(l.polynomial.Coef0)
		if l.unit {
			length := cmp.Or(math.Hypot(scale*floats.Norm(x, 2), constant), 1)
			scale, constant = scale/length, constant/length
		}
		for k, v := range x {
			column[k*Side] = T(v * scale)
		}
		column[d*Side] = T(constant)
	}
	p.count++
}

// Values sets dst to the kernel between the rows of a panel and the landmarks of tile j. Its padding is 0.
func (l *Landmarks[T]) Values(dst Tile[T], rows *Panel[T], j int) {
	k, columns := fastest[T](), l.panels[j]
	for r := 0; r < rows.count; r += stripRows {
		values := dst[r*Side:][:strip]
		if l.radial == nil {
			for i := range values {
				values[i] = 1
			}
		} else {
			l.radialValues(k, values, rows.scaled[r:], columns.scaled)
		}
		if l.polynomial != nil {
			if rows.spare == nil {
				rows.spare = make([]T, strip)
			}
			clear(rows.spare)
			k.addInnerProducts(rows.spare, rows.lifted[r:], columns.lifted)
			multiplyByPowers(values, rows.spare, l.polynomial.Degree)
		}
	}
	clear(dst[rows.count*Side:])
	for r := 0; r < rows.count && columns.count < Side; r++ {
		clear(dst.Row(r)[columns.count:])
	}
}

func (l *Landmarks[T]) radialValues(k *kernels[T], values, rows, columns []T) {
	clear(values)
	if l.expand {
		k.addInnerProducts(values, rows, columns)
	}
	for at := 0; at < len(columns) && !l.expand; at += short * Side {
		k.addDistances(values, rows[at:], columns[at:])
	}
	switch {
	case l.radial.root:
		k.expOfRoot(values)
	case l.radial.alpha == 0:
		k.exp(values)
	case l.radial.alpha == 1:
		k.reciprocal(values)
	default:
		k.power(values, values, l.exponents)
	}
	for i := 0; i < len(values) && l.radial.peak != 1; i++ {
		values[i] *= T(l.radial.peak)
	}
}

// addInnerProducts adds the inner products of a strip of rows with all columns.
func (k *kernels[T]) addInnerProducts(sums, rows, columns []T) {
	at := 0
	for ; at+Side*Side <= len(columns); at += Side * Side {
		k.addCross(sums, rows[at:], columns[at:])
	}
	for ; at < len(columns); at += short * Side {
		k.addShortCross(sums, rows[at:], columns[at:])
	}
}

// multiplyByPowers multiplies each value by a power of its base, and overwrites the bases.
func multiplyByPowers[T Float](values, bases []T, degree int) {
	for ; degree > 0; degree /= 2 {
		for i := 0; i < len(values) && degree%2 == 1; i++ {
			values[i] *= bases[i]
		}
		for i := 0; i < len(values) && degree > 1; i++ {
			bases[i] *= bases[i]
		}
	}
}

// SetKernel sets s to the kernel between all of its points.
func (s *Symmetric) SetKernel(k Kernel, points [][]float64) {
	l := NewLandmarks[float64](k, points)
	parallel.For(len(l.panels), func(i int) {
		rows := l.NewPanel()
		for _, x := range points[i*Side : min((i+1)*Side, len(points))] {
			l.Add(rows, x)
		}
		for j := i; j < len(l.panels); j++ {
			l.Values(s.Tile(i, j), rows, j)
		}
	})
}

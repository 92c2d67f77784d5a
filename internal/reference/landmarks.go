package reference

import (
	"cmp"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// landmarks evaluates a kernel between a row and each of some fixed ones. Known
// answers come from it, so its values have the same bits on every machine.
type landmarks struct {
	sketch.Shape
	of      sketch.Kernel
	factors sketch.Modulation
	radial  mixture     // if there is such a factor
	rows    [][]float64 // as the spec gives them
}

func landmarksOf(s sketch.Whitened) landmarks {
	l := landmarks{Shape: s.Dims(), of: s.Kernel(), factors: sketch.FactorsOf(s.Kernel()), rows: s.Landmarks}
	if l.factors.Radial != nil {
		l.radial = mixtureOf(l.factors.Radial)
	}
	return l
}

// prepared returns a row as the kernel takes it.
func (l landmarks) prepared(x []float64) []float64 {
	if l.Normalize {
		x = slices.Clone(x)
		lifted{rows: [][]float64{x}}.normalize()
	}
	return x
}

// rowsOf returns those of a batch, dense and prepared.
func (l landmarks) rowsOf(b batch) (rows [][]float64) {
	v := b.vector(l.Shape)
	for _, values := range v.rows {
		x := make([]float64, v.dim)
		for k, i := range v.columns {
			x[i] = values[k]
		}
		rows = append(rows, x)
	}
	return rows
}

// kernel returns its value for two prepared rows.
func (l landmarks) kernel(x, y []float64) float64 {
	value := 1.0
	if l.factors.Radial != nil {
		value = l.falloff(squaredDistance(x, y))
	}
	if p := l.factors.Polynomial; p.Degree > 0 {
		base := (float64(p.Gamma*plainDot(x, y)) + p.Coef0) / l.divisor(x, y)
		for range p.Degree {
			value *= base
		}
	}
	return value
}

// divisor returns that of the polynomial's base.
func (l landmarks) divisor(x, y []float64) float64 {
	if !l.factors.Unit {
		return 1
	}
	p := l.factors.Polynomial
	length := func(x []float64) float64 { return math.Sqrt(float64(p.Gamma*plainDot(x, x)) + p.Coef0) }
	return cmp.Or(length(x)*length(y), 1)
}

// falloff returns the radial factor at a squared distance. The profile of its mixture rounds as the machine does.
func (l landmarks) falloff(r float64) float64 {
	switch k := l.factors.Radial.(type) {
	case sketch.Gaussian:
		return draw.Exp(-k.Gamma * r)
	case sketch.Matern12:
		return draw.Exp(-math.Sqrt(r) / k.Sigma)
	}
	t := min(r/l.radial.rate, math.MaxFloat64)
	if sum := 1 + t; sum > 1 { // This is log(1 + t), though the sum has rounded.
		t = draw.Log(sum) * (t / (sum - 1))
	}
	return l.radial.peak * draw.Exp(-l.radial.alpha*t)
}

// values returns the kernel between a prepared row and each landmark, with how far a sketcher may miss it.
func (l landmarks) values(x []float64) []rounded {
	values := make([]rounded, len(l.rows))
	for j, row := range l.rows {
		y, value := l.prepared(row), rounded{re: 1}
		if l.factors.Radial != nil {
			value = l.roundedFalloff(x, y)
		}
		if degree := l.factors.Polynomial.Degree; degree > 0 {
			base := l.roundedBase(x, y)
			for range degree {
				value = value.times(base)
			}
		}
		values[j] = rounded{re: l.kernel(x, y), slack: value.slack + FormatOf(l.Precision).Smallest}
		if !(value.abs() <= FormatOf(l.Precision).Largest/4) {
			values[j].slack = math.Inf(1)
		}
	}
	return values
}

// roundedFalloff allows for the rounding of the landmark, of a length and of the sum of squares.
// A sketcher may take a value for 0 if it is below the root of the least normal number.
func (l landmarks) roundedFalloff(x, y []float64) rounded {
	format, sum := FormatOf(l.Precision), sumSlack(l.Precision, len(x))
	r, moved := squaredDistance(x, y), 0.0
	for i := 0; i < len(y) && l.Precision == sketch.Float32; i++ {
		moved = math.Hypot(moved, y[i]-float64(float32(y[i])))
	}
	if l.Normalize {
		moved += sum/2 + 4*format.Roundoff
	}
	value, off := l.falloff(r), moved+math.Sqrt(r)*sum/2
	nearest, farthest := max(0, math.Sqrt(r)-off), math.Sqrt(r)+off
	slack := max(l.falloff(nearest*nearest)-value, value-l.falloff(farthest*farthest))
	if value > 0 { // An exponential magnifies the rounding of its argument.
		slack += format.Roundoff * value * (6 + 6*math.Abs(math.Log(value/l.radial.peak)))
	}
	return rounded{re: value, slack: slack + l.radial.peak*math.Sqrt(format.Smallest)}
}

// roundedBase returns that of the polynomial.
func (l landmarks) roundedBase(x, y []float64) rounded {
	p, divisor := l.factors.Polynomial, l.divisor(x, y)
	size, slack := p.Coef0, sumSlack(l.Precision, len(x))
	for i := range x {
		size += p.Gamma * math.Abs(x[i]*y[i])
	}
	if l.Normalize || l.factors.Unit { // A length is such a sum too.
		slack *= 2
	}
	return rounded{re: (p.Gamma*plainDot(x, y) + p.Coef0) / divisor, slack: slack * size / divisor}
}

// Reach returns a distance from landmark j of a sketch over which its kernel changes noticeably, but stays
// far from 0. A row at random is near no landmark, and has features that prove nothing.
func Reach(s sketch.Whitened, j int) float64 {
	l := landmarksOf(s)
	length, reach := Norm(l.rows[j]), math.Inf(1)
	scale := 1.0 // from the rows that the kernel takes to those of the spec
	if l.Normalize {
		scale, length, reach = cmp.Or(length, 1), 1, 0.5
	}
	if l.factors.Radial != nil {
		reach = min(reach, l.radial.bandwidth/2)
	}
	if p := l.factors.Polynomial; p.Degree > 0 {
		lifted := Norm([]float64{length, math.Sqrt(p.Coef0) / math.Sqrt(p.Gamma)})
		reach = min(reach, cmp.Or(lifted, 1/math.Sqrt(p.Gamma))/2/math.Sqrt(float64(p.Degree)))
	}
	return scale * reach
}

// Near returns landmark j of a sketch, moved in a direction by a multiple of its [Reach].
func Near(s sketch.Whitened, j int, direction []float64, multiple float64) []float64 {
	x, step := slices.Clone(s.Landmarks[j]), multiple*Reach(s, j)/Norm(direction)
	for i, v := range direction {
		x[i] += step * v
	}
	return x
}

func squaredDistance(x, y []float64) (sum float64) {
	for i := range x {
		sum += float64((x[i] - y[i]) * (x[i] - y[i]))
	}
	return sum
}

// plainDot is [Dot] for sums that are taken too often to compensate. Four of them need not wait for each other.
func plainDot(x, y []float64) float64 {
	var a, b, c, d float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		a, b, c, d = a+float64(x[0]*y[0]), b+float64(x[1]*y[1]), c+float64(x[2]*y[2]), d+float64(x[3]*y[3])
	}
	for i := range x {
		a += float64(x[i] * y[i])
	}
	return (a + b) + (c + d)
}

func reals(numbers []rounded) []float64 {
	values := make([]float64, len(numbers))
	for i, v := range numbers {
		values[i] = v.re
	}
	return values
}

package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// directions is the reference of the vectors g that a radial or an angular sketch projects on.
type directions interface {
	// project returns g·x for the picked directions, for each row.
	project(b batch, s sketch.Shape, pick []int, x lifted) result
	// adjust turns the moments for independent normal directions into those for these.
	adjust(m Moments, s sketch.Shape) Moments
	effort(q request, s sketch.Shape) effort
	tableEntries(s sketch.Shape, inputs int) float64
}

func directionsOf(d sketch.Directions) directions {
	return sketch.VisitDirections[directions](d, methods{})
}

// normalMoments returns m with what follows from its variance, if directions are independent and normal.
func normalMoments(m Moments, s sketch.Shape) Moments {
	m.guess = m.Variance
	m.Kurtosis = 1 / (m.Variance * float64(s.Output) * float64(s.Output)) // as of a count of rare events
	return m
}

// finishing adds the effort of turning projections into features: scales, lengths, phases and cosines.
func (q request) finishing(e effort) effort {
	e.time += 350*float64(q.reach) + 200*float64(q.count)*float64(q.rows)
	e.memory += 24 * float64(q.reach)
	return e
}

// matrixRows are the rows of an explicit matrix.
type matrixRows struct {
	matrix
	unit bool
}

func (methods) Matrix(d sketch.Matrix) directions {
	return matrixRows{matrix{d.Law, sketch.Real}, d.Unit}
}

func (d matrixRows) project(b batch, s sketch.Shape, pick []int, x lifted) result {
	z := filled(len(x.rows), len(pick), 0)
	for n, w := range picked(d.draw(b.stream("weights"), x.dim), pick) {
		if d.unit {
			floats.Scale(1/Norm(w), w)
		}
		for r := range z {
			z[r][n] = project(s.Precision, w, x, r)
		}
	}
	return z
}

func (d matrixRows) adjust(m Moments, _ sketch.Shape) Moments {
	if !d.independent() {
		m.Variance = math.NaN()
	}
	return m
}

func (d matrixRows) effort(q request, s sketch.Shape) effort {
	return d.matrix.effort(q)(q.lifted(s.InputDim(), sketch.Polynomial{}))
}

// stacks are the rows of independent matrices HD…HD, each at the length of a normal vector.
type stacks struct{ sketch.Stacks }

func (methods) Stacks(d sketch.Stacks) directions { return stacks{d} }

// stackLength returns the rows of one matrix HD…HD.
func stackLength(s sketch.Shape) int { return max(64, nextPowerOfTwo(s.InputDim())) }

func (d stacks) project(b batch, s sketch.Shape, pick []int, x lifted) result {
	n, z := stackLength(s), filled(len(x.rows), len(pick), 0)
	squares := b.stream("lengths").Gammas(reach(pick), float64(n)/2)
	if d.Unit {
		squares = slices.Repeat([]float64{0.5}, len(squares))
	}
	y := signal{make([]float64, n), make([]float64, n)}
	for r := range z {
		slack := Norm(x.rows[r]) * float64(d.Blocks) * transformSlack(s.Precision, n) / math.Sqrt(float64(n))
		for k, j := range pick {
			if k == 0 || j/n != pick[k-1]/n {
				clear(y.re)
				for i, column := range x.columns {
					y.re[column] = x.rows[r][i]
				}
				for block, live := 0, x.dim; block < d.Blocks; block, live = block+1, n {
					stream := b.stream("stack/%d/block/%d/signs", j/n, block)
					y.block(live, 1/math.Sqrt(float64(n)), drawSigns(stream, live, sketch.Rademacher, false))
				}
			}
			z[r][k] = rounded{re: y.re[j%n], slack: slack}.times(rounded{re: math.Sqrt(2 * squares[j])})
		}
	}
	return z
}

func (d stacks) adjust(m Moments, s sketch.Shape) Moments {
	m.Variance, m.Bias = math.NaN(), 2/float64(stackLength(s))
	if d.Blocks < 3 {
		m.Bias = math.Inf(1)
	}
	return m
}

func (d stacks) effort(q request, s sketch.Shape) effort {
	transforms, n := q.transforming(weightsOf(sketch.Rademacher, sketch.Real), d.Blocks, float64(s.InputDim()))
	e := effort{}.then(min(q.count, int(math.Ceil(float64(q.reach)/n))), transforms)
	e.memory += 8 * float64(s.Products())
	return e
}

func (d stacks) tableEntries(s sketch.Shape, inputs int) float64 {
	return float64(d.Blocks) * (float64(inputs) + float64(s.Output))
}

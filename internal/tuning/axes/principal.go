package axes

import (
	"context"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/linalg"
)

// A principal finds the leading eigenvectors of a covariance matrix by orthogonal iteration: it multiplies the axes by the
// matrix, and sets each at right angles to those before it. Axes of nearly equal variance would take many steps to come apart,
// but a code has no need of that. So a few matrix products do, where a full decomposition takes minutes.
type principal struct {
	width, count int
	covariance   *linalg.Symmetric
	matrix       []float64 // the same, in full
	axes         []float64 // end to end
}

func newPrincipal(width, count int) *principal {
	return &principal{width: width, count: count, covariance: linalg.NewSymmetric(width)}
}

// add takes in more rows.
func (p *principal) add(ctx context.Context, rows []float64) {
	var batch linalg.Batch[float32]
	for some := range slices.Chunk(rows, linalg.BatchRows*p.width) {
		if ctx.Err() == nil {
			linalg.SetRows(&batch, some, p.width)
			linalg.AddProducts(p.covariance, &batch)
		}
	}
	p.matrix = make([]float64, p.width*p.width)
	// The ridge keeps the axes apart where the rows span fewer directions than there are axes.
	ridge := 1e-6 * max(1, floats.Sum(p.covariance.Diagonals()))
	for i := range p.width {
		for j := range p.width {
			p.matrix[i*p.width+j] = p.covariance.At(i, j)
		}
		p.matrix[i*p.width+i] += ridge
	}
}

// improve takes one step, from random axes at first.
func (p *principal) improve(ctx context.Context) error {
	if p.axes == nil {
		random, columns := rand.New(rand.NewPCG(1, 2)), make([]float64, p.width*p.count)
		for i := range columns {
			columns[i] = random.NormFloat64()
		}
		if err := p.setAxes(ctx, columns); err != nil {
			return err
		}
	}
	columns := coordinates(p.matrix, p.axes, p.width)
	sortColumns(columns, p.count)
	return p.setAxes(ctx, columns)
}

// sortColumns puts the longest first. Two axes that start in the wrong order would otherwise take many steps to change places.
func sortColumns(matrix []float64, count int) {
	negated, order, was := make([]float64, count), make([]int, count), make([]float64, count)
	for i, v := range matrix {
		negated[i%count] -= v * v
	}
	floats.ArgsortStable(negated, order)
	for row := range slices.Chunk(matrix, count) {
		copy(was, row)
		for k, from := range order {
			row[k] = was[from]
		}
	}
}

// setAxes does Gram–Schmidt on the columns of a matrix Z: it takes ZU⁻¹, for the Cholesky factor U of ZᵀZ.
func (p *principal) setAxes(ctx context.Context, columns []float64) error {
	var z linalg.Batch[float64]
	linalg.SetRows(&z, columns, p.count)
	gram := linalg.NewSymmetric(p.count)
	linalg.AddProducts(gram, &z)
	for k := range p.count { // Rounding could otherwise make the matrix indefinite.
		*gram.Diagonal(k) *= 1 + 1e-12
	}
	u, err := linalg.Cholesky(ctx, gram)
	if err != nil {
		return err
	}
	u.DivideRows(&z)
	p.axes = make([]float64, p.count*p.width)
	row := make([]float64, p.count)
	for j := range p.width {
		z.Read(row, j, 0)
		for k, v := range row {
			p.axes[k*p.width+j] = v
		}
	}
	return nil
}

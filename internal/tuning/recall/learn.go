package recall

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/parallel"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/tuning/axes"
)

// FewestRows is how many it takes to learn axes from some, and to judge them by the others.
const FewestRows = 200

// CanLearn reports whether axes can be learnt from the rows.
func (b *Benchmark) CanLearn() bool {
	return b.rows.Len() >= FewestRows && b.inputs <= sketch.MaxAxisInputs
}

// LearntFrom returns from how many: two thirds of the rows, or as many as are of use and fit in 256 MiB.
func (b *Benchmark) LearntFrom() int { return min(b.rows.Len()*2/3, 1<<14, 1<<25/b.inputs) }

// learn returns the axes for codes with a center, which may be nil, and a function that tells the rows that it has not seen.
// It takes the last of the shuffled rows, since the first are the queries.
func (b *Benchmark) learn(ctx context.Context, center []float64, levelBytes int) (basis *axes.Basis, unseen func(row int) bool, err error) {
	places := b.order[len(b.order)-b.LearntFrom():]
	b.progress("learning axes from %d rows", len(places))
	sample := axes.Sample{Width: b.inputs}
	sample.Rows, err = b.read(places)
	if err != nil {
		return nil, nil, err
	}
	for row := range slices.Chunk(sample.Rows, b.inputs) {
		b.metric.prepare(row)
	}
	sample.Neighbours = b.neighbours(sample.Rows, min(512, len(places)/6))
	b.toResiduals(sample.Rows, center)
	basis, err = axes.Learn(ctx, sample, levelBytes, func(done float64) {
		b.progress("learning axes from %d rows: %.0f%%", len(places), 100*done)
	})
	seen := make([]bool, len(b.order))
	for _, i := range places {
		seen[i] = true
	}
	return basis, func(row int) bool { return row < 0 || !seen[row] }, err
}

// read returns the inputs that codes take of some rows, end to end.
func (b *Benchmark) read(places []int) ([]float64, error) {
	all, rows := make([]float64, 0, len(places)*b.inputs), b.rows.DenseReader()
	for _, i := range places {
		row, err := rows(i)
		if err != nil {
			return nil, err
		}
		all = append(all, row.Value[:b.inputs]...)
	}
	return all, nil
}

func (b *Benchmark) toResiduals(rows, center []float64) {
	for row := range slices.Chunk(rows, b.inputs) {
		b.metric.toResidual(row, center)
	}
}

// neighbours returns a few of the nearest of some prepared rows, for each of the first so many.
func (b *Benchmark) neighbours(rows []float64, count int) [][]int {
	const few = 4
	total := len(rows) / b.inputs
	var lengths []float64
	for row := range slices.Chunk(rows, b.inputs) {
		lengths = append(lengths, floats.Norm(row, 2))
	}
	products, near := make([]float64, count*total), make([][]int, count)
	linalg.InnerProducts(products, rows[:count*b.inputs], rows, b.inputs)
	parallel.For(count, func(i int) {
		q := query{nearest: slices.Repeat([]neighbour{{i, math.Inf(1)}}, few)}
		for j, product := range products[i*total:][:total] {
			if j != i {
				q.offer(neighbour{j, b.metric.atLeast(product, lengths[j], lengths[i], b.inputs)})
			}
		}
		for _, n := range q.nearest {
			near[i] = append(near[i], n.row)
		}
	})
	return near
}

package recall

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/parallel"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/tuning/axes"
)

// Axes are learnt from some rows and judged by the others. That takes so many distinct rows, and so many true neighbours among the others.
const fewestRows, fewestNeighbours = 200, 100

// split chooses the rows to learn from: two thirds of the distinct ones, or as many as are of use and fit in 256 MiB.
// It takes the last of the shuffled rows, since the first are the queries. A copy of such a row is no other row.
func (b *Benchmark) split() {
	most, distinct := min(1<<14, 1<<25/b.inputs), map[uint64]bool{}
	for _, row := range slices.Backward(b.order) {
		if !distinct[b.hashes[row]] {
			distinct[b.hashes[row]], b.learnt = true, append(b.learnt, row)
		}
		if len(b.learnt)*2/3 == most {
			break
		}
	}
	b.learnt, b.seen = b.learnt[:len(b.learnt)*2/3], map[uint64]bool{}
	for _, row := range b.learnt {
		b.seen[b.hashes[row]] = true
	}
}

func hashOf(row []float64) (hash uint64) {
	for _, v := range row {
		hash = bits.RotateLeft64(hash^math.Float64bits(v), 29) * 0x9e3779b97f4a7c15
		hash++ // Otherwise zeros at the start would not count.
	}
	return hash
}

func (b *Benchmark) unseen(row int) bool { return row < 0 || !b.seen[b.hashes[row]] }

// WhyNoAxes says why none can be learnt and judged, or returns "".
func (b *Benchmark) WhyNoAxes() string {
	var neighbours float64
	for _, q := range b.queries {
		if b.unseen(q.own) {
			_, n := q.hits(nil, b.metric, b.unseen)
			neighbours += n
		}
	}
	switch {
	case b.inputs > sketch.MaxAxisInputs:
		return fmt.Sprintf("they are for at most %d inputs", sketch.MaxAxisInputs)
	case len(b.learnt) < fewestRows*2/3:
		return fmt.Sprintf("they need %d distinct rows or more", fewestRows)
	case neighbours < fewestNeighbours:
		return "so few queries and neighbours could not judge them: give more, or a larger -sample"
	}
	return ""
}

// LearntFrom returns from how many rows axes are learnt.
func (b *Benchmark) LearntFrom() int { return len(b.learnt) }

// learn returns the axes for codes with a center, which may be nil.
func (b *Benchmark) learn(ctx context.Context, center []float64, levelBytes int) (_ *axes.Basis, err error) {
	places := b.learnt
	b.progress("learning axes from %d rows", len(places))
	sample := axes.Sample{Width: b.inputs}
	sample.Rows, err = b.read(places)
	if err != nil {
		return nil, err
	}
	for row := range slices.Chunk(sample.Rows, b.inputs) {
		b.metric.prepare(row)
	}
	sample.Neighbours = b.neighbours(sample.Rows, min(512, len(places)/6))
	b.toResiduals(sample.Rows, center)
	return axes.Learn(ctx, sample, levelBytes, func(done float64) {
		b.progress("learning axes from %d rows: %.0f%%", len(places), 100*done)
	})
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

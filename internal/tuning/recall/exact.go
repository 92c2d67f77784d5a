package recall

import (
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/parallel"
)

// blockNumbers bounds the rows that are held at once, and their products with the queries.
const blockNumbers = 1 << 20

// solve finds the exact distances of each query's nearest rows, and the mean of the rows.
// A matrix product rules most rows out. It can cancel badly, so the rest are compared directly.
func (b *Benchmark) solve(ctx context.Context) error {
	width, total, n := b.rows.Width, b.rows.Len(), len(b.queries)
	var ys []float64
	for i := range b.queries {
		q := &b.queries[i]
		ys, q.nearest = append(ys, q.prepared...), slices.Repeat([]float64{math.Inf(1)}, b.wanted())
	}
	most := min(total, max(16, blockNumbers/max(width, n)))
	xs, lengths, products := make([]float64, most*width), make([]float64, most), make([]float64, n*most)
	b.mean = make([]float64, width)
	rows := b.rows.DenseReader()
	for first := 0; first < total && ctx.Err() == nil; first += most {
		b.progress("finding the exact neighbours: row %d of %d", first, total)
		count := min(most, total-first)
		for r := range count {
			row, err := rows(first + r)
			if err != nil {
				return err
			}
			x := xs[r*width:][:width]
			copy(x, row.Value)
			b.metric.prepare(x)
			lengths[r] = floats.Norm(x, 2)
			if b.metric.normalize {
				row.Value = x
			}
			floats.AddScaled(b.mean, 1/float64(total), row.Value)
			square := floats.Dot(row.Value, row.Value)
			b.meanSquare += square / float64(total)
		}
		linalg.InnerProducts(products, ys, xs[:count*width], width)
		parallel.For(n, func(i int) {
			q := &b.queries[i]
			length := floats.Norm(q.prepared, 2)
			for r, product := range products[i*count:][:count] {
				if b.metric.atLeast(product, lengths[r], length, width) >= q.limit() || first+r == q.own {
					continue
				}
				q.offer(b.metric.distance(xs[r*width:][:width], q.prepared))
			}
		})
	}
	return ctx.Err()
}

// limit returns the distance of the last of the nearest rows.
func (q *query) limit() float64 { return q.nearest[len(q.nearest)-1] }

func (q *query) offer(distance float64) {
	if distance < q.limit() {
		at := sort.SearchFloat64s(q.nearest, distance)
		copy(q.nearest[at+1:], q.nearest[at:])
		q.nearest[at] = distance
	}
}

// share returns how many of a query's nearest rows are among some rows at these exact
// distances, from 0 to 1. Rows that tie for the last places stand in for one another, but not for nearer rows.
func (q *query) share(distances []float64, m metric) float64 {
	tolerance := m.tolerance(q.limit())
	places := len(q.nearest) - sort.SearchFloat64s(q.nearest, q.limit()-tolerance)
	nearer, tied := 0, 0
	for _, d := range distances {
		switch {
		case d < q.limit()-tolerance:
			nearer++
		case d <= q.limit()+tolerance:
			tied++
		}
	}
	return float64(nearer+min(tied, places)) / float64(len(q.nearest))
}

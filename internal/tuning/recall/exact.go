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

// solve finds the exact distances of each query's nearest rows, and the mean and the hashes of the rows.
// A matrix product rules most rows out. It can cancel badly, so the rest are compared directly.
func (b *Benchmark) solve(ctx context.Context) error {
	width, total, n := b.rows.Width, b.rows.Len(), len(b.queries)
	var ys []float64
	for i := range b.queries {
		q := &b.queries[i]
		ys, q.nearest = append(ys, q.prepared...), slices.Repeat([]neighbour{{-1, math.Inf(1)}}, b.wanted())
	}
	most := min(total, max(16, blockNumbers/max(width, n)))
	xs, lengths, products := make([]float64, most*width), make([]float64, most), make([]float64, n*most)
	b.mean = make([]float64, b.inputs)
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
			b.hashes = append(b.hashes, hashOf(row.Value))
			described := row.Value[:b.inputs]
			if b.metric.normalize {
				toUnitLength(described)
			}
			floats.AddScaled(b.mean, 1/float64(total), described)
			b.meanSquare += floats.Dot(described, described) / float64(total)
		}
		linalg.InnerProducts(products, ys, xs[:count*width], width)
		parallel.For(n, func(i int) {
			q := &b.queries[i]
			length := floats.Norm(q.prepared, 2)
			for r, product := range products[i*count:][:count] {
				if b.metric.atLeast(product, lengths[r], length, width) >= q.limit() || first+r == q.own {
					continue
				}
				q.offer(neighbour{first + r, b.metric.distance(xs[r*width:][:width], q.prepared)})
			}
		})
	}
	return ctx.Err()
}

// limit returns the distance of the last of the nearest rows.
func (q *query) limit() float64 { return q.nearest[len(q.nearest)-1].distance }

// placeOf returns how many of the nearest rows are nearer than a distance.
func (q *query) placeOf(distance float64) int {
	return sort.Search(len(q.nearest), func(i int) bool { return q.nearest[i].distance >= distance })
}

func (q *query) offer(n neighbour) {
	if n.distance < q.limit() {
		at := q.placeOf(n.distance)
		copy(q.nearest[at+1:], q.nearest[at:])
		q.nearest[at] = n
	}
}

// hits returns how many of a query's nearest rows count, and how many of those are among the rows that were found.
// Rows that tie for the last places stand in for one another, but not for nearer rows.
func (q *query) hits(found []neighbour, m metric, counts func(row int) bool) (hits, of float64) {
	tolerance := m.tolerance(q.limit())
	firstTied, tied, tiedThatCount := q.placeOf(q.limit()-tolerance), 0, 0.0
	for i, n := range q.nearest {
		if counts(n.row) {
			of++
			if i >= firstTied {
				tiedThatCount++
			}
		}
	}
	for _, n := range found {
		switch {
		case n.distance >= q.limit()-tolerance && n.distance <= q.limit()+tolerance:
			tied++
		case n.distance < q.limit() && counts(n.row):
			hits++
		}
	}
	places := len(q.nearest) - firstTied
	return hits + tiedThatCount*float64(min(tied, places))/float64(places), of
}

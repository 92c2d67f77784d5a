package reference

import (
	"fmt"
	"slices"

	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A batch is the rows that the reference is asked for, and the seed of the sketch.
type batch struct {
	seed  uint64
	index []int32 // where the rows have their values, ascending; nil stands for every input
	rows  [][]float64
	unit  bool // the rows are to have unit length, whatever the shape says
	// given, if set, is the input of each factor, in place of the rows.
	given []lifted
	// part says that the sketch is a part of another, which may want many of its
	// numbers. Fast transforms may then stand in for the definitions.
	part bool
	// series, if set, is the seed of a series. Its terms have seeds of their own, but share what it draws.
	series *uint64
	// thorough asks for the best variance that can be had, however long it takes.
	thorough bool
}

// ofSeries returns the batch that draws what the terms of a series share.
func (b batch) ofSeries() batch {
	if b.series != nil {
		b.seed = *b.series
	}
	return b
}

// stream returns the random numbers of one table.
func (b batch) stream(label string, args ...any) draw.Stream {
	return draw.NewStream(b.seed, fmt.Sprintf(label, args...))
}

// reseed returns the batch for a part that has a seed of its own.
func (b batch) reseed(label string, args ...any) batch {
	b.seed = draw.Subseed(b.seed, fmt.Sprintf(label, args...))
	return b
}

// within returns the batch of the n inputs from start on.
func (b batch) within(start, n int) batch {
	lo, hi := start, start+n
	if b.index != nil {
		lo, _ = slices.BinarySearch(b.index, int32(start))
		hi, _ = slices.BinarySearch(b.index, int32(start+n))
		b.index = slices.Clone(b.index[lo:hi])
		for k := range b.index {
			b.index[k] -= int32(start)
		}
	}
	b.rows = slices.Clone(b.rows)
	for r, x := range b.rows {
		b.rows[r] = x[lo:hi]
	}
	return b
}

// products returns the picked products of each row. pick ascends.
func (b batch) products(s sketch.Sketch, pick []int) result { return methodOf(s).products(b, pick) }

func (b batch) allProducts(s sketch.Sketch) result {
	m := s.Dims().Products()
	return b.products(s, Spread(m, m))
}

// features returns all features of a part, in their order.
func (b batch) features(s sketch.Sketch) result {
	b.part = true
	z := b.allProducts(s)
	if s.Dims().Field != sketch.ComplexToReal {
		return z
	}
	for r := range z {
		for j, v := range z[r] {
			z[r] = append(z[r], rounded{re: v.im, slack: v.slack})
			z[r][j].im = 0
		}
	}
	return z
}

// featuresAt returns the features of a part at some places, in any order.
func (b batch) featuresAt(s sketch.Sketch, places []int) result {
	m, output := s.Dims().Products(), s.Dims().Output
	if len(places) >= output {
		return b.features(s).at(places)
	}
	if len(places) == 0 {
		return make(result, len(b.rows))
	}
	products := make([]int, len(places))
	for n, j := range places {
		products[n] = j % m
	}
	pick := ascending(products)
	for n, j := range products {
		products[n], _ = slices.BinarySearch(pick, j)
	}
	b.part = true
	z := b.products(s, pick).at(products)
	for r := 0; r < len(z) && m < output; r++ {
		for n, j := range places {
			z[r][n] = rounded{re: z[r][n].part(j / m), slack: z[r][n].slack}
		}
	}
	return z
}

// A result has some numbers of a sketch, for each row.
type result [][]rounded

// at returns the numbers at some places.
func (z result) at(places []int) result {
	picked := make(result, len(z))
	for r := range z {
		picked[r] = at(z[r], places)
	}
	return picked
}

// filled returns a result in which every number is v.
func filled(rows, count int, v float64) result {
	z := make(result, rows)
	for r := range z {
		z[r] = slices.Repeat([]rounded{{re: v}}, count)
	}
	return z
}

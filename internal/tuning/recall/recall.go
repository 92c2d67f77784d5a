// Package recall measures how many of a query's nearest rows a search of their codes
// finds, and chooses the codes that find enough.
package recall

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/spool"
	"github.com/sketchgen/sketchgen/spec"
)

// Depth says how far a search goes.
type Depth struct {
	Nearest int `json:"nearest"` // how many rows it is to find
	Rescore int `json:"rescore"` // how many it may return, for exact distances to choose among
}

// mostQueries returns how many queries of a width may be held at once.
func mostQueries(width int) int { return max(2, (1<<25)/width) }

// A Benchmark is some rows, some queries, and the exact answers under one metric.
type Benchmark struct {
	Warnings []string

	rows     *spool.Rows
	queries  []query
	source   string // of the queries
	metric   metric
	depth    Depth
	inputs   int   // that codes take; the exact distances are those of the whole rows
	order    []int // of the rows, shuffled
	progress func(format string, args ...any)

	// These are of the vectors that codes describe: those inputs, at unit length if the spec normalizes.
	mean       []float64
	meanSquare float64

	hashes []uint64        // of each row
	learnt []int           // the rows that axes are learnt from
	seen   map[uint64]bool // their hashes
}

type query struct {
	row      data.Row    // dense, with the inputs that codes take
	own      int         // its place among the rows, or −1
	prepared []float64   // for the metric
	nearest  []neighbour // ascending
}

// A neighbour is a row, at its exact distance from a query.
type neighbour struct {
	row      int
	distance float64
}

// Queries says what to search for: Given, or else so many of the rows themselves.
// Each of those searches all rows but itself.
type Queries struct {
	Given *spool.Rows
	Count int
	Depth
}

// New finds the exact answers under the metric of s, for rows that have been read to their end.
// They may be longer than the input of s, whose codes are then of their first numbers.
func New(ctx context.Context, s spec.Spec, rows *spool.Rows, queries Queries, progress func(string, ...any)) (*Benchmark, error) {
	b := &Benchmark{
		Warnings: []string{}, rows: rows, metric: metric{s.Metric, s.Normalize}, depth: queries.Depth,
		inputs: s.InputDim(), order: shuffled(rows.Len()), progress: progress,
	}
	rows.Width = max(rows.Width, b.inputs) // A sparse file need not reach the last input.
	err := rows.Flush()
	if err == nil {
		err = b.chooseQueries(queries)
	}
	if err == nil {
		err = b.solve(ctx)
	}
	if err != nil {
		return nil, err
	}
	b.split()
	if b.searched() <= b.depth.Rescore {
		b.warn("a search of %d rows says little of the recall, which falls as rows are added: give about as many as you will search.", b.searched())
	}
	if queries.Given != nil && 2*b.queriesAmongRows() > len(b.queries) {
		b.warn("most queries are also rows of %s, which makes them easy: give other queries, or leave -queries out.", rows.Source)
	}
	return b, nil
}

func shuffled(n int) []int { return rand.New(rand.NewPCG(1, 2)).Perm(n) }

func (b *Benchmark) warn(format string, args ...any) {
	b.Warnings = append(b.Warnings, fmt.Sprintf(format, args...))
}

func (b *Benchmark) chooseQueries(queries Queries) error {
	from := b.rows
	if queries.Given != nil {
		from = queries.Given
		err := from.Flush()
		if err != nil {
			return err
		}
	}
	b.source = from.Source
	places := shuffled(from.Len())
	places = places[:min(len(places), queries.Count, mostQueries(from.Width))]
	slices.Sort(places)
	rows := from.DenseReader()
	for _, i := range places {
		row, err := rows(i)
		if err != nil {
			return err
		}
		if b.metric.name != spec.Euclidean && floats.Norm(row.Value, 1) == 0 {
			continue
		}
		q := query{row: row.Clone(), own: i, prepared: slices.Clone(row.Value)}
		q.row.Value = q.row.Value[:b.inputs]
		if queries.Given != nil {
			q.own = -1
		}
		b.metric.prepare(q.prepared)
		b.queries = append(b.queries, q)
	}
	switch zeros := len(places) - len(b.queries); {
	case b.queries == nil:
		return fmt.Errorf("%s: the queries are all zero, and so have no nearest rows by metric %s: check the columns", b.source, b.metric.name)
	case zeros > 0:
		b.warn("%d of %d queries are zero, and are left out: by metric %s, no row is nearer to them than another.", zeros, len(places), b.metric.name)
	}
	return nil
}

// searched returns how many rows a query can find.
func (b *Benchmark) searched() int {
	if b.queries[0].own >= 0 {
		return b.rows.Len() - 1
	}
	return b.rows.Len()
}

func (b *Benchmark) wanted() int { return min(b.depth.Nearest, b.searched()) }

// queriesAmongRows counts those whose nearest row is as near as they are to themselves.
func (b *Benchmark) queriesAmongRows() (n int) {
	for _, q := range b.queries {
		if q.nearest[0].distance == b.metric.distance(q.prepared, q.prepared) {
			n++
		}
	}
	return n
}

// Mean returns the center that suits the rows.
func (b *Benchmark) Mean() []float64 { return b.mean }

// worthCentering is the value of [Benchmark.offCenter] below which a center changes little.
const worthCentering = 0.2

// offCenter returns the share of the rows' squared distance from a center, which
// may be nil, that their mean as the center would remove.
func (b *Benchmark) offCenter(center []float64) float64 {
	square := floats.Dot(b.mean, b.mean)
	offset := square
	if center != nil {
		offset = metric{name: spec.Euclidean}.distance(b.mean, center)
	}
	return offset / (b.meanSquare - square + offset)
}

// TakesFirst reports whether codes take only the first inputs of the rows.
func (b *Benchmark) TakesFirst() bool { return b.inputs < b.rows.Width }

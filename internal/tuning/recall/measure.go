package recall

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/spool"
	"github.com/sketchgen/sketchgen/internal/parallel"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/spec"
)

// Result is the recall of one kind of code. It is part of the JSON of eval and tune.
type Result struct {
	Bits     int     `json:"bits"`
	Centered bool    `json:"centered"`
	Bytes    int     `json:"code_bytes"`
	Recall   float64 `json:"recall"`
	Margin   float64 `json:"recall_standard_error"` // from the choice of queries
	Rescored float64 `json:"recall_rescored"`       // within the first [Rescored]
}

// Scope says what a recall was measured on.
type Scope struct {
	Metric   spec.Metric `json:"metric"`
	Nearest  int         `json:"nearest"`
	Queries  int         `json:"queries"`
	Searched int         `json:"searched"`
}

// Scope returns the scope of all the benchmark's results.
func (b *Benchmark) Scope() Scope {
	return Scope{b.metric.name, b.wanted(), len(b.queries), b.searched()}
}

const (
	searchBytes   = 16 << 20 // of codes that are held at once
	encodeNumbers = 1 << 17  // of rows in one request; both ends of the pipe allocate for each
)

// Measure encodes the rows and searches them with one sketcher of a process, at its spec's seed.
func (b *Benchmark) Measure(p *runner.Process, sketcher int) (Result, error) {
	return b.measure(p, sketcher, searchBytes)
}

func (b *Benchmark) measure(p *runner.Process, sketcher, mostBytes int) (Result, error) {
	s, searchAll := p.Specs[sketcher], search[float32]
	if s.Precision == spec.Float64 {
		searchAll = search[float64]
	}
	found, err := searchAll(b, p, sketcher, mostBytes)
	if err != nil {
		return Result{}, err
	}
	first, rescored, err := b.score(found)
	r := Result{Bits: s.Bits, Centered: s.Center != "", Bytes: runner.CodeBytes(s), Recall: mean(first), Rescored: mean(rescored)}
	if len(first) > 1 {
		r.Margin = stat.StdErr(stat.StdDev(first, nil), float64(len(first)))
	}
	return r, err
}

// mean drops the rounding of its sum, by which a recall of just 0.9 could miss a goal of 0.9.
func mean(shares []float64) float64 { return math.Round(stat.Mean(shares, nil)*1e9) / 1e9 }

// search returns the first [Rescored] rows of each query. It searches a part of the
// codes at a time, and merges the parts in the order that one search of all would give.
func search[T runner.Float](b *Benchmark, p *runner.Process, sketcher, mostBytes int) ([][]runner.Neighbour, error) {
	s := p.Specs[sketcher]
	remote, err := runner.Fastest[T](p, sketcher, s.Seed)
	if err != nil {
		return nil, err
	}
	queries := &runner.Block[T]{Source: b.source}
	for _, q := range b.queries {
		queries.Add(q.row)
	}
	_, err = remote.Codes(queries) // A query overflows where its code would.
	if err != nil {
		return nil, err
	}
	found := make([][]runner.Neighbour, len(b.queries))
	total, part := b.rows.Len(), max(1, mostBytes/runner.CodeBytes(s))
	for first := 0; first < total; first += part {
		b.progress("searching %d-bit codes: row %d of %d", s.Bits, first, total)
		codes, err := encode(remote, b.rows, first, min(first+part, total))
		if err != nil {
			return nil, err
		}
		some, err := remote.Search(codes, queries, Rescored+1) // One may be the query itself.
		if err != nil {
			return nil, err
		}
		for i, q := range b.queries {
			for _, n := range some[i] {
				n.Row += first
				if n.Row != q.own {
					found[i] = append(found[i], n)
				}
			}
			slices.SortStableFunc(found[i], func(x, y runner.Neighbour) int { return cmp.Compare(x.Distance, y.Distance) })
			found[i] = found[i][:min(len(found[i]), Rescored)]
		}
	}
	return found, nil
}

// encode returns the codes of the rows from lo up to hi.
func encode[T runner.Float](remote runner.Remote[T], rows *spool.Rows, lo, hi int) (codes []byte, err error) {
	cursor, block := rows.DenseReader(), &runner.Block[T]{Source: rows.Source}
	for i := lo; i < hi; i++ {
		row, err := cursor(i)
		if err != nil {
			return nil, err
		}
		block.Add(row)
		if block.Len()*rows.Width < encodeNumbers && i < hi-1 {
			continue
		}
		some, err := remote.Codes(block)
		if err != nil {
			return nil, err
		}
		codes = append(codes, some...)
		block.Reset()
	}
	return codes, nil
}

// score returns the recall of each query, in its first [Nearest] rows and in all that it has found.
func (b *Benchmark) score(found [][]runner.Neighbour) (first, rescored []float64, err error) {
	n := len(found)
	first, rescored, errs := make([]float64, n), make([]float64, n), make([]error, n)
	cursors := sync.Pool{New: func() any { return b.rows.DenseReader() }}
	parallel.For(n, func(i int) {
		q, rows := &b.queries[i], cursors.Get().(func(int) (data.Row, error))
		defer cursors.Put(rows)
		var distances []float64
		for _, neighbour := range found[i] {
			row, err := rows(neighbour.Row)
			if err != nil {
				errs[i] = err
				return
			}
			b.metric.prepare(row.Value)
			distances = append(distances, b.metric.distance(row.Value, q.prepared))
		}
		first[i], rescored[i] = q.share(distances[:min(len(distances), Nearest)], b.metric), q.share(distances, b.metric)
	})
	return first, rescored, cmp.Or(errs...)
}

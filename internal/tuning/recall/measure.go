package recall

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/parallel"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// Result is the recall of one kind of code. It is part of the JSON of eval and tune.
type Result struct {
	Bits           int     `json:"bits"` // 0 for a code on axes
	Output         int     `json:"output"`
	Axes           int     `json:"axes"`
	Centered       bool    `json:"centered"`
	Bytes          int     `json:"code_bytes"`
	Recall         float64 `json:"recall"`
	Margin         float64 `json:"recall_standard_error"` // from the choice of queries
	Rescored       float64 `json:"recall_rescored"`       // within the first Rescore of the [Depth]
	RescoredMargin float64 `json:"recall_rescored_standard_error"`
}

// Scope says what a recall was measured on.
type Scope struct {
	Metric spec.Metric `json:"metric"`
	Depth
	Queries  int `json:"queries"`
	Searched int `json:"searched"`
}

// Scope returns the scope of all the benchmark's results.
func (b *Benchmark) Scope() Scope {
	return Scope{b.metric.name, Depth{b.wanted(), b.depth.Rescore}, len(b.queries), b.searched()}
}

const (
	searchBytes   = 16 << 20 // of codes that are held at once
	encodeNumbers = 1 << 17  // of rows in one request; both ends of the pipe allocate for each
)

// Measure encodes the rows and searches them with one sketcher of a process, at its spec's seed.
func (b *Benchmark) Measure(p *runner.Process, sketcher int) (Result, error) {
	return b.measure(p, sketcher, searchBytes, everyRow)
}

func everyRow(int) bool { return true }

// measure counts only some rows, as queries and as their neighbours. It searches all rows in any case.
func (b *Benchmark) measure(p *runner.Process, sketcher, mostBytes int, counts func(row int) bool) (Result, error) {
	s, searchAll := p.Specs[sketcher], search[float32]
	if s.Precision == spec.Float64 {
		searchAll = search[float64]
	}
	found, err := searchAll(b, p, sketcher, mostBytes)
	if err != nil {
		return Result{}, err
	}
	exact, err := b.rescore(found)
	if err != nil {
		return Result{}, err
	}
	r := Result{Bits: s.Bits, Output: s.Output, Centered: s.Center != "", Bytes: runner.CodeBytes(s)}
	if code := sketch.CodeOf(s.Tree()); code.Axes != nil {
		r.Axes = code.Len()
	}
	r.Recall, r.Margin = b.score(exact, b.depth.Nearest, counts)
	r.Rescored, r.RescoredMargin = b.score(exact, b.depth.Rescore, counts)
	return r, nil
}

// score returns the recall within the first few rows that each query has found, and its standard error.
func (b *Benchmark) score(found [][]neighbour, few int, counts func(row int) bool) (recall, margin float64) {
	var hits, of []float64
	for i, q := range b.queries {
		if q.own < 0 || counts(q.own) {
			h, n := q.hits(found[i][:min(len(found[i]), few)], b.metric, counts)
			hits, of = append(hits, h), append(of, n)
		}
	}
	total, n := max(1, floats.Sum(of)), float64(len(of))
	recall = floats.Sum(hits) / total
	floats.AddScaled(hits, -recall, of)
	// The rounding of the sum is dropped, by which a recall of just 0.9 could miss a goal of 0.9.
	return math.Round(recall*1e9) / 1e9, floats.Norm(hits, 2) / total * math.Sqrt(n/max(1, n-1))
}

// search returns the rows of each query that may be rescored. It searches a part of the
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
		codes, err := encode(b, remote, runner.CodeBytes(s), first, min(first+part, total))
		if err != nil {
			return nil, err
		}
		b.progress("searching codes of %d bytes: row %d of %d", runner.CodeBytes(s), first, total)
		some, err := remote.Search(codes, queries, min(b.depth.Rescore, total)+1) // One may be the query itself.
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
			found[i] = found[i][:min(len(found[i]), b.depth.Rescore)]
		}
	}
	return found, nil
}

// encode returns the codes of the rows from lo up to hi.
func encode[T runner.Float](b *Benchmark, remote runner.Remote[T], size, lo, hi int) (codes []byte, err error) {
	cursor, block := b.rows.DenseReader(), &runner.Block[T]{Source: b.rows.Source}
	for i := lo; i < hi; i++ {
		row, err := cursor(i)
		if err != nil {
			return nil, err
		}
		row.Value = row.Value[:b.inputs]
		block.Add(row)
		if block.Len()*b.inputs < encodeNumbers && i < hi-1 {
			continue
		}
		b.progress("making codes of %d bytes: row %d of %d", size, i, b.rows.Len())
		some, err := remote.Codes(block)
		if err != nil {
			return nil, err
		}
		codes = append(codes, some...)
		block.Reset()
	}
	return codes, nil
}

// rescore returns what each query has found, in the same order, with the exact distances.
func (b *Benchmark) rescore(found [][]runner.Neighbour) ([][]neighbour, error) {
	exact, errs := make([][]neighbour, len(found)), make([]error, len(found))
	cursors := sync.Pool{New: func() any { return b.rows.DenseReader() }}
	parallel.For(len(found), func(i int) {
		rows := cursors.Get().(func(int) (data.Row, error))
		defer cursors.Put(rows)
		for _, n := range found[i] {
			row, err := rows(n.Row)
			if err != nil {
				errs[i] = err
				return
			}
			b.metric.prepare(row.Value)
			exact[i] = append(exact[i], neighbour{n.Row, b.metric.distance(row.Value, b.queries[i].prepared)})
		}
	})
	return exact, cmp.Or(errs...)
}

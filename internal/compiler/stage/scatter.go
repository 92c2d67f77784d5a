package stage

import (
	"cmp"
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Scatter is the stage that adds signs[i] × x[k] to buckets[places[i]] for each k.
// If Table is 0, i is k; otherwise it is index[k], which is below Table.
type Scatter struct {
	Len   int
	One   bool // a 1 follows x
	Table int
	Size  int // of buckets
	Index machine.Type
	// Copies, if not 0, divides buckets into so many sets, which the inputs take in turn.
	Copies int
	// Waves, if not 0, is the count of lanes. An input is then added to the whole vector that has its bucket, times the row of
	// waves for the bucket's lane. That leaves each vector of buckets Hadamard-transformed, at nearly the cost of one addition.
	Waves int
}

// Name implements [Stage].
func (Scatter) Name() string { return "Scatter" }

func (s Scatter) String() string {
	what := plural(s.Len, "input")
	switch {
	case s.Len == 0:
		return "adds the constant to its bucket"
	case s.Table > 0:
		what = "a block of " + plural(s.Len, "non-zero")
	case s.One:
		what += " and a constant"
	}
	if s.Copies > 0 {
		return fmt.Sprintf("adds %s to %d copies of their buckets", what, s.Copies)
	}
	return fmt.Sprintf("adds %s to their buckets", what)
}

// Formula implements [Stage].
func (s Scatter) Formula() string {
	return lines(s.additions(), when(s.Waves > 0, fmt.Sprintf(
		"What is added to buckets[%dv + l] goes to each buckets[%[1]dv + j] instead, times waves[%[1]dl + j].", s.Waves)))
}

func (s Scatter) additions() string {
	if s.Len == 0 {
		return "buckets[places[0]] += signs[0]"
	}
	entry, set := "k", ""
	if s.Table > 0 {
		entry = "index[k]"
	}
	if s.Copies > 1 {
		set = fmt.Sprintf("%d(k mod %d) + ", s.Size/s.Copies, s.Copies)
	}
	return fmt.Sprintf("buckets[%splaces[%s]] += signs[%[2]s] × x[k], for k < %d%s",
		set, entry, withOne(s.Len, s.One), when(s.One, fmt.Sprintf(", with x[%d] = 1", s.Len)))
}

// Params implements [Stage].
func (s Scatter) Params() []machine.Param {
	entries := cmp.Or(s.Table, withOne(s.Len, s.One))
	params := []machine.Param{
		param.Buckets.Update(s.Size), param.Places.Read(entries).Of(s.Index), param.Signs.Read(entries),
	}
	if s.Len > 0 {
		params = append(params, param.X.Read(s.Len))
	}
	if s.Table > 0 {
		params = append(params, param.Index.Read(s.Len).Of(machine.Uint32))
	}
	if s.Waves > 0 {
		params = append(params, param.Waves.Read(s.Waves*s.Waves))
	}
	return params
}

// emit takes one input at a time on every back end. Two inputs may share a bucket, and
// finding that out across lanes costs more than the additions.
func (s Scatter) emit(e emitter) {
	if s.Len > 0 {
		unroll := max(4, s.Copies)
		by := each(unroll, param.X, param.Places, param.Signs)
		if s.Table > 0 {
			by = each(unroll, param.X, param.Index)
		}
		e.sweep("block", s.Len, unroll, by, func(n int) {
			for k := range n {
				s.add(e, k)
			}
		})
	}
	if s.One {
		e.Comment("The constant.")
		s.add(e, s.Len)
	}
}

// add adds input k to its bucket.
func (s Scatter) add(e emitter, k int) {
	entry := func(table param.Handle) machine.Place { return e.at(table, k) }
	if s.Table > 0 {
		i := named(e, e.LoadIndex(e.at(param.Index, k)), "input")
		entry = func(table param.Handle) machine.Place { return e.indexed(table, 0, i, 0) }
	}
	factors := []machine.Place{entry(param.Signs)}
	if k < s.Len {
		factors = append(factors, e.at(param.X, k))
	}
	copies := max(1, s.Copies)
	bucket := named(e, e.LoadIndex(entry(param.Places)), "bucket")
	set := k % copies * (s.Size / copies)
	if s.Waves == 0 {
		e.Accumulate(e.indexed(param.Buckets, set, bucket, 0), factors...)
		return
	}
	value := e.Broadcast(factors[0])
	for _, f := range factors[1:] {
		value = e.Mul(value, e.Broadcast(f))
	}
	start, row := e.SplitIndex(bucket)
	sums := e.indexed(param.Buckets, set, start, 0)
	e.Store(e.Lanes, e.MulAddTo(e.Hold(sums), named(e, value, "value"), e.indexed(param.Waves, 0, row, 0)), sums)
}

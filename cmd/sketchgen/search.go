package main

import (
	"context"
	"flag"
	"fmt"
	"strconv"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/spool"
	"github.com/sketchgen/sketchgen/internal/spelling"
	"github.com/sketchgen/sketchgen/internal/tuning/recall"
	"github.com/sketchgen/sketchgen/spec"
)

// search is what eval and tune need to measure recall: the rows of the data, and its queries.
type search struct {
	queries string // the file, if there is one
	rows    *spool.Rows
	schema  data.Schema // of the rows
}

func newSearch(flags *flag.FlagSet) *search {
	s := new(search)
	flags.StringVar(&s.queries, "queries", "", "measure recall with the first -sample rows of this `file` (default rows of the data, each searching the others)")
	return s
}

// check refuses -queries where it cannot be read.
func (s *search) check(path string, o data.Options) error {
	if s.queries == "-" && (path == "-" || o.Labels == "-") {
		return usageError("standard input cannot hold both the data and -queries: put one in a file")
	}
	return nil
}

// keeper returns s if recall is to be measured, and otherwise nil.
func (s *search) keeper(measured bool) *search {
	if !measured {
		return nil
	}
	return s
}

// keep keeps the rows that will be read from r, until close.
func (s *search) keep(r *data.Reader) (err error) {
	s.schema = r.Schema
	s.rows, err = spool.Keep(r)
	return err
}

func (s *search) close() { _ = s.rows.Close() } // It is only a copy.

// benchmark finds the exact answers to so many queries, under the metric of a spec.
func (s *search) benchmark(ctx context.Context, of spec.Spec, o data.Options, count int) (*recall.Benchmark, error) {
	var given search
	defer given.close()
	if s.queries != "" {
		o.Rows, o.Labels = count, ""
		if o.FirstIndex == "" && s.schema.FirstIndex != nil { // A few queries may not show it.
			o.FirstIndex = strconv.Itoa(*s.schema.FirstIndex)
		}
		err := read(ctx, s.queries, o, of, func(r *data.Reader) error {
			for i := range min(len(r.Columns), len(s.schema.Columns)) {
				if spelling.Fold(r.Columns[i]) != spelling.Fold(s.schema.Columns[i]) {
					return fmt.Errorf("%s: input %d is named %.40q, but in %s it is %.40q: rename it, or give -columns the names in order",
						r.Name, i+1, r.Columns[i], s.rows.Source, s.schema.Columns[i])
				}
			}
			err := given.keep(r)
			if err == nil {
				_, err = await(ctx, func() ([]data.Row, error) { return r.Sample(1) }) // That reads them all.
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	defer progress("")
	return recall.New(ctx, of, s.rows, recall.Queries{Given: given.rows, Count: count}, progress)
}

package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"strconv"
	"time"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/spool"
	"github.com/sketchgen/sketchgen/internal/spelling"
	"github.com/sketchgen/sketchgen/internal/tuning/recall"
	"github.com/sketchgen/sketchgen/spec"
)

// search is what eval and tune need to measure recall: the rows of the data, and its queries.
type search struct {
	queries      string // the file, if there is one
	recall.Depth        // as the flags give it
	progress     func(format string, args ...any)
	rows         *spool.Rows
	schema       data.Schema // of the rows
}

func newSearch(flags *flag.FlagSet) *search {
	s := &search{progress: logged(10 * time.Second)}
	flags.IntVar(&s.Nearest, "k", 10, "how many of the nearest rows a search is to find")
	flags.IntVar(&s.Rescore, "rescore", 0, "how many candidates of a search get an exact distance; tune then chooses by the recall after that")
	flags.StringVar(&s.queries, "queries", "", "measure recall with the first -sample rows of this `file` (default rows of the data, each searching the others)")
	return s
}

// mostCandidates bounds the memory for what all queries find.
const mostCandidates = 10000

// check refuses a depth that makes no sense, and -queries where it cannot be read.
func (s *search) check(path string, o data.Options) error {
	switch {
	case s.Nearest < 1 || s.Nearest > mostCandidates/10:
		return usageError(fmt.Sprintf("-k must be from 1 to %d", mostCandidates/10))
	case s.Rescore != 0 && (s.Rescore < s.Nearest || s.Rescore > mostCandidates):
		return usageError(fmt.Sprintf("-rescore counts the candidates among which the nearest %d are found: give from %[1]d to %d", s.Nearest, mostCandidates))
	case s.queries == "-" && (path == "-" || o.Labels == "-"):
		return usageError("standard input cannot hold both the data and -queries: put one in a file")
	}
	return nil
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
	if s.rows.Width > of.InputDim() {
		notef("the spec takes the first %d of %d inputs; its recall is that of the nearest rows by all %[2]d", of.InputDim(), s.rows.Width)
	}
	if s.queries != "" {
		o.Rows, o.Labels, o.Width, o.Longer = count, "", max(s.rows.Width, of.InputDim()), false
		o.Queries = s.schema.OneVector
		if o.FirstIndex == "" && s.schema.FirstIndex != nil { // A few queries may not show it.
			o.FirstIndex = strconv.Itoa(*s.schema.FirstIndex)
		}
		err := read(ctx, s.queries, o, of, func(r *data.Reader) error {
			for i := range min(len(r.Columns), len(s.schema.Columns)) {
				if (!r.OneVector || !o.Queries) && spelling.Fold(r.Columns[i]) != spelling.Fold(s.schema.Columns[i]) {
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
	depth := recall.Depth{Nearest: s.Nearest, Rescore: cmp.Or(s.Rescore, 5*s.Nearest)}
	return recall.New(ctx, of, s.rows, recall.Queries{Given: given.rows, Count: count, Depth: depth}, s.progress)
}

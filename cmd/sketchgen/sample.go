package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/tuning/evaluate"
	"github.com/sketchgen/sketchgen/spec"
)

func sampleFlag(flags *flag.FlagSet) *int {
	return flags.Int("sample", 0, "how many `rows` to compare or to search for, drawn from the whole file (default 1000, or -rows up to 5000)")
}

// sampleSize returns the value of -sample, or its default.
func sampleSize(given int, o data.Options) int { return cmp.Or(given, min(o.Rows, 5000), 1000) }

// readSample returns a sample of a file, and the file's width. If recall is to be measured, it keeps all rows for that.
func (s *search) readSample(ctx context.Context, path string, o data.Options, of spec.Spec, size int, keep bool) (sample *evaluate.Sample, width int, err error) {
	if size != 0 && (size < 2 || size > 10000) {
		return nil, 0, usageError("-sample must be from 2 to 10000")
	}
	err = read(ctx, path, o, of, func(r *data.Reader) (err error) {
		s.progress("reading %s", r.Name)
		defer progress("")
		rows, show := 0, barOn(s.progress, r)
		r.Watch = func(data.Row) {
			rows++
			show(rows)
		}
		width, err = r.Width, r.CheckNoID()
		if err == nil && keep {
			err = s.keep(r)
		}
		if err != nil {
			return err
		}
		if o.Longer && r.Width > of.InputDim() {
			r.TakeFirst(of.InputDim())
		}
		sample, err = await(ctx, func() (*evaluate.Sample, error) { return evaluate.NewSample(r, sampleSize(size, o)) })
		return err
	})
	return sample, width, err
}

// columnsAdvice is for a -columns 1-N that may take the start of longer vectors, as their file has nothing else. Otherwise it returns nil.
func columnsAdvice(path string, o data.Options, wayOut string) []string {
	last, isStart := strings.CutPrefix(o.Columns, "1-")
	n, err := strconv.Atoi(last)
	if info, statErr := os.Stat(path); !isStart || err != nil || statErr != nil || !info.Mode().IsRegular() {
		return nil
	}
	o.Columns = ""
	r, err := data.Open(path, o)
	if err != nil {
		return nil
	}
	defer func() { _ = r.Close() }() // Nothing was written to it.
	if _, err := r.Next(); err != nil || r.Sparse || r.Header != nil || r.Labelled || r.Width < n+data.LeastLonger {
		return nil
	}
	return []string{fmt.Sprintf("the true neighbours are by the %d of %d columns that -columns picks. "+
		"If those are the start of longer embeddings, the recall is too high: %s.", n, r.Width, wayOut)}
}

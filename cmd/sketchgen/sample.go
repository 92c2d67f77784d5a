package main

import (
	"cmp"
	"context"
	"flag"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/tuning/evaluate"
	"github.com/sketchgen/sketchgen/spec"
)

func sampleFlag(flags *flag.FlagSet) *int {
	return flags.Int("sample", 0, "how many `rows` to compare or to search for, drawn from the whole file (default 1000, or -rows up to 5000)")
}

// sampleSize returns the value of -sample, or its default.
func sampleSize(given int, o data.Options) int { return cmp.Or(given, min(o.Rows, 5000), 1000) }

// readSample returns a sample of a file, and the file's width. If there is a search, it keeps all rows for that.
func readSample(ctx context.Context, path string, o data.Options, s spec.Spec, size int, search *search) (sample *evaluate.Sample, width int, err error) {
	if size != 0 && (size < 2 || size > 10000) {
		return nil, 0, usageError("-sample must be from 2 to 10000")
	}
	err = read(ctx, path, o, s, func(r *data.Reader) (err error) {
		progress("reading %s", r.Name)
		defer progress("")
		width, err = r.Width, r.CheckNoID()
		if err == nil && search != nil {
			err = search.keep(r)
		}
		if err != nil {
			return err
		}
		sample, err = await(ctx, func() (*evaluate.Sample, error) { return evaluate.NewSample(r, sampleSize(size, o)) })
		return err
	})
	return sample, width, err
}

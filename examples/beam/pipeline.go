package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/fileio"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/local"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/train"
)

func init() {
	register.DoFn2x2[context.Context, fileio.ReadableFile, []byte, error](&sum{})
	register.Combiner1[[]byte](&merge{})
	register.DoFn2x1[context.Context, []byte, error](&store{})
}

// A job travels to every worker, which reads the spec for itself. After that only sums travel.
type job struct {
	Spec, Sums string
	Data       train.Data

	refit *train.Refit
}

// pipeline writes the sums of all rows in the shards to the file Sums.
func (j job) pipeline(shards string) *beam.Pipeline {
	p, root := beam.NewPipelineWithRoot()
	files := fileio.ReadMatches(root, fileio.MatchFiles(root, shards, fileio.MatchEmptyDisallow()))
	parts := beam.ParDo(root, &sum{Job: j}, beam.Reshuffle(root, files))
	beam.ParDo0(root, &store{j.Sums}, beam.Combine(root, &merge{Job: j}, parts))
	return p
}

// Setup loads the spec, and the files that train wrote beside it.
func (j *job) Setup(ctx context.Context) error {
	paths := []string{j.Spec}
	for _, stem := range slices.Compact([]string{j.Spec, strings.TrimSuffix(j.Spec, filepath.Ext(j.Spec))}) { // model.v1 keeps its ending.
		paths = append(paths, stem+".weights.npy", stem+".landmarks.npy")
	}
	return withCopies(ctx, paths, func(local string) error {
		specs, err := spec.Load(local)
		if err == nil {
			j.refit, err = train.NewRefit(specs[0])
		}
		return err
	})
}

// withCopies copies files from any of Beam's file systems to a local folder, and passes on
// the path of the first. The others need not exist: whoever reads the first misses them.
func withCopies(ctx context.Context, paths []string, use func(local string) error) (err error) {
	fs, err := filesystem.New(ctx, paths[0])
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "beam")
	defer func() { err = errors.Join(err, fs.Close(), os.RemoveAll(dir)) }()
	for i := 0; i < len(paths) && err == nil; i++ {
		r, openErr := fs.OpenRead(ctx, paths[i])
		if openErr == nil {
			err = errors.Join(save(filepath.Join(dir, filepath.Base(paths[i])), r), r.Close())
		} else if i == 0 {
			err = openErr
		}
	}
	if err == nil {
		err = use(filepath.Join(dir, filepath.Base(paths[0])))
	}
	if err != nil {
		return fmt.Errorf("%s: %w", paths[0], err)
	}
	return nil
}

func save(path string, r io.Reader) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(f, r)
	return errors.Join(err, f.Close())
}

// sum turns a file into its sums.
type sum struct{ Job job }

func (s *sum) Setup(ctx context.Context) error { return s.Job.Setup(ctx) }

func (s *sum) ProcessElement(ctx context.Context, file fileio.ReadableFile) (sums []byte, err error) {
	err = withCopies(ctx, []string{file.Metadata.Path}, func(local string) (err error) {
		sums, err = s.Job.refit.Sum(ctx, local, s.Job.Data)
		return err
	})
	return sums, err
}

// merge is the combiner. Beam starts each of its sums from no bytes.
type merge struct{ Job job }

func (m *merge) Setup(ctx context.Context) error { return m.Job.Setup(ctx) }

func (m *merge) MergeAccumulators(a, b []byte) ([]byte, error) { return m.Job.refit.Merge(a, b) }

type store struct{ Path string }

func (s *store) ProcessElement(ctx context.Context, sums []byte) error {
	fs, err := filesystem.New(ctx, s.Path)
	if err != nil {
		return err
	}
	return errors.Join(filesystem.Write(ctx, fs, s.Path, sums), fs.Close())
}

// solve writes the model of the sums that the pipeline stored.
func (j job) solve(ctx context.Context, model string, ridge float64) error {
	fs, err := filesystem.New(ctx, j.Sums)
	if err != nil {
		return err
	}
	sums, err := filesystem.Read(ctx, fs, j.Sums)
	if err = errors.Join(err, fs.Close()); err != nil {
		return err
	}
	j.refit.Ridge = cmp.Or(ridge, j.refit.Ridge)
	return j.refit.Save(ctx, model, sums)
}

package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/fileio"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/sketchgen/sketchgen/train"
)

func init() {
	register.DoFn2x2[context.Context, fileio.ReadableFile, []byte, error](&answer{})
	register.Combiner1[[]byte](&combine{})
	register.DoFn2x1[context.Context, []byte, error](&store{})
}

// A pass asks one question of all shards. It travels to every worker, which reads its files.
type pass struct {
	Job, Question, Answer file
	Data                  train.Data

	refit    *train.Refit
	question []byte
}

// pipeline writes the combined answers of the shards to the file Answer.
func (p pass) pipeline(shards string) *beam.Pipeline {
	pipeline, root := beam.NewPipelineWithRoot()
	files := fileio.ReadMatches(root, fileio.MatchFiles(root, shards, fileio.MatchEmptyDisallow()), fileio.ReadUncompressed())
	answers := beam.ParDo(root, &answer{p}, beam.Reshuffle(root, files))
	beam.ParDo0(root, &store{p.Answer}, beam.Combine(root, &combine{p}, answers))
	return pipeline
}

func (p *pass) setup(ctx context.Context) error {
	packed, err := p.Job.read(ctx)
	if err == nil {
		p.refit, err = train.UnpackRefit(packed)
	}
	if err == nil {
		p.question, err = p.Question.read(ctx)
	}
	return err
}

// answer turns a shard into its answer.
type answer struct{ Pass pass }

func (a *answer) Setup(ctx context.Context) error { return a.Pass.setup(ctx) }

// ProcessElement reads a local copy, as the shard may be on any of Beam's file systems.
func (a *answer) ProcessElement(ctx context.Context, shard fileio.ReadableFile) (result []byte, err error) {
	dir, err := os.MkdirTemp("", "beam")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }() // It has only the copy.
	local := filepath.Join(dir, filepath.Base(shard.Metadata.Path))
	if err = download(ctx, local, shard); err == nil {
		result, err = a.Pass.refit.Answer(ctx, a.Pass.question, local, a.Pass.Data)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", shard.Metadata.Path, err)
	}
	return result, nil
}

func download(ctx context.Context, local string, shard fileio.ReadableFile) error {
	r, err := shard.Open(ctx)
	if err != nil {
		return err
	}
	f, err := os.Create(local)
	if err == nil {
		_, err = io.Copy(f, r)
		err = errors.Join(err, f.Close())
	}
	return errors.Join(err, r.Close())
}

// combine adds up answers. Beam starts each of its sums from no bytes.
type combine struct{ Pass pass }

func (c *combine) Setup(ctx context.Context) error { return c.Pass.setup(ctx) }

func (c *combine) MergeAccumulators(a, b []byte) ([]byte, error) { return c.Pass.refit.Combine(a, b) }

type store struct{ File file }

func (s *store) ProcessElement(ctx context.Context, content []byte) error {
	return s.File.write(ctx, content)
}

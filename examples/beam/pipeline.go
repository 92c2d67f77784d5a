package main

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/fileio"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/local"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/sketchgen/sketchgen/generated"
	"github.com/sketchgen/sketchgen/learn"
)

// Every worker constructs the same sketcher from its seed, so only accumulators travel.
var sketcher = generated.NewTabular()

func init() {
	register.Function2x2(accumulate)
	register.Function2x2(merge)
	register.DoFn2x1[context.Context, []byte, error](&store{})
}

// pipeline writes the accumulator of all rows in the shards to the file sums.
func pipeline(shards, sums string) *beam.Pipeline {
	p, root := beam.NewPipelineWithRoot()
	files := fileio.ReadMatches(root, fileio.MatchFiles(root, shards, fileio.MatchEmptyDisallow()))
	parts := beam.ParDo(root, accumulate, beam.Reshuffle(root, files))
	beam.ParDo0(root, &store{sums}, beam.Combine(root, merge, parts))
	return p
}

func accumulate(ctx context.Context, file fileio.ReadableFile) ([]byte, error) {
	r, err := file.Open(ctx)
	if err != nil {
		return nil, err
	}
	a := learn.NewAccumulator(sketcher)
	if err := errors.Join(addRows(a, r), r.Close()); err != nil {
		return nil, fmt.Errorf("%s: %w", file.Metadata.Path, err)
	}
	return a.MarshalBinary()
}

func addRows(a *learn.Accumulator[float32], r io.Reader) error {
	const inputs = generated.TabularInputDim
	rows := csv.NewReader(r)
	rows.FieldsPerRecord = inputs + 1
	for {
		cells, err := rows.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		var x [inputs]float32
		label, err := strconv.ParseFloat(cells[inputs], 64)
		for i := 0; i < inputs && err == nil; i++ {
			var v float64
			v, err = strconv.ParseFloat(cells[i], 32)
			x[i] = float32(v)
		}
		if err == nil {
			err = a.Add(x[:], []float64{label})
		}
		if err != nil {
			line, _ := rows.FieldPos(0)
			return fmt.Errorf("line %d: %w", line, err)
		}
	}
}

// merge is the combiner. Beam starts each of its sums from no bytes.
func merge(sum, part []byte) ([]byte, error) {
	all := learn.NewAccumulator(sketcher)
	for _, stored := range [][]byte{sum, part} {
		if len(stored) == 0 {
			continue
		}
		a := learn.NewAccumulator(sketcher)
		if err := errors.Join(a.UnmarshalBinary(stored), all.Merge(a)); err != nil {
			return nil, err
		}
	}
	return all.MarshalBinary()
}

type store struct{ Path string }

func (s *store) ProcessElement(ctx context.Context, sum []byte) error {
	fs, err := filesystem.New(ctx, s.Path)
	if err != nil {
		return err
	}
	return errors.Join(filesystem.Write(ctx, fs, s.Path, sum), fs.Close())
}

// solve returns the model of the accumulator that the pipeline wrote.
func solve(ctx context.Context, sums string, ridge float64) (*learn.Model, error) {
	fs, err := filesystem.New(ctx, sums)
	if err != nil {
		return nil, err
	}
	stored, err := filesystem.Read(ctx, fs, sums)
	if err = errors.Join(err, fs.Close()); err != nil {
		return nil, err
	}
	a := learn.NewAccumulator(sketcher)
	if err := a.UnmarshalBinary(stored); err != nil {
		return nil, err
	}
	return a.Solve(ridge)
}

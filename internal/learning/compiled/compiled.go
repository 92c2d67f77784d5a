// Package compiled builds the generated code of a spec and runs it: for its features, its predictions and its speed.
// No other package of the learning half knows how that is done.
package compiled

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"time"
	"unsafe"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// Landmarks returns the map of a spec that has them, and otherwise nil. Such a map needs no sketcher: this process computes its kernel.
func Landmarks(s spec.Spec) *feature.Landmarks {
	return sketch.VisitHead(s.Tree().Head(),
		func(sketch.Linear) *feature.Landmarks { return nil },
		feature.LandmarksOf,
		func(sketch.Codes) *feature.Landmarks { return nil })
}

// Weighed returns as much of the map of a spec as turns a solution into a model. It can sketch no row.
func Weighed(s spec.Spec) feature.Map {
	if l := Landmarks(s); l != nil {
		return l
	}
	return feature.Drawn[float64]{Features: s.Output}
}

// Features returns the map of a spec, for rows of the named file. If the map needs the spec's
// sketcher, it runs the one from [Build], or else builds one with the go command.
func Features(ctx context.Context, s spec.Spec, source string, built []byte) (feature.Map, error) {
	if l := Landmarks(s); l != nil {
		return l, nil
	}
	var process *runner.Process
	var err error
	if built != nil {
		process, err = runner.StartImage(ctx, []spec.Spec{s}, built)
	} else {
		process, err = runner.Start(ctx, []spec.Spec{s})
	}
	if err != nil {
		return nil, err
	}
	if s.Precision == spec.Float32 {
		return drawn[float32](process, source)
	}
	return drawn[float64](process, source)
}

// Build returns the sketcher of a spec as a program for some system, which needs nothing else to run. Empty names stand for this system.
func Build(ctx context.Context, s spec.Spec, goos, goarch string) ([]byte, error) {
	program, err := runner.Build(ctx, []spec.Spec{s}, runner.Options{GOOS: goos, GOARCH: goarch})
	if err != nil {
		return nil, err
	}
	return program.Image()
}

func drawn[T runner.Float](p *runner.Process, source string) (feature.Map, error) {
	remote, err := runner.Fastest[T](p, 0, p.Specs[0].Seed)
	if err != nil {
		return nil, errors.Join(err, p.Close())
	}
	s := &sketcher[T]{process: p, shared: runner.Shared[T]{Remote: remote}, block: &runner.Block[T]{Source: source}, next: &runner.Block[T]{Source: source}}
	return feature.Drawn[T]{Sketcher: s, Features: p.Specs[0].Output}, nil
}

// A sketcher is the [feature.Sketcher] of a process.
type sketcher[T runner.Float] struct {
	process     *runner.Process
	shared      runner.Shared[T]
	block, next *runner.Block[T]
}

func (s *sketcher[T]) Close() {
	s.shared.Close()
	_ = s.process.Close() // A crash has shown in a call.
}

// Each reads the next block while one is sketched and used.
func (s *sketcher[T]) Each(ctx context.Context, rows dataset.Rows, lo, hi int, use func(first int, z [][]T)) error {
	read, block, next := rows.Reader(), s.block, s.next
	err := s.fill(block, read, lo, hi)
	for first := lo; first < hi && err == nil; first, block, next = first+block.Len(), next, block {
		filled := make(chan error)
		go func() { filled <- s.fill(next, read, first+block.Len(), hi) }()
		var features []T
		if features, err = s.shared.Features(block); err == nil {
			use(first, slices.Collect(slices.Chunk(features, s.process.Specs[0].Output)))
		}
		err = cmp.Or(ctx.Err(), err, <-filled)
	}
	return err
}

// fill makes a block of the first rows from lo up to hi. It ends with the first whole tile past a size, and in any case at a larger one.
func (s *sketcher[T]) fill(block *runner.Block[T], read func(int) (data.Row, error), lo, hi int) error {
	const enough, most = 4 << 20, 320 << 20
	block.Reset()
	for bytes := 0; lo+block.Len() < hi && bytes < most && (bytes < enough || block.Len()%linalg.Side != 0); {
		row, err := read(lo + block.Len())
		if err != nil {
			return err
		}
		block.Add(row)
		bytes += int(unsafe.Sizeof(T(0))) * (len(row.Value) + s.process.Specs[0].Output)
	}
	return nil
}

// Time compiles a model, and returns the nanoseconds of its prediction for a row on the fastest back end, with the name of that.
func Time(ctx context.Context, s spec.Spec, m modelfile.File, row data.Row) (nanoseconds float64, backend string, err error) {
	if ctx.Err() != nil {
		return 0, "", ctx.Err()
	}
	dir, err := os.MkdirTemp("", "sketchgen-train")
	if err != nil {
		return 0, "", err
	}
	defer func() { _ = os.RemoveAll(dir) }() // It has only copies.
	s.Weights, s.Variance = filepath.Join(dir, "weights.npy"), ""
	content, err := m.Bytes()
	if err = errors.Join(err, os.WriteFile(s.Weights, content, 0o600)); err != nil {
		return 0, "", err
	}
	err = runner.With(ctx, []spec.Spec{s}, runner.Options{Weights: true}, func(p *runner.Process) error {
		timings, err := p.Bench(0, runner.Load{Predict: &row, FastestOnly: true}, 200*time.Millisecond)
		if err == nil {
			nanoseconds, backend = timings[0].Sketch, timings[0].Backend
		}
		return err
	})
	return nanoseconds, backend, err
}

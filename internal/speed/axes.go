package main

import (
	"context"
	"errors"
	"fmt"
	"math/bits"
	"os"
	"path/filepath"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/data/spool"
	"github.com/sketchgen/sketchgen/internal/fashion"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/tuning/recall"
)

// saveMadeUpAxes writes as many as tune gives embeddings for a bit an input. A time does not depend on their entries.
func saveMadeUpAxes(dir string, inputs int) (string, error) {
	a := &sketch.Axes{Segments: []sketch.Segment{
		{Len: inputs / 64, Bits: 8, Spread: 0.1}, {Len: inputs / 8, Bits: 4, Spread: 0.04}, {Len: inputs * 3 / 64 * 4, Bits: 2, Spread: 0.02},
	}}
	for k := range (sketch.Code{Segments: a.Segments}).Len() {
		row := make([]float64, inputs)
		for j := range 1 << (bits.Len(uint(inputs)) - 1) {
			row[j] = float64(1 - bits.OnesCount(uint(j&k))%2*2) // of a Hadamard matrix
		}
		a.Rows = append(a.Rows, row)
	}
	path := filepath.Join(dir, fmt.Sprintf("axes%d.npy", inputs))
	content, err := modelfile.AxesFile(a)
	return path, errors.Join(err, os.WriteFile(path, content, 0o600))
}

// learnImageAxes does what tune does with half of the images, for levels of so many bytes. The trials are the caller's to close.
func learnImageAxes(ctx context.Context, sizes ...int) (_ *recall.Trials, err error) {
	specs, err := load([]string{"-name images -method rotation -input 784 -bits 1"})
	if err != nil {
		return nil, err
	}
	r, err := data.Open(fashion.TrainImages, data.Options{Rows: 30000})
	if err != nil {
		return nil, err
	}
	rows, err := spool.Keep(r)
	if err == nil {
		_, err = r.Sample(1) // That reads them all.
	}
	defer func() { err = errors.Join(err, rows.Close(), r.Close()) }()
	if err != nil {
		return nil, err
	}
	b, err := recall.New(ctx, specs[0], rows, recall.Queries{Count: 100, Depth: recall.Depth{Nearest: 10, Rescore: 10}}, func(string, ...any) {})
	if err != nil {
		return nil, err
	}
	trials, err := b.NewTrials(specs[0])
	if err != nil {
		return nil, err
	}
	for _, size := range sizes {
		if _, err := trials.Try(ctx, recall.OnAxes, size); err != nil {
			trials.Close()
			return nil, err
		}
	}
	return trials, nil
}

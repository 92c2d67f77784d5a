package train

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"time"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/spec"
)

// time compiles the model, and times its Predict.
func (r *Result) time(ctx context.Context) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	dir, err := os.MkdirTemp("", "sketchgen-train")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }() // It has only copies.
	s := r.Spec
	s.Weights, s.Variance = filepath.Join(dir, "weights.npy"), ""
	model, err := r.model.Bytes()
	if err = errors.Join(err, os.WriteFile(s.Weights, model, 0o600)); err != nil {
		return err
	}
	return runner.With(ctx, []spec.Spec{s}, runner.Options{Weights: true}, func(p *runner.Process) error {
		timings, err := p.Bench(0, runner.Load{Predict: &r.typical, FastestOnly: true}, 200*time.Millisecond)
		if err == nil {
			r.Nanoseconds, r.Backend = timings[0].Sketch, timings[0].Backend
		}
		return err
	})
}

// landmarkTime returns about the nanoseconds of a prediction from so many landmarks, with AVX-512.
func (s *search) landmarkTime(landmarks, inputs int) float64 {
	const cache = 1 << 18 // floats, beyond which they come more slowly
	numbers, perNumber := float64(landmarks)*float64(inputs+s.all.Targets()), 0.022
	if numbers > cache {
		perNumber = 0.045
	}
	const fixed, toPrepare, perLandmark = 20, 2, 0.2
	return toPrepare*float64(inputs) + s.inPrecision(fixed+numbers*perNumber+perLandmark*float64(landmarks))
}

// sketchTime is likewise for a spec that draws its features.
func (s *search) sketchTime(resolved spec.Spec) float64 {
	return s.inPrecision(resolved.Tree().Cycles()/3.5 + 0.03*float64(resolved.Output*s.all.Targets()))
}

func (s *search) inPrecision(nanoseconds float64) float64 {
	if s.Keys.Precision == spec.Float64 {
		return 2 * nanoseconds
	}
	return nanoseconds
}

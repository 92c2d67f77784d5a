package shards

import (
	"cmp"
	"context"
	"math"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// This file has the way to fit with no questions: the sums of the normal equations.

// Sum returns the stored [solver.Sums] of the features of a file.
func (j *Job) Sum(ctx context.Context, path string, o data.Options) ([]byte, error) {
	a, err := j.sum(ctx, path, o)
	return a.Sums, err
}

func (j *Job) sum(ctx context.Context, path string, o data.Options) (a answer, err error) {
	sums := j.noSums()
	err = j.eachBlock(ctx, path, o, func(m feature.Map, rows dataset.InMemory, labels dataset.Labels) error {
		a.Negative = a.Negative || j.isNegative(labels)
		u, err := m.Whitening(ctx)
		if err == nil && (labels.Classes == nil || j.Trained.Loss() != loss.Squared) {
			labels, err = j.offset(path, rows, labels, j.Trained.Classes)
		}
		if err == nil && j.Trained.Loss() != loss.Squared {
			labels, err = j.working(ctx, m, rows, labels)
		}
		if err != nil {
			return err
		}
		return sums.Add(ctx, feature.Whitened(m.Values(rows), u), labels, nil)
	})
	if err == nil && sums.Rows() > 0 {
		a.Sums, err = sums.Marshal(j.Trained.Fingerprint)
	}
	return a, err
}

// working returns the labels and the weights whose least squares are one step of Newton's method from the trained model
// (iteratively reweighted least squares). All scores of a row share one curvature, which is raised so that none moves by more than 2.
func (j *Job) working(ctx context.Context, m feature.Map, rows dataset.InMemory, labels dataset.Labels) (dataset.Labels, error) {
	trained, err := j.start(ctx, m, j.Trained.Classes)
	if err != nil {
		return labels, err
	}
	own, err := trained.Scores(ctx, m.Values(rows))
	whole, l, room := labels.AddOffsets(own.Clone()), j.Trained.Loss(), linalg.NewVectors(3, len(own))
	working, slopes, scores, y := dataset.Labels{Values: own}, room[0], room[1], room[2]
	for r := range rows {
		for t := range scores {
			scores[t], y[t] = whole[t][r], labels.Target(t, r)
		}
		l.At(slopes, scores, y)
		curvature := 1e-12
		for t, slope := range slopes {
			curvature = max(curvature, l.Curvature(slope, y[t]), math.Abs(slope)/2)
		}
		if len(labels.Classes) > 2 { // Raising one logit and lowering another bends the loss twice as much.
			curvature *= 2
		}
		for t, slope := range slopes {
			own[t][r] -= slope / curvature
		}
		working.Weights = append(working.Weights, curvature*labels.Weight(r))
	}
	return working, err
}

// noSums are in float64, since stored sums do not say how they were rounded.
func (j *Job) noSums() *solver.Sums { return solver.NewSums(j.Spec.Output, false) }

// Merge adds up stored sums.
func (j *Job) Merge(stored [][]byte) ([]byte, error) {
	all, err := j.merged(stored)
	if err != nil {
		return nil, err
	}
	return all.Marshal(j.Trained.Fingerprint)
}

func (j *Job) merged(stored [][]byte) (*solver.Sums, error) {
	all := j.noSums()
	for _, content := range stored {
		if len(content) == 0 {
			continue
		}
		part := j.noSums()
		if err := cmp.Or(part.Unmarshal(content, j.Trained.Fingerprint), all.Merge(part)); err != nil {
			return nil, err
		}
	}
	return all, nil
}

package train

import (
	"context"
	"fmt"
	"math/bits"

	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// baseline is the step that fits a linear model. It makes that small enough for the time.
type baseline struct{ *search }

func (s baseline) try(ctx context.Context) error {
	s.meter.begin("a linear model")
	if s.inputs(s.catalog.plain.folds[0]) == 0 { // There are only words, and their tables are a linear model.
		return s.tryWordsAlone(ctx)
	}
	t, err := s.linearTrial()
	if err == nil {
		t.view, err = s.timeline.timed(ctx, t.view, timing{level: true})
	}
	if err == nil {
		s.linear, err = s.lab.try(ctx, t)
	}
	if err == nil {
		s.linear, err = s.tryTimings(ctx, s.linear)
	}
	return err
}

func (s baseline) tryWordsAlone(ctx context.Context) (err error) {
	s.linear, err = tabling(s).alone(ctx)
	switch {
	case err != nil:
	case s.linear == nil:
		err = fmt.Errorf("%s: its only inputs are free text, and no word of that tells the labels apart: check the labels, or give more rows", s.table.Source)
	case s.linear.barred:
		err = fmt.Errorf("%s: its only inputs are free text, which needs no kernel: leave out the keys of one", s.table.Source)
	}
	return err
}

// linearTrial picks the features of the baseline. Few inputs are their own features, as the landmarks of an identity matrix
// make them. Few rows span all that can be learnt from them, so they are the landmarks. Many of both are hashed.
func (s baseline) linearTrial() (t trial, err error) {
	inputs := s.inputs(s.catalog.plain.folds[0])
	t = trial{setting: setting{view: s.catalog.plain, widen: 1, pick: Uniform}, size: min(inputs, s.labels.Len()), ridge: s.labels.MeanWeight(), steps: 14}
	if inputs <= thorough.pilot {
		t.size = inputs
	}
	if s.hashes() || t.size > mostDensified {
		hashed := t
		hashed.size = min(1<<bits.Len(uint(2*inputs-1)), s.mostFeatures(1<<15))
		hashed.family, err = s.linearFamily(spec.Method(sketch.ForSparseRows))
		for s.hashes() && hashed.size > 1024 && !s.hasTimeFor(hashed) {
			hashed.size /= 2
		}
		if err != nil || s.hashes() || s.hasTimeFor(hashed) {
			return hashed, err
		}
		t.size = mostDensified
	}
	t.family, err = s.linearFamily(byLandmarks)
	for t.size > linalg.Side && !s.hasTimeFor(t) {
		t.size = max(t.size/2, linalg.Side)
	}
	return t, err
}

// hasTimeFor reports whether a trial should take less than half of the time, if that is bounded.
func (s baseline) hasTimeFor(t trial) bool {
	return s.Time == 0 || s.costs.work(t) < usualSpeed*s.Time.Seconds()/2
}

func (s baseline) linearFamily(method spec.Method) (family, error) {
	wanted := spec.Spec{Kernel: spec.Polynomial, Degree: 1, Method: method, Normalize: s.hashes()}
	k := s.Keys
	barred := k.Output+k.Draws > 0 || k.Method != "" || k.Degree > 1 || k.Sets("gamma") || k.Sets("coef0") || s.Pick != ""
	f, err := s.catalog.family(k, wanted)
	if barred || err != nil {
		k = spec.Spec{Name: k.Name, Package: k.Package, Weights: k.Weights, Variance: k.Variance, Precision: k.Precision, Prepare: k.Prepare, Normalize: k.Normalize}
		f, err = s.catalog.family(k, wanted)
		f.barred = true
	}
	f.linear = true
	return f, err
}

package train

import (
	"time"

	"github.com/sketchgen/sketchgen/internal/data/metric"
	"github.com/sketchgen/sketchgen/internal/data/solve"
	"github.com/sketchgen/sketchgen/spec"
)

// The search decides what it can afford by counting multiply-adds, and never by a clock, so
// that it comes to the same model on any machine. Two cores with AVX-512 do about 10¹¹ a second.
const (
	searchWork = 4e12   // of all trials together
	rivalWork  = 6e11   // of a trial of any but the best setting
	cheapWork  = 1.2e11 // of a trial that is repeated for other bandwidths and landmarks
)

// trialWork returns about that of a trial, on all folds.
func (s *search) trialWork(t trial) float64 {
	rows := min(s.mostTraining(), rowsFor(t.size))
	inputs := s.inputs(t.view.folds[0])
	if t.Method != byLandmarks && !t.standIn {
		const build = 2e11
		return build + float64(len(s.folds))*solve.SketchedWork(rows, t.size, s.all.Targets())
	}
	const toRead = 1000 // an input, for the sums and the scores
	return float64(len(s.folds)) * (solve.LandmarksWork(rows, t.size, inputs, s.all.Targets()) + toRead*float64(rows*inputs))
}

// stepWork returns about that of one step of learning the columns' weights.
func (s *search) stepWork() float64 {
	n := float64(min(metric.Batch, s.mostTraining()))
	return n * n * (n + 600 + 3*float64(s.inputs(s.plain.folds[0])))
}

// plannedWork returns about that of the whole search, if every larger model turns out to pay.
func (s *search) plannedWork(families []family) float64 {
	t := s.pilot(families[0], s.plain)
	work := float64(len(families)) * (10*s.trialWork(t) + float64(len(s.folds)*(weightSteps+curveSteps))*s.stepWork())
	for most := min(s.mostTraining(), mostLandmarks); t.size < most && s.Keys.Output == 0; {
		if t.size = min(2*t.size, most); work+s.trialWork(t) < searchWork {
			work += s.trialWork(t) * max(1.2, min(8, rivalWork/s.trialWork(t)))
		}
	}
	if t.size = s.Keys.Output; t.size > 0 {
		work += 1.5 * s.trialWork(t)
	}
	return 1.15 * work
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

// A meter follows the work, and shows the phase with the time that the rest may take.
type meter struct {
	show              func(phase string, left time.Duration)
	phase             string
	started, deadline time.Time
	done, planned     float64
	end               time.Time // as it looked when work was last added
}

func (m *meter) plan(work float64, deadline time.Time) {
	m.planned, m.started, m.deadline = work, time.Now(), deadline
	m.add(0)
}

func (m *meter) begin(phase string) {
	m.phase = phase
	m.tick(0)
}

// add counts work that is done.
func (m *meter) add(work float64) {
	m.done += work
	m.planned = max(m.planned, 1.05*m.done)
	// Small trials are slow for their work, so the speed so far is tempered by a usual one.
	const usual, weight, toTime = 7e10, 15, 3 // multiply-adds a second; seconds; seconds to build the model
	speed := (m.done + usual*weight) / (time.Since(m.started).Seconds() + weight)
	m.end = time.Now().Add(time.Duration(((m.planned-m.done)/speed + toTime) * float64(time.Second)))
	if !m.deadline.IsZero() && m.deadline.Before(m.end) {
		m.end = m.deadline
	}
	m.tick(0)
}

// skipTo says that a share of all work is done, as the rest of what was planned is not needed.
func (m *meter) skipTo(share float64) {
	m.planned = m.done / share
	m.add(0)
}

// tick shows the phase again, from within a piece of work.
func (m *meter) tick(float64) {
	if m.phase != "" {
		m.show(m.phase, max(time.Second, time.Until(m.end)))
	}
}

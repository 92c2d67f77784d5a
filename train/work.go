package train

import (
	"github.com/sketchgen/sketchgen/internal/learning/relevance"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
)

// The search decides what it can afford by counting multiply-adds, and never by a clock, so
// that it comes to the same model on any machine. Two cores with AVX-512 do about 10¹¹ a second.
const (
	searchWork = 4e12   // of all trials together
	rivalWork  = 6e11   // of a trial of any but the best setting
	cheapWork  = 1.2e11 // of a trial that is repeated for other bandwidths and landmarks
)

// usualSpeed is the multiply-adds of a second, for a search that is given a time.
const usualSpeed = 7e10

// trialWork returns about that of a trial, on all folds.
func (s *search) trialWork(t trial) float64 {
	rows := min(s.mostTraining(), rowsFor(t.size))
	inputs := s.inputs(t.view.folds[0])
	if t.Method != byLandmarks && !t.standIn {
		const build = 2e11
		return build + float64(len(s.folds))*solver.SketchedWork(rows, t.size, s.all.Targets())
	}
	const toRead = 1000 // an input, for the sums and the scores
	return float64(len(s.folds)) * (solver.LandmarksWork(rows, t.size, inputs, s.all.Targets()) + toRead*float64(rows*inputs))
}

// stepWork returns about that of one step of learning the columns' weights.
func (s *search) stepWork() float64 {
	n := float64(min(relevance.Batch, s.mostTraining()))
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

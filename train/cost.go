package train

import (
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/relevance"
	"github.com/sketchgen/sketchgen/spec"
)

// costs says what a trial takes to fit, and what its model takes to predict.
type costs struct{ *problem }

// The search decides what it can afford by counting multiply-adds, and never by a clock, so
// that it comes to the same model on any machine. Two cores with AVX-512 do about 10¹¹ a second.
const (
	searchWork = 4e12   // of all trials together
	rivalWork  = 6e11   // of a trial of any but the best setting
	cheapWork  = 1.2e11 // of a trial that is repeated for other bandwidths and landmarks
)

// usualSpeed is the multiply-adds of a second, for a search that is given a time.
const usualSpeed = 7e10

// rowsFor returns how many rows are enough to judge a model of some size by.
func rowsFor(size int) int { return max(16000, 16*size) }

// work returns about the multiply-adds of a trial, on all folds.
func (c costs) work(t trial) float64 {
	rows, inputs, folds := min(c.mostTraining(), rowsFor(t.size)), c.inputs(t.view.folds[0]), float64(len(c.folds))
	if !t.hasLandmarks() {
		const build = 2e11
		return build + folds*feature.DrawnWork(rows, t.size, c.labels.Targets())
	}
	const toRead = 1000 // an input, for the sums and the scores
	return folds * (feature.LandmarksWork(rows, t.size, inputs, c.labels.Targets()) + toRead*float64(rows*inputs))
}

// stepWork returns about the multiply-adds of one step of learning the columns' weights, for so many inputs.
func (c costs) stepWork(inputs int) float64 {
	n := float64(min(relevance.Batch, c.mostTraining()))
	return n * n * (n + 600 + 3*float64(inputs))
}

// planned returns about the multiply-adds of a search from a pilot of one of so many families, if every larger model turns out to pay.
func (c costs) planned(t trial, families int) float64 {
	work := float64(families) * (10*c.work(t) + float64(len(c.folds)*(weightSteps+curveSteps))*c.stepWork(c.inputs(t.view.folds[0])))
	for most := min(c.mostTraining(), mostLandmarks); t.size < most && c.Keys.Output == 0; {
		t.size = min(2*t.size, most)
		if work+c.work(t) < searchWork {
			work += c.work(t) * max(1.2, min(8, rivalWork/c.work(t)))
		}
	}
	t.size = c.Keys.Output
	if t.size > 0 {
		work += 1.5 * c.work(t)
	}
	return 1.15 * work
}

// landmarkTime returns about the nanoseconds of a prediction from so many landmarks, with AVX-512.
func (c costs) landmarkTime(landmarks int, g geometry) float64 {
	const cache = 1 << 18 // floats, beyond which they come more slowly
	inputs := c.inputs(g)
	numbers, perNumber := float64(landmarks)*float64(inputs+c.labels.Targets()), 0.022
	if numbers > cache {
		perNumber = 0.045
	}
	const fixed, toPrepare, perLandmark = 20, 2, 0.2
	return toPrepare*float64(inputs) + c.inPrecision(fixed+numbers*perNumber+perLandmark*float64(landmarks))
}

// sketchTime is likewise for a spec that draws its features.
func (c costs) sketchTime(resolved spec.Spec) float64 {
	return c.inPrecision(resolved.Tree().Cycles()/3.5 + 0.03*float64(resolved.Output*c.labels.Targets()))
}

func (c costs) inPrecision(nanoseconds float64) float64 {
	if c.Keys.Precision == spec.Float64 {
		return 2 * nanoseconds
	}
	return nanoseconds
}

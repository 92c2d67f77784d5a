package train

import (
	"github.com/sketchgen/sketchgen/internal/learning/additive"
	"github.com/sketchgen/sketchgen/internal/learning/descent"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/linalg"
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

// An effort says how closely kernels and preparations are compared.
type effort struct {
	pilot int    // the size of the models that compare them
	batch int    // the rows of a step that learns the columns' weights
	steps [2]int // that learn the weights, and then the curves too
}

// An ordinary table gets a quick comparison, as moved landmarks and tables make up for what that misses.
var (
	quick    = effort{2 * linalg.Side, 3 * linalg.Side, [2]int{30, 60}}
	thorough = effort{8 * linalg.Side, 5 * linalg.Side, [2]int{40, 60}}
)

// work returns about the multiply-adds of a trial, on all folds.
func (c costs) work(t trial) float64 {
	rows, inputs, folds := min(c.mostTraining(), t.mostRows()), c.inputs(t.view.folds[0]), float64(len(c.folds))
	if !t.hasLandmarks() {
		const build = 2e11
		return build + folds*feature.DrawnWork(rows, t.size, c.labels.Targets())
	}
	const toRead = 1000 // an input, for the sums and the scores
	return folds * (feature.LandmarksWork(rows, t.size, inputs, c.labels.Targets()) + toRead*float64(rows*inputs))
}

// stepWork returns about the multiply-adds of one step of learning the columns' weights, for so many inputs.
func (c costs) stepWork(e effort, inputs int) float64 {
	n := float64(min(e.batch, c.mostTraining()))
	return n * n * (n + 600 + 3*float64(inputs))
}

// descentWork is likewise for one step that moves the landmarks of a trial.
func (c costs) descentWork(t trial) float64 {
	return descent.Batch * float64(t.size) * float64(60+2*min(c.inputs(t.view.folds[0]), 3*len(c.table.Columns))+3*c.labels.Targets())
}

// planned returns about the multiply-adds of a search from a pilot of one of so many families, if every larger model turns out to pay.
func (c costs) planned(e effort, t trial, families int) float64 {
	work := float64(families) * (10*c.work(t) + float64(len(c.folds)*(e.steps[0]+e.steps[1]))*c.stepWork(e, c.inputs(t.view.folds[0])))
	if e == quick && len(c.folds) == 1 {
		return work + 10*float64(descentSteps(c.mostTraining(), t.size))*c.descentWork(t)
	}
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
	const firstCache, secondCache = 10 << 10, 1 << 18 // floats, beyond which they come more slowly
	inputs := c.inputs(g)
	numbers, perNumber := float64(landmarks)*float64(inputs+c.labels.Targets()), 0.013
	if numbers > secondCache {
		perNumber = 0.045
	} else if numbers > firstCache {
		perNumber = 0.03
	}
	const fixed, perInput, perColumn, perKnot, perLandmark = 30, 0.5, 3, 0.35, 0.05
	toPrepare := perInput * float64(inputs)
	for _, column := range g.columns {
		if column.Inputs() > 0 {
			toPrepare += perColumn + perKnot*float64(len(column.Curve))
		}
	}
	return toPrepare + c.inPrecision(fixed+numbers*perNumber+perLandmark*float64(landmarks))
}

// tablesTime returns about the nanoseconds that some tables add to a prediction.
func (c costs) tablesTime(m *additive.Model) float64 {
	lookups, halvings := m.Steps()
	return lookups*(4+0.5*float64(c.labels.Targets())) + halvings
}

// sketchTime is [costs.landmarkTime] for a spec that draws its features.
func (c costs) sketchTime(resolved spec.Spec) float64 {
	return c.inPrecision(resolved.Tree().Cycles()/3.5 + 0.03*float64(resolved.Output*c.labels.Targets()))
}

func (c costs) inPrecision(nanoseconds float64) float64 {
	if c.Keys.Precision == spec.Float64 {
		return 2 * nanoseconds
	}
	return nanoseconds
}

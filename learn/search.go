package learn

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A trial is the outcome of one ridge.
type trial struct {
	misses    []float64 // the size of the error on each held-out row
	exhausted bool      // smaller ridges give about the same model
}

func (t trial) loss() float64 { return floats.Norm(t.misses, 2) }

// beats reports whether t is better than another trial by more than the luck of the
// held-out rows: either row after row, or by a factor that so few rows cannot explain.
func (t trial) beats(other trial) bool {
	n, scale := float64(len(t.misses)), other.loss()
	if 2*math.Log(scale/t.loss()) > 3/math.Sqrt(n)+12/n {
		return true
	}
	gains := make([]float64, len(t.misses))
	for i, miss := range t.misses {
		theirs, ours := other.misses[i]/scale, miss/scale
		gains[i] = theirs*theirs - ours*ours
	}
	mean, deviation := stat.MeanStdDev(gains, nil)
	return n > 1 && mean > distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.99)*deviation/math.Sqrt(n)
}

// A scan tries ridges in steps of √10. Step 0 is a tenth of the mean eigenvalue.
type scan struct {
	try   func(ridge float64) (trial, error)
	mean  float64
	tried map[int]trial
	err   error
}

// The steps end far beyond the ridges that float64 can tell from 0 and from infinity.
const lowestStep, highestStep = -120, 24

func (s *scan) ridge(step int) float64 { return s.mean / 10 * math.Pow(10, float64(step)/2) }

// better tries a step, unless it has been tried, and returns it if it has less loss than best.
func (s *scan) better(best, step int) int {
	ridge := s.ridge(step)
	if s.err != nil || step < lowestStep || step > highestStep || ridge == 0 || math.IsInf(ridge, 0) {
		return best
	}
	if _, known := s.tried[step]; !known {
		s.tried[step], s.err = s.try(ridge)
	}
	if s.tried[step].loss() < s.tried[best].loss()*(1-5e-5) {
		return step
	}
	return best
}

// descend walks downhill from a step.
func (s *scan) descend(best int) int {
	for _, direction := range []int{-1, 1} {
		for s.better(best, best+direction) != best {
			best += direction
		}
	}
	return best
}

// search returns the ridge with the least loss.
//
// The loss can be flat for many powers of ten and then fall, where the ridge passes the
// variance of a small column. So search tries every stride-th step, from one that is
// exhausted up to the sum of the eigenvalues, and walks downhill from the best. A valley
// is about a hundredfold wide or more, so a stride of 4 finds it.
//
// Among so many ridges, a wild one may suit a few held-out rows by luck. So the valley
// nearest to step 0 stands unless the best one clearly beats it.
func search(eigenvalues int, mean float64, stride int, try func(ridge float64) (trial, error)) (float64, error) {
	s, best := scan{try: try, mean: mean, tried: map[int]trial{}}, 0
	for step := 0; step >= lowestStep && !s.tried[step+stride].exhausted; step -= stride {
		best = s.better(best, step)
	}
	for step := stride; step <= int(2*math.Log10(10*float64(eigenvalues))); step += stride {
		best = s.better(best, step)
	}
	best, nearest := s.descend(best), s.descend(0)
	if s.err == nil && best != nearest && !s.tried[best].beats(s.tried[nearest]) {
		best = nearest
	}
	return s.ridge(best), s.err
}

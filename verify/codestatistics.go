package verify

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A codeSample is the errors of one distance under many seeds, each in units of its standard deviation in theory.
type codeSample struct {
	fromQuery, fromCodes []float64
	rounding, bias       float64 // the most that any may have
	levels               float64 // see [reference.CodeMoments]
	enough               bool    // of those for the formulas
}

func (c checker) codeStatistics(code sketch.Codes) Report {
	sample, err := c.codeSample(code)
	if err != nil {
		return Report{outcome("code mean")("", err), outcome("code variance")("", err)}
	}
	return Report{outcome("code mean")(sample.checkMean()), outcome("code variance")(sample.checkVariance())}
}

func (c checker) codeSample(code sketch.Codes) (codeSample, error) {
	switch {
	case c.seeds < fewestSeeds:
		return codeSample{}, skip(fmt.Sprintf("%d seeds are too few: ask for %d or more", c.seeds, fewestSeeds))
	case code.Len() < 4 || c.InputDim() < 3:
		return codeSample{}, skip("so few dimensions may leave no error to measure")
	}
	// The two vectors are near each other, as seen from the center. A biased estimate shows most there.
	p := c.probes()
	x, y := p.dense(), p.dense()
	floats.AddScaled(y, 2, x)
	if code.Center != nil {
		far := max(1, reference.Norm(code.Center)/4) // Much nearer, float32 could not resolve their distance.
		floats.AddScaledTo(x, code.Center, far, x)
		floats.AddScaledTo(y, code.Center, far, y)
	}
	x, y = p.rounded(x), p.rounded(y)
	s, want := codeSample{enough: code.Len() >= reference.FewestLevels}, reference.CodeMoments{}
	for seed := range uint64(max(fewestSeeds, c.seeds/4)) { // Each takes several calls, and the reference.
		fromQuery, fromCodes, err := c.seeded(seed).distances(x, y, code.Size())
		if err != nil {
			return s, err
		}
		if seed == 0 || code.Tree.Projects() { // Only a projection changes the angle between the two.
			want = reference.NewCoder(code, seed).Moments(x, y)
		}
		s.fromQuery = append(s.fromQuery, (fromQuery-want.Value)/want.Deviation)
		s.fromCodes = append(s.fromCodes, (fromCodes-want.Value)/want.Deviation)
		s.rounding, s.bias = s.rounding+want.Tolerance/want.Deviation, s.bias+want.Bias/want.Deviation
	}
	s.rounding, s.bias = s.rounding/float64(len(s.fromQuery)), s.bias/float64(len(s.fromQuery))
	s.levels = want.Levels
	return s, nil
}

// distances returns Distance and CodeDistance for two vectors.
func (s subject) distances(x, y []float64, size int) (fromQuery, fromCodes float64, err error) {
	a, b := make([]byte, size), make([]byte, size)
	_, errA := s.call("Encode", a, x)
	_, errB := s.call("Encode", b, y)
	q, errQuery := s.query(y)
	if err := cmp.Or(errA, errB, errQuery); err != nil {
		return 0, 0, err
	}
	fromQuery, errA = q.call("Distance", a)
	fromCodes, errB = s.call("CodeDistance", a, b)
	return fromQuery, fromCodes, cmp.Or(errA, errB)
}

func (s codeSample) checkMean() (string, error) {
	check := func(method string, misses []float64, bias float64) (string, error) {
		mean, deviation := stat.MeanStdDev(misses, nil)
		limit := sigmas*deviation/math.Sqrt(float64(len(misses))) + s.rounding + bias
		detail := fmt.Sprintf("%s is off by %.2g deviations over %d seeds, theory 0 ± %.2g", method, mean, len(misses), limit)
		if !(math.Abs(mean) <= limit) {
			return "", errors.New(detail)
		}
		return detail, nil
	}
	detail, err := check("Distance", s.fromQuery, 0)
	if err != nil || !s.enough || math.IsInf(s.bias, 1) {
		return detail, err
	}
	more, err := check("CodeDistance", s.fromCodes, s.bias)
	return detail + "; " + more, err
}

func (s codeSample) checkVariance() (string, error) {
	if !s.enough {
		return "", skip(fmt.Sprintf("the formula is for %d levels or more", reference.FewestLevels))
	}
	squares := floats.MulTo(make([]float64, len(s.fromQuery)), s.fromQuery, s.fromQuery)
	variance, spread := stat.MeanStdDev(squares, nil)
	limit := sigmas*spread/math.Sqrt(float64(len(squares))) + 4/s.levels
	detail := fmt.Sprintf("%.3g times that of the theory over %d seeds, ± %.2g", variance, len(squares), limit)
	if !(math.Abs(variance-1) <= limit) {
		return "", fmt.Errorf("measured %s", detail)
	}
	return detail, nil
}

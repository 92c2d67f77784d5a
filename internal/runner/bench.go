package runner

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// Timing is the speed of one back end.
type Timing struct {
	Backend string  `json:"backend"`
	Sketch  float64 `json:"ns_per_row"`
	New     float64 `json:"ns_to_construct"`
}

// Bench times one row on every back end, on one thread with the data in cache:
// by Sketch or, if nonzeros is not 0, by SketchSparse. The back ends take turns
// for the given time, and each keeps its best round.
func (p *Process) Bench(sketcher, nonzeros int, duration time.Duration) ([]Timing, error) {
	if p.Specs[sketcher].Precision == spec.Float32 {
		return bench[float32](p, sketcher, nonzeros, duration)
	}
	return bench[float64](p, sketcher, nonzeros, duration)
}

func bench[T float32 | float64](p *Process, sketcher, nonzeros int, duration time.Duration) ([]Timing, error) {
	backends, err := p.Backends(sketcher)
	if err != nil {
		return nil, err
	}
	s := p.Specs[sketcher]
	x := make([]T, cmp.Or(nonzeros, s.InputDim()))
	random, scale := rand.New(rand.NewPCG(1, 2)), verify.TypicalNorm(s)/math.Sqrt(float64(len(x)))
	for i := range x {
		x[i] = T(random.NormFloat64() * scale)
	}
	args := [][]byte{memory(make([]T, 2*s.Output)), memory(x)}
	if nonzeros > 0 {
		index := make([]int32, nonzeros)
		for i := range index {
			index[i] = random.Int32N(int32(s.InputDim()))
		}
		slices.Sort(index)
		args = slices.Insert(args, 1, memory(index))
	}

	timings := make([]Timing, len(backends))
	for i, backend := range backends {
		timings[i] = Timing{backend, math.Inf(1), math.Inf(1)}
	}
	for start, round := time.Now(), 0; round < 2 || time.Since(start) < duration; round++ {
		for i := range timings {
			t := &timings[i]
			response, err := Open[T](p, sketcher, t.Backend, s.Seed).call("Time", args...)
			if err != nil {
				return nil, err
			}
			t.Sketch, t.New = min(t.Sketch, response.Numbers[0]), min(t.New, response.Numbers[1])
		}
	}
	return timings, nil
}

package runner

import (
	"cmp"
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// Timing is the speed of one back end.
type Timing struct {
	Backend string  `json:"backend"`
	Sketch  float64 `json:"ns_per_row"`
	New     float64 `json:"ns_to_construct"`
}

// Load says what to time: SketchSparse on so many non-zeros, if that is not 0;
// SketchBatch on so many rows, if that is more than 1; and otherwise Sketch.
type Load struct {
	Nonzeros, Rows int
	Score          bool      // in place of Sketch
	Pool           bool      // in place of SketchBatch
	Predict        *data.Row // if it is set, PredictSparse of this row, or Prepare and Predict, in place of all else
	FastestOnly    bool      // of the back ends
}

// Bench times every back end on one thread. They take turns for the given time,
// and each keeps its best round.
func (p *Process) Bench(sketcher int, load Load, duration time.Duration) ([]Timing, error) {
	if p.Specs[sketcher].Precision == spec.Float32 {
		return bench[float32](p, sketcher, load, duration)
	}
	return bench[float64](p, sketcher, load, duration)
}

func bench[T Float](p *Process, sketcher int, load Load, duration time.Duration) ([]Timing, error) {
	backends, err := p.Backends(sketcher)
	if err != nil {
		return nil, err
	}
	if load.FastestOnly {
		backends = backends[:1]
	}
	s := p.Specs[sketcher]
	nonzeros, rows := load.Nonzeros, max(1, load.Rows)
	if load.Predict != nil {
		nonzeros = 1 // This row is not used, and a dense one may be too long.
	}
	x := make([]T, cmp.Or(nonzeros, rows*s.InputDim()))
	random, scale := rand.New(rand.NewPCG(1, 2)), verify.TypicalNorm(s)/math.Sqrt(float64(len(x)/rows))
	for i := range x {
		x[i] = T(random.NormFloat64() * scale)
	}
	args := [][]byte{memory(make([]T, rows*FeatureFloats(s))), memory(x)}
	if nonzeros > 0 {
		index := make([]int32, nonzeros)
		for i := range index {
			index[i] = random.Int32N(int32(s.InputDim()))
		}
		slices.Sort(index)
		args = slices.Insert(args, 1, memory(index))
	}

	if load.Pool {
		args[0] = args[0][:len(args[0])/rows]
	}
	if load.Score {
		args = append(args, nil, nil)
	}

	if row := load.Predict; row != nil {
		args = predictionArgs[T](s, *row)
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
			t.Sketch, t.New = min(t.Sketch, response.Numbers[0]/float64(rows)), min(t.New, response.Numbers[1])
		}
	}
	return timings, nil
}

// predictionArgs returns those of a timed prediction. With the key prepare, a dense row comes from middling columns.
func predictionArgs[T Float](s spec.Spec, row data.Row) [][]byte {
	var inputs, columns Block[T]
	inputs.Add(row)
	numbers, texts := prepare.Example(s.Prepare, 2, 0)
	columns.Add(data.Row{Value: numbers})
	encoded, _ := json.Marshal(texts) // Strings always encode.
	dense := []byte{1}
	if row.Index != nil {
		dense[0] = 0
	}
	return [][]byte{dense, memory(inputs.index), memory(inputs.values), memory(columns.values), encoded}
}

// FeatureFloats returns how many floats a row of features has.
func FeatureFloats(s spec.Spec) int {
	if s.Field == spec.Complex {
		return 2 * s.Output
	}
	return s.Output
}

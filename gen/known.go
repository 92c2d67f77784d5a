package gen

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// testData is what the generated test file needs from the reference.
type testData struct {
	Known     []knownRow
	Probes    []probe
	Tolerance float64 // relative
	Slack     float64 // absolute, of all the features of the first row
}

type knownRow struct {
	Tolerance float64
	Entries   string
}

// A probe says how a test fills one vector of a row: with Count odd numbers below
// 2^11, evenly spread, times a scale of 12 bits. Those are exact in float32.
type probe struct {
	part
	Count  int
	Scales [2]float64 // for even and for odd rows
}

func testDataOf(s spec.Spec) testData {
	// Few enough inputs that generating stays quick for a large spec.
	most := 2048
	if s.Method == spec.TensorSketch && s.Degree > 1 {
		most = min(most, max(2, (1<<24)/(s.Degree*s.Output)))
	}
	data := testData{Tolerance: verify.Tolerance(s)}
	for _, p := range partsOf(s) {
		data.Probes = append(data.Probes, probe{p, min(p.Len, most), [2]float64{1, 1}})
	}
	for row := range 2 { // A high degree needs the length to be just right.
		_, value := data.entries(row)
		for k := range data.Probes {
			p := &data.Probes[k]
			square := floats.Dot(value[:p.Count], value[:p.Count]) // exact, as these are integers
			fraction, exponent := math.Frexp(verify.TypicalNorm(s) / math.Sqrt(square))
			p.Scales[row], value = math.Ldexp(math.Round(fraction*4096), exponent-12), value[p.Count:]
		}
	}
	index, first := data.entries(0)
	_, second := data.entries(1)

	digits := 17
	if s.Precision == spec.Float32 {
		digits = 9
	}
	for _, want := range verify.Expect(s, 24, index, first, second) {
		var entries []string
		for n, i := range want.Index {
			entries = append(entries, fmt.Sprintf("%d: %.*g,", i, digits, want.Value[n]), " ")
			if n%4 == 3 {
				entries[len(entries)-1] = "\n"
			}
		}
		data.Known = append(data.Known, knownRow{want.Tolerance, strings.TrimSpace(strings.Join(entries, ""))})
	}
	data.Slack = data.Known[0].Tolerance
	if s.Kernel != spec.Polynomial { // Rounding is uneven: a phase may be large, or a sign undecided.
		all := verify.Expect(s, s.Output, index, first)[0]
		if data.Slack = all.Tolerance; s.Kernel == spec.Angular {
			data.Slack += math.Sqrt(float64(s.Output-len(all.Index)) / float64(s.Output))
		}
	}
	return data
}

// entries is the function of that name in test.go.tmpl.
func (d testData) entries(row int) (index []int32, value []float64) {
	state := uint32(row)
	for _, p := range d.Probes {
		for k := range int64(p.Count) {
			state = state*1664525 + 1013904223
			index = append(index, int32(int64(p.Start)+(k+1)*int64(p.Len)/int64(p.Count)-1))
			value = append(value, float64(int32(state)>>20|1)*p.Scales[row])
		}
	}
	return index, value
}

package gen

import (
	"fmt"
	"math"
	"strings"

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

// A probe says how a test fills one vector of a row: with Count odd numbers
// below 2^11, evenly spread, times 2^Exponent. Those are exact in float32.
type probe struct {
	part
	Count, Exponent int
}

func testDataOf(s spec.Spec) testData {
	// Few enough inputs that generating stays quick for a large spec.
	most := 2048
	if s.Hash != "" && s.Degree > 1 {
		most = min(most, max(2, (1<<24)/(s.Degree*s.Output)))
	}
	data := testData{Tolerance: verify.Tolerance(s)}
	for _, p := range partsOf(s) {
		count := min(p.Len, most)
		_, exponent := math.Frexp(verify.TypicalNorm(s) / math.Sqrt(float64(count)))
		data.Probes = append(data.Probes, probe{p, count, exponent - 11})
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
		data.Slack = all.Tolerance + math.Sqrt(float64(s.Output-len(all.Index))/float64(s.Output))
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
			value = append(value, math.Ldexp(float64(int32(state)>>20|1), p.Exponent))
		}
	}
	return index, value
}

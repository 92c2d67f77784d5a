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
	Known      []knownRow
	InputScale string
	Tolerance  float64
}

type knownRow struct {
	Tolerance float64
	Entries   string
}

func testDataOf(s spec.Spec) testData {
	// An input is odd numbers below 2^11, times a power of two: exact in float32.
	_, exponent := math.Frexp(verify.TypicalNorm(s) / math.Sqrt(float64(s.InputDim())))
	exponent -= 11
	rows := make([][]float64, 2)
	for r := range rows {
		rows[r] = make([]float64, s.InputDim())
		state := uint32(r)
		for i := range rows[r] {
			state = state*1664525 + 1013904223 // as in test.go.tmpl
			rows[r][i] = math.Ldexp(float64(int32(state)>>20|1), exponent)
		}
	}

	data := testData{InputScale: fmt.Sprintf("0x1p%d", exponent), Tolerance: verify.Tolerance(s)}
	digits := 17
	if s.Precision == spec.Float32 {
		digits = 9
	}
	// Few enough products that generating stays quick for a large spec.
	products := min(max((1<<24)/(s.Degree*s.InputDim()), 2), 24)
	for _, want := range verify.Expect(s, products, rows...) {
		var entries []string
		for n, i := range want.Index {
			entries = append(entries, fmt.Sprintf("%d: %.*g,", i, digits, want.Value[n]), " ")
			if n%4 == 3 {
				entries[len(entries)-1] = "\n"
			}
		}
		data.Known = append(data.Known, knownRow{want.Tolerance, strings.TrimSpace(strings.Join(entries, ""))})
	}
	return data
}

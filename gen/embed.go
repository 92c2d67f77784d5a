package gen

import (
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/model"
	"github.com/sketchgen/sketchgen/spec"
)

// readWeights returns the model that a spec names, or nil.
func readWeights(s spec.Spec) (*model.File, error) {
	if s.Weights == "" {
		return nil, nil
	}
	f, err := model.Weights(s.Path("weights"), s.Output, s.Fingerprint())
	if err != nil {
		return nil, fmt.Errorf("%s: weights %w", s.Place("weights"), err)
	}
	for t, row := range f.Rows {
		if i := slices.IndexFunc(row, func(w float64) bool { return math.Abs(w) > math.MaxFloat32 }); i >= 0 && s.Precision == spec.Float32 {
			return nil, fmt.Errorf("%s: weights %s: row %d, column %d: %g is too large for float32: use precision: float64", s.Place("weights"), s.Weights, t+1, i+1, row[i])
		}
	}
	return &f, nil
}

// Embedded declares the numbers that came from files, for support.Decode.
func (k *sketcher) Embedded() string {
	var text string
	if k.Model != nil {
		var weights, intercepts []float64
		for _, row := range k.Model.Rows {
			weights, intercepts = append(weights, row[:k.Output]...), append(intercepts, row[k.Output])
		}
		text += embed(k.Private+"Weights", append(weights, intercepts...), k.Single())
	}
	if draws := k.ChosenDraws(); draws != nil {
		text += embed(k.Private+"Draws", slices.Concat(draws...), false)
	}
	return text
}

func embed(name string, values []float64, single bool) string {
	var packed []byte
	for _, v := range values {
		if single {
			packed = binary.LittleEndian.AppendUint32(packed, math.Float32bits(float32(v)))
		} else {
			packed = binary.LittleEndian.AppendUint64(packed, math.Float64bits(v))
		}
	}
	var lines []string
	for line := range slices.Chunk(packed, 90) {
		lines = append(lines, base64.StdEncoding.EncodeToString(line))
	}
	return fmt.Sprintf("\n// %s is %d little-endian floats, in base64.\nconst %[1]s = `\n%[3]s`\n", name, len(values), strings.Join(lines, "\n"))
}

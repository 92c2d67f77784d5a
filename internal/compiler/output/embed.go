package output

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/calibrate"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/quote"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// linearModel is what the templates know of a file of weights. The file may be
// half a gigabyte, so its numbers are read again when they are written out.
type linearModel struct {
	Targets     int
	Classes     []string
	Names       []string // of the targets of a regression, or nil
	Calibration *calibrate.Calibration
	Digest      [sha256.Size]byte // of its rows, as little-endian floats of the precision

	rows  weightRows
	about modelfile.About
	// A spec with landmarks has the rows of the file, and the folded ones that are embedded in their place.
	whitened, folded [][]float64
}

// ClassesDigest stands for the names in the generated test.
func (m *linearModel) ClassesDigest() [sha256.Size]byte {
	return sha256.Sum256(fmt.Appendf(nil, "%+q", m.Classes))
}

// QuotedClasses returns their literals, with commas between.
func (m *linearModel) QuotedClasses() string {
	var literals []string
	for _, class := range m.Classes {
		literals = append(literals, quote.Text(class))
	}
	return strings.Join(literals, ", ")
}

// QuotedNames returns the names of the targets, for a comment.
func (m *linearModel) QuotedNames() string { return quote.List(m.Names, 40, " ") }

// readWeights returns the model that a spec names, or nil.
func readWeights(s spec.Spec) (*linearModel, error) {
	if s.Weights == "" {
		return nil, nil
	}
	if s.Landmarks != "" {
		return readFolded(s)
	}
	return scanWeights(s, func(use func([]float64) error) (modelfile.About, error) {
		return modelfile.ScanWeights(s.Path("weights"), s.Output, s.Fingerprint(), use)
	}, func(int, []float64) {})
}

// weightRows passes each row of a model to use.
type weightRows func(use func(row []float64) error) (modelfile.About, error)

// scanWeights passes on the weights and the intercept of each target.
func scanWeights(s spec.Spec, rows weightRows, use func(target int, row []float64)) (*linearModel, error) {
	m, hash, single := &linearModel{rows: rows}, sha256.New(), s.Precision == spec.Float32
	buffer := make([]byte, 8<<10)
	about, err := rows(func(row []float64) error {
		i := slices.IndexFunc(row, func(w float64) bool { return math.Abs(w) > math.MaxFloat32 })
		if i >= 0 && single {
			return fmt.Errorf("%s: row %d, column %d: %g is too large for float32: use precision: float64", s.Weights, m.Targets+1, i+1, row[i])
		}
		for values := range slices.Chunk(row, len(buffer)/8) {
			hash.Write(buffer[:pack(buffer, values, single)])
		}
		use(m.Targets, row)
		m.Targets++
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("%s: weights %w", s.Place("weights"), err)
	}
	m.Classes, m.Names, m.Calibration, m.about = about.Classes, about.Targets, about.Calibration, about
	hash.Sum(m.Digest[:0])
	return m, nil
}

// pack writes little-endian floats, and returns their bytes.
func pack(dst []byte, values []float64, single bool) int {
	if single {
		for i, v := range values {
			binary.LittleEndian.PutUint32(dst[4*i:], math.Float32bits(float32(v)))
		}
		return 4 * len(values)
	}
	for i, v := range values {
		binary.LittleEndian.PutUint64(dst[8*i:], math.Float64bits(v))
	}
	return 8 * len(values)
}

// appendNumbers declares the numbers that came from files, for support.Decode.
func (k *sketcher) appendNumbers(code []byte) ([]byte, error) {
	var err error
	if k.Model != nil {
		code = appendConstant(code, k.Private+"Weights", k.Model.Targets*(k.Output+1), k.Float.Size(), func(packed []byte) {
			err = k.packWeights(packed)
		})
	}
	if k.Process != nil {
		numbers := k.Process.numbers()
		code = appendConstant(code, k.Private+"Variance", len(numbers), k.Float.Size(), func(packed []byte) { pack(packed, numbers, k.Single()) })
	}
	if c := k.Codes(); c != nil && c.Center != nil {
		code = appendConstant(code, k.Private+"Center", len(c.Center), 8, func(packed []byte) { pack(packed, c.Center, false) })
	}
	if rows := slices.Concat(sketch.SpectrumOf(k.Tree())...); rows != nil {
		code = appendConstant(code, k.Private+"Spectrum", len(rows), 8, func(packed []byte) { pack(packed, rows, false) })
	}
	draws := k.ChosenDraws()
	if draws != nil {
		code = appendConstant(code, k.Private+"Draws", len(draws)*len(draws[0]), 8, func(packed []byte) {
			for _, row := range draws {
				packed = packed[pack(packed, row, false):]
			}
		})
	}
	return k.appendLandmarks(code), err
}

// packWeights writes the weights of each target, and then all intercepts.
func (k *sketcher) packWeights(packed []byte) error {
	size, targets := k.Float.Size(), k.Model.Targets
	again, err := scanWeights(k.Spec, k.Model.rows, func(t int, row []float64) {
		if t < targets {
			pack(packed[t*k.Output*size:], row[:k.Output], k.Single())
			pack(packed[(targets*k.Output+t)*size:], row[k.Output:], k.Single())
		}
	})
	if err == nil && again.Digest != k.Model.Digest {
		err = fmt.Errorf("weights %s changed while it was read: generate again", k.Weights)
	}
	return err
}

// appendConstant declares count floats of so many bytes, which fill writes.
func appendConstant(code []byte, name string, count, size int, fill func(packed []byte)) []byte {
	const perLine = 90 // bytes, which take 120 characters
	code = fmt.Appendf(code, "\n// %s is %d little-endian floats, in base64.\nconst %[1]s = `", name, count)
	lines := (count*size + perLine - 1) / perLine
	text := make([]byte, len(code)+base64.StdEncoding.EncodedLen(count*size)+lines+len("`\n"))

	// The bytes wait at the end of the text, which never overtakes them as it grows.
	packed := text[len(text)-count*size:]
	fill(packed)
	text = append(text[:0], code...)
	var line [perLine]byte
	for chunk := range slices.Chunk(packed, perLine) {
		n := copy(line[:], chunk)
		text = base64.StdEncoding.AppendEncode(append(text, '\n'), line[:n])
	}
	return append(text, "`\n"...)
}

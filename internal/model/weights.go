package model

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/fold"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// Weights are the numbers that a head multiplies by. Their file may be half a gigabyte, so they are read again when they are written out.
type Weights struct {
	modelfile.About
	Targets int
	Digest  [sha256.Size]byte // of the rows, as little-endian floats of the precision
	// A [sketch.Folded] head has the rows of the file, and the folded ones that are compiled in their place.
	Whitened, Folded [][]float64

	scan   scanner
	single bool
	path   string
}

// A scanner passes each row of a model to use.
type scanner func(use func(row []float64) error) (modelfile.About, error)

func scanFile(s spec.Spec) scanner {
	return func(use func([]float64) error) (modelfile.About, error) {
		return modelfile.ScanWeights(s.Path("weights"), s.Output, s.Fingerprint(), use)
	}
}

func (w *Weights) read(s spec.Spec, scan scanner) error {
	w.scan, w.single, w.path = scan, s.Precision == spec.Float32, s.Weights
	if err := w.each(func(int, []float64) {}); err != nil {
		return fmt.Errorf("%s: weights %w", s.Place("weights"), err)
	}
	return nil
}

// each passes on the weights and the intercept of each target, and sets what they show.
func (w *Weights) each(use func(target int, row []float64)) (err error) {
	hash, buffer := sha256.New(), make([]byte, 8<<10)
	w.Targets = 0
	w.About, err = w.scan(func(row []float64) error {
		i := slices.IndexFunc(row, func(v float64) bool { return math.Abs(v) > math.MaxFloat32 })
		if i >= 0 && w.single {
			return fmt.Errorf("%s: row %d, column %d: %g is too large for float32: use precision: float64", w.path, w.Targets+1, i+1, row[i])
		}
		for values := range slices.Chunk(row, len(buffer)/8) {
			hash.Write(buffer[:Pack(buffer, values, w.single)])
		}
		use(w.Targets, row)
		w.Targets++
		return nil
	})
	hash.Sum(w.Digest[:0])
	return err
}

// Each reads the rows again.
func (w *Weights) Each(use func(target int, row []float64)) error {
	again := *w
	err := again.each(func(target int, row []float64) {
		if target < w.Targets {
			use(target, row)
		}
	})
	if err == nil && again.Digest != w.Digest {
		err = fmt.Errorf("weights %s changed while it was read: generate again", w.path)
	}
	return err
}

func (w *Weights) readFolded(s spec.Spec, h sketch.Folded) error {
	file, err := modelfile.Weights(s.Path("weights"), s.Output, s.Fingerprint())
	if err != nil {
		return fmt.Errorf("%s: weights %w", s.Place("weights"), err)
	}
	if err := fold.Check(h, file); err != nil {
		return fmt.Errorf("%s: weights %s %w", s.Place("weights"), s.Weights, err)
	}
	w.Whitened, w.Folded = file.Rows, fold.Model(h, file)
	err = w.read(s, func(use func([]float64) error) (_ modelfile.About, err error) {
		for t := 0; t < len(w.Folded) && err == nil; t++ {
			err = use(w.Folded[t])
		}
		return file.About, err
	})
	if noise := fold.Noise(h, w.Folded); err == nil && !(noise <= fold.MostNoise) {
		wayOut := "fit them with a larger ridge"
		if w.single {
			wayOut = "use precision: float64, or " + wayOut
		}
		return fmt.Errorf("%s: weights %s cancel so much that rounding to %s would change a prediction by about %.2g%%: %s",
			s.Place("weights"), s.Weights, s.Precision, 100*noise, wayOut)
	}
	return err
}

// Pack writes little-endian floats, and returns their bytes.
func Pack(dst []byte, values []float64, single bool) int {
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

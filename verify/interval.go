package verify

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/runner/driver"
)

// interval requires the bounds that the file's widths make of the sketcher's own prediction: for examples of any columns, or else for some inputs.
func (c checker) interval(file modelfile.File, rows [][]float64) (err error) {
	for n, x := range rows {
		numbers, texts := c.probes().rounded(x), make([]string, len(x))
		if c.Prepare != nil {
			numbers, texts = prepare.Example(c.Prepare, n, 4*float64(n)/float64(len(rows))-2)
			numbers = c.probes().rounded(numbers)
			x, err = c.sketcher.prepared(len(x), numbers, texts)
		}
		prediction := make(output, 1)
		_, predictErr := c.sketcher.call("Predict", prediction, x)
		got, boundsErr := c.sketcher.bounds(numbers, texts)
		if err = errors.Join(err, predictErr, boundsErr); err != nil {
			return err
		}
		low, high := file.Bounds(prediction[0], x)
		size := math.Abs(prediction[0]) + high - low
		for i, want := range []float64{low, high} {
			if size < c.format().Largest && !(math.Abs(got[i]-want) <= c.format().Tolerance*size) {
				return fmt.Errorf("the method Interval gives %.6g, but the prediction and the widths give [%.6g %.6g]", got, low, high)
			}
		}
	}
	return nil
}

func (s subject) bounds(numbers []float64, texts []string) (got []float64, err error) {
	packed, packErr := binary.Append(nil, binary.NativeEndian, numbers)
	encoded, err := json.Marshal(texts)
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("the method Interval crashed: %v", r)
		}
	}()
	if remote, ok := s.Sketcher.(interface {
		Bounds(numbers, texts []byte) ([]float64, error)
	}); ok {
		got, err = remote.Bounds(packed, encoded)
	} else {
		got = driver.Bounds(s.Sketcher, packed, encoded)
	}
	if err == nil && got == nil {
		err = errors.New("the weights have an interval, but the sketcher has no method Interval: run go generate")
	}
	return got, errors.Join(packErr, err)
}

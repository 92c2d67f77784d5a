package verify

import (
	"fmt"
	"math"
	"reflect"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/reference"
)

// variance compares Variance and Noise with their file, for the sketcher's own features.
func (c checker) variance(weights modelfile.File, rows [][]float64) error {
	file, err := modelfile.Variance(c.Path("variance"), c.Output, len(weights.Rows), weights.About)
	if err != nil {
		return err
	}
	noise, err := c.sketcher.invoke("Noise")
	if err != nil {
		return err
	}
	format := c.format()
	for _, x := range rows {
		z, err := c.sketcher.batch(x)
		got := make(output, len(weights.Rows))
		if err == nil {
			_, err = c.sketcher.call("Variance", got, x)
		}
		if err != nil {
			return err
		}
		share, slack := 1/float64(file.Process.Rows), 0.0
		if c.hasLandmarks() {
			own := Kernel(c.Spec, x, x)
			share, slack = share+max(0, own-reference.Dot(z, z))/file.Ridge, 1e-12*own/file.Ridge
		}
		for _, row := range file.Rows {
			y, off := reference.Dot(row, append(z, 1)), format.Tolerance*reference.Norm(row)*math.Hypot(reference.Norm(z), 1)
			share, slack = share+y*y, slack+off*(2*math.Abs(y)+off)
		}
		for t, want := range file.Process.Noise {
			if own := reflect.ValueOf(noise).Index(t).Float(); !(math.Abs(own-want) <= 1e-6*want+format.Smallest) {
				return fmt.Errorf("the method Noise gives %g for target %d, but the file has %g: run go generate", own, t, want)
			}
			if want*share < format.Largest && !(math.Abs(got[t]-want*share) <= want*(slack+1e-6*share)+format.Smallest) {
				return fmt.Errorf("the method Variance gives %g for target %d, but the features give %g", got[t], t, want*share)
			}
		}
	}
	return nil
}

package spec

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
)

// WithSpectrum is [Spec.WithLandmarks] for the key spectrum. Each row is the length of a frequency, and its weight.
func (s Spec) WithSpectrum(rows [][]float64) Spec {
	s.spectrum = newFileRows("", rows)
	return s
}

// FitSpectrum returns the rows of a spectrum for the keys input, base, degree, gamma and coef0, which must be set but for
// the base. It follows the kernel at all distances between unit vectors, and most closely at those of a sample, which may be nil.
func (s Spec) FitSpectrum(distances []float64) [][]float64 {
	return s.sketchKeys().SpectrumTarget().Fit(distances)
}

// spectrumFile is the value of the key spectrum.
type spectrumFile struct{}

func (spectrumFile) parse(s *Spec, text string) error {
	s.Spectrum = text
	if err := checkPath(text); err != nil {
		return err
	}
	if path := s.Path("spectrum"); s.spectrum.isNotOf(path) {
		f, err := modelfile.Read(path, 2)
		if err != nil {
			return fmt.Errorf("%w; to write it, run sketchgen spectrum -input %d -base %s -degree %d -gamma %g -coef0 %g -o %s",
				err, s.InputDim(), s.Base, s.Degree, s.Gamma, s.Coef0, path)
		}
		s.spectrum = newFileRows(path, f.Rows)
	}
	const mostRows, longest = 4096, 1e6
	rows := s.spectrum.rows
	switch {
	case len(rows) > mostRows || slices.ContainsFunc(rows, func(row []float64) bool { return len(row) != 2 }):
		return fmt.Errorf("is not up to %d rows of a length and its weight: write one with sketchgen spectrum", mostRows)
	case slices.ContainsFunc(rows, func(row []float64) bool {
		return !(min(row[0], row[1]) >= 0 && row[0] <= longest && row[1] < math.MaxFloat64/mostRows)
	}):
		return fmt.Errorf("has a negative number, or a length above %g: write it again with sketchgen spectrum", longest)
	case !slices.ContainsFunc(rows, func(row []float64) bool { return row[1] > 0 }):
		return errors.New("has no weight above 0: write it again with sketchgen spectrum")
	}
	return nil
}

func (spectrumFile) format(s *Spec) string { return s.Spectrum }

func (spectrumFile) schema() object { return object{"type": "string"} }

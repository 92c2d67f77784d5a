package solver

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/linalg"
)

// Stored sums are a line of text, a line of JSON, their numbers as little-endian float64, and a CRC-32 of all that. The numbers
// are the mean of the features, the cross sums of each target about 0, and the upper triangle of the spread by rows.
const storedMagic = "sketchgen accumulator\n"

type storedHeader struct {
	Version     int      `json:"version"`
	Fingerprint string   `json:"fingerprint"`
	Features    int      `json:"features"`
	Rows        int64    `json:"rows"`
	Weight      float64  `json:"weight,omitempty"` // of all rows, if that is not their number
	Targets     int      `json:"targets,omitempty"`
	Classes     []string `json:"classes,omitempty"`
}

// Marshal returns the sums with their format version and the fingerprint of their features.
func (s *Sums) Marshal(fingerprint string) ([]byte, error) {
	h := storedHeader{1, fingerprint, s.features, s.rows, 0, len(s.targetOrigin), s.classes}
	if s.rows > 0 && s.total[s.features] != float64(s.rows) {
		h.Weight = s.total[s.features]
	}
	line, err := json.Marshal(h)
	stored := append(append([]byte(storedMagic), line...), '\n')
	add := func(numbers []float64) { stored, _ = binary.Append(stored, binary.LittleEndian, numbers) } // It takes any []float64.
	if s.rows > 0 {
		add(s.Mean())
		add(slices.Concat(s.about(make([]float64, s.features), make([]float64, h.Targets)).cross...))
		for i := range s.features {
			var row []float64
			for run := range s.products.Row(i) {
				row = append(row, run...)
			}
			floats.AddScaled(row, -s.total[i]/s.total[s.features], s.total[i:s.features])
			add(row)
		}
	}
	return binary.LittleEndian.AppendUint32(stored, crc32.ChecksumIEEE(stored)), err
}

// Unmarshal replaces the sums by stored ones, which must be for the same features.
func (s *Sums) Unmarshal(stored []byte, fingerprint string) error {
	damaged := errors.New("this is no whole accumulator: copy or save it again")
	rest, ok := bytes.CutPrefix(stored, []byte(storedMagic))
	line, rest, _ := bytes.Cut(rest, []byte("\n"))
	var h storedHeader
	if !ok || len(rest) < 4 || json.Unmarshal(line, &h) != nil {
		return damaged
	}
	d, targets := int64(s.features), int64(h.Targets)+int64(len(h.Classes))
	switch end := len(stored) - 4; {
	case h.Version != 1:
		return fmt.Errorf("the accumulator has the format version %d, but this sketchgen reads 1: use a newer one", h.Version)
	case crc32.ChecksumIEEE(stored[:end]) != binary.LittleEndian.Uint32(stored[end:]):
		return damaged
	case h.Fingerprint != fingerprint || h.Features != s.features:
		return fmt.Errorf("the accumulator is for features with the fingerprint %.40q, but the sketcher has %q: use its spec and seed", h.Fingerprint, fingerprint)
	case h.Rows < 0 || h.Weight < 0 || h.Targets < 0 || h.Targets > len(rest):
		return damaged
	case h.Rows > 0 && ((h.Targets > 0) == (len(h.Classes) > 0) || int64(len(rest)-4) != 8*(d+targets*(d+1)+d*(d+1)/2)):
		return damaged
	}
	fresh := NewSums(s.features, s.single)
	if h.Rows > 0 {
		if fresh.start(make([]float64, d), make([]float64, h.Targets), h.Classes) != nil || len(fresh.classes) != len(h.Classes) {
			return damaged
		}
		fresh.read(rest, h)
	}
	*s = *fresh
	return nil
}

// read sets sums that have just been started about 0, from as many numbers as they need.
func (s *Sums) read(stored []byte, h storedHeader) {
	next := func(numbers []float64) {
		n, _ := binary.Decode(stored, binary.LittleEndian, numbers)
		stored = stored[n:]
	}
	mean := make([]float64, s.features)
	for _, numbers := range append(linalg.Vectors{mean}, s.cross...) {
		next(numbers)
	}
	for i := range s.features {
		for run := range s.products.Row(i) {
			next(run)
		}
	}
	s.rows, s.total[s.features] = h.Rows, cmp.Or(h.Weight, float64(h.Rows))
	s.moments = s.about(mean, s.targetOrigin)
	clear(s.total[:s.features])
}

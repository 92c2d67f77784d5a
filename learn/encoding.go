package learn

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
)

// A stored accumulator is a line of text, a line of JSON, its numbers as
// little-endian float64, and a CRC-32 of all that. The numbers are the mean, the
// sums of each target, and the upper triangle of the spread by rows.
const accumulatorMagic = "sketchgen accumulator\n"

type accumulatorHeader struct {
	Version     int      `json:"version"`
	Fingerprint string   `json:"fingerprint"`
	Features    int      `json:"features"`
	Rows        int64    `json:"rows"`
	Targets     int      `json:"targets,omitempty"`
	Classes     []string `json:"classes,omitempty"`
}

// numbers returns the slices that hold them, in the stored order, given the moments about 0.
func (a *Accumulator[T]) numbers(m moments) [][]float64 {
	if a.rows == 0 {
		return nil
	}
	all := append([][]float64{m.mean}, m.sums...)
	for i := range a.features {
		all = append(all, a.spread.RawSymmetric().Data[i*a.features+i:(i+1)*a.features])
	}
	return all
}

// MarshalBinary returns the accumulator with its format version and its sketcher's fingerprint.
func (a *Accumulator[T]) MarshalBinary() ([]byte, error) {
	a.flush()
	h := accumulatorHeader{1, a.sketcher.Fingerprint(), a.features, a.rows, a.targets, make([]string, len(a.classes))}
	for class, t := range a.classes {
		h.Classes[t] = class
	}
	line, err := json.Marshal(h)
	data := append(append([]byte(accumulatorMagic), line...), '\n')
	var stored moments
	if a.rows > 0 {
		stored = a.about(a.zero(), a.rows)
	}
	for _, values := range a.numbers(stored) {
		if err == nil {
			data, err = binary.Append(data, binary.LittleEndian, values)
		}
	}
	return binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data)), err
}

// UnmarshalBinary replaces the rows of an accumulator from [NewAccumulator] by
// stored ones, which must be for the same features.
func (a *Accumulator[T]) UnmarshalBinary(data []byte) error {
	damaged := errors.New("learn: this is no whole accumulator: copy or save it again")
	rest, ok := bytes.CutPrefix(data, []byte(accumulatorMagic))
	line, rest, _ := bytes.Cut(rest, []byte("\n"))
	var h accumulatorHeader
	if !ok || len(rest) < 4 || json.Unmarshal(line, &h) != nil {
		return damaged
	}
	d, targets := int64(a.features), int64(h.Targets)+int64(len(h.Classes))
	switch end := len(data) - 4; {
	case h.Version != 1:
		return fmt.Errorf("learn: the accumulator has the format version %d, but this sketchgen reads 1: use a newer one", h.Version)
	case crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]):
		return damaged
	case h.Fingerprint != a.sketcher.Fingerprint() || h.Features != a.features:
		return fmt.Errorf("learn: the accumulator is for features with the fingerprint %.40q, but the sketcher has %q: use its spec and seed", h.Fingerprint, a.sketcher.Fingerprint())
	case h.Rows < 0 || h.Targets < 0 || h.Targets > len(rest) || h.Rows > 0 && int64(len(rest)-4) != 8*(d+targets*(d+1)+d*(d+1)/2):
		return damaged
	}

	fresh := NewAccumulator(a.sketcher)
	if h.Rows > 0 {
		fresh.rows, fresh.task = h.Rows, task{h.Targets, len(h.Classes) > 0}
		if err := fresh.prepare(fresh.zero()); err != nil {
			return err
		}
		for _, class := range h.Classes {
			fresh.sumsOf(class)
		}
	}
	for _, values := range fresh.numbers(fresh.moments) {
		n, err := binary.Decode(rest, binary.LittleEndian, values)
		if rest = rest[n:]; err != nil {
			return damaged
		}
	}
	*a = *fresh
	return nil
}

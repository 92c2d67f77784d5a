package runner

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/runner/driver"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// CodeBytes returns the size of a row's code or of its sign bits, or 0 if the sketch has neither.
func CodeBytes(s spec.Spec) int {
	switch h, coded := s.Tree().Head().(sketch.Codes); {
	case coded:
		return h.Size()
	case s.Kernel == spec.Angular:
		return 8 * ((s.Output + 63) / 64)
	}
	return 0
}

// longest bounds the length of a vector, so that the squared distance between two is a float32.
var longest = math.Sqrt(math.MaxFloat32) / 2

// Codes returns the codes or the sign bits of a block, end to end, computed on all
// cores. A code that overflows is an error. Sign bits cannot: they take any finite row.
func (r Remote[T]) Codes(b *Block[T]) ([]byte, error) {
	h, coded := r.process.Specs[r.request.Sketcher].Tree().Head().(sketch.Codes)
	codes, err := r.block(b, driver.Block{Codes: true})
	if err != nil || !coded {
		return codes, err
	}
	row := firstOverflow(*h.Code, codes)
	if row >= 0 {
		return nil, fmt.Errorf("%s: row %d: its code or its distances overflow float32: rescale the data, or set normalize: true", b.Source, b.Lines[row])
	}
	return codes, nil
}

// firstOverflow returns the first code whose distances would not be finite, or -1.
func firstOverflow(layout sketch.Code, codes []byte) int {
	numbers, size := layout.Numbers(), layout.Size()
	for row := range len(codes) / size {
		for i, number := range numbers {
			v := math.Abs(float64(math.Float32frombits(binary.LittleEndian.Uint32(codes[row*size+layout.LevelBytes()+4*i:]))))
			multiplied := number == sketch.Length && layout.Metric != sketch.Cosine
			if !(v <= math.MaxFloat32) || multiplied && v > longest {
				return row
			}
		}
	}
	return -1
}

// A Neighbour is a row that a search has found, and the estimate of its distance.
type Neighbour struct {
	Row      int
	Distance float32
}

// Search returns what Nearest finds among some codes for each dense row of a block:
// up to k rows, nearest first. It runs on all cores.
func (r Remote[T]) Search(codes []byte, queries *Block[T], k int) ([][]Neighbour, error) {
	r.request.Method, r.request.Neighbours, r.request.Args = "Search", k, [][]byte{codes, memory(queries.values)}
	response, err := r.process.ask(r.request)
	if err != nil {
		return nil, err
	}
	found := make([][]Neighbour, queries.Len())
	for i := range len(found) * k {
		row, distance := int32(binary.NativeEndian.Uint32(response.Args[0][4*i:])), binary.NativeEndian.Uint32(response.Args[1][4*i:])
		if row >= 0 {
			found[i/k] = append(found[i/k], Neighbour{int(row), math.Float32frombits(distance)})
		}
	}
	return found, nil
}

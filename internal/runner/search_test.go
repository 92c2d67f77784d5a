package runner

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
)

func TestCodesOfABlockAreThoseOfItsRows(t *testing.T) {
	testenv.Long(t)
	specs := []spec.Spec{
		spectest.Parse(t, "-input 5 -method rotation -bits 2"),
		spectest.Parse(t, "-input 5 -output 70 -kernel angular"),
		spectest.Parse(t, "-input 5 -method rotation -bits 8 -metric dot -precision float64"),
		spectest.Parse(t, "-input 5 -output 64 -kernel angular -precision float64"),
	}
	check(t, With(t.Context(), specs, Options{}, func(p *Process) error {
		checkCodes[float32](t, p, 0, 1e20)
		checkCodes[float32](t, p, 1, 0x1p127)
		checkCodes[float64](t, p, 2, 1e39)
		checkCodes[float64](t, p, 3, 0x1p1023)
		return nil
	}))
}

func checkCodes[T Float](t *testing.T, p *Process, sketcher int, huge float64) {
	s := p.Specs[sketcher]
	remote, err := Fastest[T](p, sketcher, s.Seed)
	check(t, err)
	var dense, sparse Block[T]
	add := func(x []float64) {
		row := data.Row{Index: []int32{}, Line: dense.Len() + 1}
		for i, v := range x {
			if v != 0 {
				row.Index, row.Value = append(row.Index, int32(i)), append(row.Value, v)
			}
		}
		sparse.Add(row)
		dense.Add(data.Row{Value: x, Line: row.Line})
	}
	var want []byte
	for row := range 7 { // The first is zero.
		x := make([]float64, 5)
		x[row%5], x[3*row%5] = math.Sin(float64(row)), float64(row)
		add(x)
		code, words := make([]byte, CodeBytes(s)), make([]uint64, (s.Output+63)/64)
		if s.Bits > 0 {
			check(t, remote.Encode(code, dense.values[5*row:]))
		} else {
			check(t, remote.SketchBits(words, dense.values[5*row:]))
			_, err = binary.Encode(code, binary.LittleEndian, words)
			check(t, err)
		}
		want = append(want, code...)
	}
	for _, b := range []*Block[T]{&dense, &sparse} {
		got, err := remote.Codes(b)
		if !bytes.Equal(got, want) {
			t.Errorf("%s: the codes are %x, %v; want %x", spectest.Label(s), got, err, want)
		}
	}
	add([]float64{huge, -huge, 0, huge, huge})
	add([]float64{1, -1, 0, 1, 1})
	for _, b := range []*Block[T]{&dense, &sparse} {
		got, err := remote.Codes(b)
		size := CodeBytes(s)
		switch {
		case s.Bits == 0 && (err != nil || !bytes.Equal(got[7*size:8*size], got[8*size:])):
			t.Errorf("%s: scaling a row by %g changes its bits: %x, %v", spectest.Label(s), huge, got, err)
		case s.Bits > 0 && !strings.Contains(fmt.Sprint(err), "row 8: its code"):
			t.Errorf("%s: a row with %g gives %v", spectest.Label(s), huge, err)
		}
	}
}

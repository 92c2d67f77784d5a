package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Twice is the stage that stores each run of a spectrum twice, as [RunProduct] reads them. On the way it
// joins Radix Hadamard transforms of Len floats into one, as [Butterflies] does. Only the first Live are read.
type Twice struct{ Len, Radix, Live int }

// Name implements [Stage].
func (Twice) Name() string { return "StoreTwice" }

func (t Twice) String() string {
	return when(t.Radix > 1, fmt.Sprintf("runs a last radix-%d Hadamard pass, and ", t.Radix)) +
		fmt.Sprintf("stores each of %s twice", plural(t.Radix*t.Len/Run, "run"))
}

// Formula implements [Stage].
func (t Twice) Formula() string {
	copies := fmt.Sprintf("dst[%dr + l] = z[%dr + l mod %[2]d], for r < %d and l < %[1]d", 2*Run, Run, t.Radix*t.Len/Run)
	if t.Radix == 1 {
		return lines(copies, "where z = src")
	}
	return lines(copies, fmt.Sprintf("where z[%dk + q] = Σⱼ (−1)^popcount(j&k) × src[%[1]dj + q], for j < %d", t.Len, t.Live))
}

// Params implements [Stage].
func (t Twice) Params() []machine.Param {
	return []machine.Param{param.Dst.Write(2 * t.Radix * t.Len), param.Src.Read(t.Live * t.Len)}
}

func (t Twice) emit(e emitter) {
	pass := Butterflies{Radix: t.Radix, Live: t.Live, Stride: t.Len}
	column := func(at int) {
		for i, v := range pass.column(e, param.Src, at) {
			e.store(v, param.Dst, 2*i*t.Len+at)
			e.store(v, param.Dst, 2*i*t.Len+at+Run)
		}
	}
	step := min(2*e.Lanes, Run)
	if t.Radix > 4 || e.Lanes == 1 {
		step = e.Lanes
	}
	e.loop("run", t.Len/Run, strides{param.Dst: 2 * Run, param.Src: Run}, func() {
		e.loop("step", Run/step, each(step, param.Dst, param.Src), func() {
			for at := 0; at < step; at += e.Lanes {
				column(at)
			}
		})
	})
}

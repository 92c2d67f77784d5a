package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Zip is the stage that fills dst with re[0], im[0], re[1], …, Len floats in all.
type Zip struct{ Len, Lanes int }

// Name implements [Stage].
func (Zip) Name() string { return "Interleave" }

func (z Zip) String() string { return "interleaves two halves into " + plural(z.Len, "float") }

// Formula implements [Stage].
func (z Zip) Formula() string {
	return fmt.Sprintf("dst[2j] = re[j] and dst[2j + 1] = im[j], as far as dst[%d]", z.Len-1)
}

// Params implements [Stage].
func (z Zip) Params() []machine.Param {
	half := roundUp(ceilDiv(z.Len, 2), z.Lanes)
	return []machine.Param{param.Dst.Write(z.Len), param.Re.Read(half), param.Im.Read(half)}
}

func (z Zip) emit(e emitter) {
	by := strides{param.Dst: 2 * e.Lanes, param.Re: e.Lanes, param.Im: e.Lanes}
	e.sweep("pair", z.Len, 2*e.Lanes, by, func(n int) {
		if n == 1 {
			e.storeFirst(1, e.at(param.Re, 0), param.Dst, 0)
		} else {
			e.storeZipped(n, e.hold(number{e.at(param.Re, 0), e.at(param.Im, 0)}, "z"), 0)
		}
	})
}

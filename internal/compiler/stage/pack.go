package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Pack is the stage that sets bit j of dst if src[j] is positive.
type Pack struct{ Words int }

// Name implements [Stage].
func (Pack) Name() string { return "PackSigns" }

func (p Pack) String() string { return "packs signs into " + plural(p.Words, "word") }

// Formula implements [Stage].
func (p Pack) Formula() string {
	return fmt.Sprintf("bit k of dst[j] = (src[64j + k] > 0), for j < %d and k < 64", p.Words)
}

// Params implements [Stage].
func (p Pack) Params() []machine.Param {
	return []machine.Param{param.Dst.Write(p.Words).Of(machine.Uint64), param.Src.Read(64 * p.Words)}
}

func (p Pack) emit(e emitter) {
	e.loop("word", p.Words, strides{param.Dst: 1, param.Src: 64}, func() {
		e.StorePositive(e.at(param.Src, 0), e.at(param.Dst, 0))
	})
}

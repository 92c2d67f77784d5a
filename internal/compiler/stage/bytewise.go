package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// This file has what the stages that compare codes share.

func (e emitter) splatBytes(name string, value int) machine.Bytes {
	return e.ConstantBytes(name, func(int) uint8 { return uint8(value) })
}

func (e emitter) shiftedBytes(v machine.Bytes, bits int) machine.Bytes {
	if bits == 0 {
		return v
	}
	return e.ShiftBytes(v, bits)
}

// masked returns v & mask, for a v that has been shifted by so many bits. It leaves out a mask that would change nothing.
func (e emitter) masked(v machine.Bytes, shifted, mask int) machine.Bytes {
	if mask == 0xff || e.ShiftsBytes && mask == 0xff>>shifted {
		return v
	}
	return e.AndBytes(v, e.splatBytes(fmt.Sprintf("mask%02x", mask), mask))
}

// exactBytes loads up to n bytes, and zeroes the other lanes. It may touch up to 3 bytes more.
func (e emitter) exactBytes(n int, h param.Handle, at int) machine.Bytes {
	n = min(n, e.ByteLanes)
	v := e.LoadBytes(roundUp(n, 4), e.at(h, at))
	if n%4 == 0 {
		return v
	}
	return e.AndBytes(v, e.ConstantBytes(fmt.Sprint("firstBytes", n), func(lane int) uint8 {
		if lane < n {
			return 0xff
		}
		return 0
	}))
}

// sweepBytes covers n bytes of some parameters, with blocks of so many vectors. Less than two blocks are taken as one.
func (e emitter) sweepBytes(n, vectors int, params []param.Handle, body func(n int)) {
	block := vectors * e.ByteLanes
	if n < 2*block {
		block = n
	}
	e.sweep("block", n, block, each(block, params...), body)
}

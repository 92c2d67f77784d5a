package asm

import (
	"fmt"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A datum is a constant vector in read-only memory.
type datum = operand.Mem

// floats returns the datum whose lane i is value(i).
func (e *emitter) floats(name string, value func(lane int) float64) datum {
	return e.datum(name, func(lane int) operand.Constant {
		return typed[operand.Constant](e, operand.F32(value(lane)), operand.F64(value(lane)))
	})
}

// integers is like floats, for integers of the same width.
func (e *emitter) integers(name string, value func(lane int) int) datum {
	return e.datum(name, func(lane int) operand.Constant {
		return typed[operand.Constant](e, operand.U32(value(lane)), operand.U64(value(lane)))
	})
}

func (e *emitter) datum(name string, value func(lane int) operand.Constant) datum {
	lanes := make([]operand.Constant, e.Lanes)
	for i := range lanes {
		lanes[i] = value(i)
	}
	content := fmt.Sprintf("%T%v", lanes[0], lanes)
	if d, ok := e.data[content]; ok {
		return d
	}
	d := e.StaticGlobal(fmt.Sprintf("%s_%s_%d", e.Name, name, len(e.data)))
	e.DataAttributes(attr.RODATA | attr.NOPTR)
	for _, c := range lanes {
		e.AppendDatum(c)
	}
	e.data[content] = d
	return d
}

// keep returns a register that holds m throughout the function.
func (e *emitter) keep(m operand.Mem) vec {
	return hoist(e, m, func() vec { return e.load(m) })
}

// mask returns a new mask register with the given bits.
func (e *emitter) mask(bits int) reg.Register {
	r, k := e.GP32(), e.K()
	e.MOVL(operand.U32(bits), r)
	e.KMOVW(r, k)
	return k
}

// keepMask is like mask, for a register that lasts throughout the function.
func (e *emitter) keepMask(bits int) reg.Register {
	return hoist(e, bits, func() reg.Register { return e.mask(bits) })
}

package asm

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// A datum is a vector of constants in read-only memory.
type datum struct {
	name  string
	size  int      // of a lane, in bytes
	lanes []string // as the assembler reads them
}

func (d datum) content() string { return fmt.Sprint(d.size, d.lanes) }

func (m *writer) datum(name string, size int, lane func(i int) string) datum {
	d := datum{name, size, make([]string, m.bytes/size)}
	for i := range d.lanes {
		d.lanes[i] = lane(i)
	}
	return d
}

func (m *writer) floats(c machine.Constant) datum {
	return m.datum(c.Name, m.Float.Size(), func(i int) string {
		text := strconv.FormatFloat(c.Lanes[i], 'g', -1, 8*m.Float.Size())
		if !strings.ContainsAny(text, ".e") { // The assembler would take it for an integer.
			text += ".0"
		}
		return text
	})
}

// integers returns a vector of integers that are as wide as the floats.
func (m *writer) integers(name string, lane func(i int) uint64) datum {
	return m.datum(name, m.Float.Size(), func(i int) string { return integer(lane(i)) })
}

// integer writes a small number in decimal, and a pattern of bits in hexadecimal.
func integer(n uint64) string {
	if n < 1<<24 {
		return fmt.Sprint(n)
	}
	return fmt.Sprintf("%#x", n)
}

// keep holds a constant in a register throughout the function.
func (m *writer) keep(d datum) machine.Register {
	return m.hoist(d.content(), d.name, func() reg.Register { return m.loaded(m.constants.address(d)) })
}

// A pool has the constants of all routines of one unit.
type pool struct {
	prefix  string
	data    []datum
	symbols []string // of each datum
}

// address returns the place of a constant. Those that share a name but differ are numbered.
func (p *pool) address(d datum) operand.Mem {
	symbol, number := p.prefix+"_"+d.name, 1
	for i, other := range p.data {
		if other.name != d.name {
			continue
		}
		if other.size == d.size && slices.Equal(other.lanes, d.lanes) {
			return dataAddress(p.symbols[i])
		}
		number++
	}
	if number > 1 {
		symbol += fmt.Sprint("_", number)
	}
	p.data, p.symbols = append(p.data, d), append(p.symbols, symbol)
	return dataAddress(symbol)
}

func dataAddress(symbol string) operand.Mem {
	return operand.NewDataAddr(operand.NewStaticSymbol(symbol), 0)
}

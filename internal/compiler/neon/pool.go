package neon

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// A datum is a vector of constants in read-only memory.
type datum struct {
	name, values string // for the reader
	bytes        [vectorBytes]byte
}

func (m *writer) floats(c machine.Constant) datum {
	size := m.Float.Size()
	d := m.integers(c.Name, size, func(lane int) uint64 {
		if m.Float == machine.Float32 {
			return uint64(math.Float32bits(float32(c.Lanes[lane])))
		}
		return math.Float64bits(c.Lanes[lane])
	})
	var values []string
	for _, x := range c.Lanes {
		values = append(values, strconv.FormatFloat(x, 'g', -1, 8*size))
	}
	if len(slices.Compact(slices.Clone(values))) == 1 {
		values = values[:1]
	}
	d.values = " = " + strings.Join(values, ", ")
	return d
}

// integers returns a vector whose lanes have the given size.
func (*writer) integers(name string, size int, lane func(i int) uint64) datum {
	d := datum{name: name}
	for i := range d.bytes {
		d.bytes[i] = byte(lane(i/size) >> (i % size * 8))
	}
	return d
}

// constant returns a datum in a register, which must not be changed.
func (m *writer) constant(d datum) *register {
	if m.keepConstants && m.block != m.body || m.kept[d.bytes] != nil {
		return m.keep(d)
	}
	return m.loadConstant(d)
}

// keep holds a datum in a register from the start of the function.
func (m *writer) keep(d datum) *register {
	return m.hoist(d.bytes, d.name, func() *register { return m.loadConstant(d) })
}

func (m *writer) loadConstant(d datum) *register {
	at := &address{param: m.constants(), offset: m.pool.offsetOf(d)}
	return m.emit(instruction{opcode: load, results: []*register{{}}, size: vectorBytes, at: at, comment: d.name}).results[0]
}

// A pool has the constants of all routines of a target, so that one register reaches them all.
type pool struct {
	symbol string
	data   []datum
}

func poolSymbol(t machine.Target) string { return t.Symbol() + "Constants<>" }

func (p *pool) offsetOf(d datum) int {
	i := slices.IndexFunc(p.data, func(other datum) bool { return other.bytes == d.bytes })
	if i < 0 {
		i, p.data = len(p.data), append(p.data, d)
	}
	return i * vectorBytes
}

// String returns the definition of the pool.
func (p *pool) String() string {
	if len(p.data) == 0 {
		return ""
	}
	text := "\n// VECTOR sets the two halves of the constant at a byte offset.\n#define VECTOR(at, low, high) \\\n" +
		"\tDATA " + p.symbol + "+(at)(SB)/8, $low; \\\n\tDATA " + p.symbol + "+(at+8)(SB)/8, $high\n\n"
	for i, d := range p.data {
		low, high := binary.LittleEndian.Uint64(d.bytes[:]), binary.LittleEndian.Uint64(d.bytes[8:])
		text += fmt.Sprintf("VECTOR(%d, %#016x, %#016x) // %s%s\n", i*vectorBytes, low, high, d.name, d.values)
	}
	return text + fmt.Sprintf("GLOBL %s(SB), RODATA|NOPTR, $%d\n\n#undef VECTOR\n", p.symbol, len(p.data)*vectorBytes)
}

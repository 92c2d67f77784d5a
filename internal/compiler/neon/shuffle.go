package neon

import (
	"fmt"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

func (m *writer) First(n int, v machine.Operand) machine.Vector {
	mask := m.integers(fmt.Sprint("first", n), m.Float.Size(), func(lane int) uint64 {
		if lane < n {
			return math.MaxUint64
		}
		return 0
	})
	return m.vector(m.apply(and, m.register(v), m.constant(mask)))
}

func (m *writer) Swap(v machine.Operand, h int) machine.Vector {
	if h*m.Float.Size() == 4 {
		return m.vector(m.apply(rev64, m.register(v)))
	}
	return m.vector(m.apply(swapHalves, m.register(v)))
}

func (m *writer) Duplicate(v machine.Operand, parity int) machine.Vector {
	r := m.register(v)
	return m.vector(m.apply([]*opcode{trn1, trn2}[parity], r, r))
}

func (m *writer) Zip(run int, a, b machine.Operand) (low, high machine.Vector) {
	if run == m.Lanes {
		return m.vector(m.fresh(a)), m.vector(m.fresh(b))
	}
	x, y, size := m.register(a), m.register(b), run*m.Float.Size()
	return m.vector(m.applyWith(zip1, size, 0, x, y)), m.vector(m.applyWith(zip2, size, 0, x, y))
}

// Shuffle reorders a single source by TBL. From several, it moves one lane at a time.
func (m *writer) Shuffle(sources []machine.Operand, pick func(lane int) int) machine.Vector {
	picks, size := make([]int, m.Lanes), m.Float.Size()
	for lane := range picks {
		picks[lane] = pick(lane)
	}
	if len(sources) == 1 && slices.Equal(picks, []int{1, 0}) {
		return m.Swap(sources[0], 1)
	}
	if len(sources) == 1 {
		order := m.integers("order", 1, func(i int) uint64 { return uint64(max(0, picks[i/size])*size + i%size) })
		return m.vector(m.apply(lookUp, m.register(sources[0]), m.constant(order)))
	}
	var r *register
	for lane, i := range picks {
		switch {
		case i < 0:
		case r == nil:
			r = m.applyWith(spread, size, i%m.Lanes, m.register(sources[i/m.Lanes]))
		default:
			move := m.update(insert, r, m.register(sources[i/m.Lanes]))
			move.n, move.bits = i%m.Lanes, lane
		}
	}
	if r == nil {
		return m.Zero()
	}
	return m.vector(r)
}

// Unpack is Zip, as a vector has 16 bytes.
func (m *writer) Unpack(a, b machine.Operand) (low, high machine.Vector) { return m.Zip(1, a, b) }

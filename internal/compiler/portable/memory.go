package portable

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// counter names the counter of a loop.
func counter(l *machine.Loop) string {
	const letters = "ijklmn"
	depth := 0
	for ; l.Outer != nil; l = l.Outer {
		depth++
	}
	if depth < len(letters) {
		return letters[depth : depth+1]
	}
	return fmt.Sprint("i", depth)
}

// element returns a place as an index expression, such as x[8*i+j+3].
func (m *writer) element(p machine.Place) *expr {
	e, span := text(m.params[p.Param].Name+"["+position(p)+"]"), 1
	if p.Index != 0 {
		index := read(m, p.Index)
		if p.Below > 0 { // The mask changes nothing, but spares a bounds check.
			index = text("%s&"+strconv.Itoa(p.Below-1), index)
		}
		e.operands, span = []*expr{index}, cmp.Or(p.Below, m.bounds[p.Index])
	}
	m.accesses[p.Loop] = append(m.accesses[p.Loop], access{p, e, span})
	return e
}

// position returns the number of a place's element, with %s for its index.
func position(p machine.Place) string {
	var added, subtracted []string
	term := func(n int, variable string) {
		terms, factor := &added, fmt.Sprint(max(n, -n))
		if n < 0 {
			terms = &subtracted
		}
		if variable != "" {
			factor = strings.TrimPrefix(factor+"*"+variable, "1*")
		}
		if n != 0 {
			*terms = slices.Insert(*terms, 0, factor)
		}
	}
	term(p.Offset, "")
	for l := p.Loop; l != nil; l = l.Outer {
		term(l.Strides[p.Param], counter(l))
	}
	if p.Index != 0 {
		added = slices.Insert(added, 0, "%s")
	}
	return strings.Join(slices.Insert(subtracted, 0, cmp.Or(strings.Join(added, "+"), "0")), "-")
}

func (m *writer) Hold(v machine.Operand) machine.Vector {
	if held, ok := v.(machine.Vector); ok {
		return held
	}
	if _, ok := v.(machine.Constant); ok { // It would otherwise become a float64 or an int.
		return m.letFloat(m.narrow(m.operand(v)))
	}
	return m.letFloat(m.operand(v))
}

// Keep leaves the registers to the compiler.
func (m *writer) Keep(v machine.Operand) machine.Vector {
	if held, ok := v.(machine.Vector); ok {
		return held
	}
	return machine.Vector(m.define(m.operand(v), nil))
}

func (m *writer) Load(_ int, from machine.Place) machine.Vector      { return m.Hold(from) }
func (m *writer) Broadcast(from machine.Place) machine.Vector        { return m.Hold(from) }
func (m *writer) Gather(from func(int) machine.Place) machine.Vector { return m.Hold(from(0)) }

func (m *writer) GatherPairs(from func(int) machine.Place) (re, im machine.Vector) {
	place := from(0)
	return m.Hold(place), m.Hold(place.Plus(1))
}

func (m *writer) Store(_ int, v machine.Operand, to machine.Place) {
	m.assign(m.element(to), "=", m.operand(v))
}

func (m *writer) Stream(v machine.Operand, to machine.Place) { m.Store(1, v, to) }
func (m *writer) Fence()                                     {}
func (m *writer) Prefetch(machine.Place)                     {}

// LoadIndex loads an index only once, as the compiler cannot tell that stores leave it alone.
func (m *writer) LoadIndex(from machine.Place) machine.Index {
	if m.indices[from] == 0 {
		m.indices[from] = machine.Index(m.let("int", text("int(%s)", m.element(from))))
		if m.params[from.Param].Type == machine.Uint8 {
			m.bounds[m.indices[from]] = 1 << 8
		}
	}
	return m.indices[from]
}

func (m *writer) Accumulate(sum machine.Place, factors ...machine.Place) {
	product := m.element(factors[0])
	for _, f := range factors[1:] {
		product = binary(product, "*", m.element(f))
	}
	m.assign(m.element(sum), "+=", product)
}

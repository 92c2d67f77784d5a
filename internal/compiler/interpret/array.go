package interpret

import (
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// An array is a parameter with its argument. It checks every access.
type array struct {
	machine.Param
	fault func(format string, args ...any)

	// get and set move the bits of an element. A float has those of a float64.
	get    func(i int) uint64
	set    func(i int, bits uint64)
	stored map[int]bool // if the stage may load only what it has stored
}

func (a *array) bind(arg any) {
	var elements machine.Type
	var n int
	switch arg := arg.(type) {
	case []float32:
		elements, n = machine.Float32, bindFloats(a, arg)
	case []float64:
		elements, n = machine.Float64, bindFloats(a, arg)
	case []uint8:
		elements, n = machine.Uint8, bindIntegers(a, arg)
	case []uint16:
		elements, n = machine.Uint16, bindIntegers(a, arg)
	case []uint32:
		elements, n = machine.Uint32, bindIntegers(a, arg)
	case []uint64:
		elements, n = machine.Uint64, bindIntegers(a, arg)
	}
	if elements != a.Type || n < a.Len {
		a.fault("%s needs %d of %s, but got a %T of %d", a.Name, a.Len, a.Type, arg, n)
	}
	if a.Access == machine.Rework || a.Access == machine.Scratch {
		a.stored = map[int]bool{}
	}
}

func bindFloats[F float32 | float64](a *array, arg []F) int {
	a.get = func(i int) uint64 { return math.Float64bits(float64(arg[i])) }
	a.set = func(i int, bits uint64) { arg[i] = F(math.Float64frombits(bits)) }
	return len(arg)
}

func bindIntegers[I uint8 | uint16 | uint32 | uint64](a *array, arg []I) int {
	a.get = func(i int) uint64 { return uint64(arg[i]) }
	a.set = func(i int, bits uint64) { arg[i] = I(bits) }
	return len(arg)
}

func (a *array) load(i int) uint64 {
	switch {
	case i < 0 || i >= a.Len:
		a.fault("a load from %s[%d] is outside its %d elements", a.Name, i, a.Len)
	case a.Access == machine.Write:
		a.fault("a load from %s[%d], which is declared to be only written", a.Name, i)
	case a.stored != nil && !a.stored[i]:
		a.fault("a load from %s[%d], which the stage has not stored", a.Name, i)
	default:
		return a.get(i)
	}
	return 0
}

func (a *array) store(i int, bits uint64) {
	switch {
	case i < 0 || i >= a.Len:
		a.fault("a store to %s[%d] is outside its %d elements", a.Name, i, a.Len)
	case a.Access == machine.Read:
		a.fault("a store to %s[%d], which is declared to be only read", a.Name, i)
	default:
		a.set(i, bits)
		if a.stored != nil {
			a.stored[i] = true
		}
	}
}

// locate returns the array of a place, and a function that gives the element's number when
// the step runs. The array must have one of the given types.
func (m *Machine) locate(p machine.Place, types ...machine.Type) (*array, func() int) {
	a := m.arrays[p.Param]
	if !slices.Contains(types, a.Type) {
		m.fault("%s holds %s, but is used as %s", a.Name, a.Type, types[0])
	}
	if p.Loop != m.innermost {
		m.fault("a place in %s is used outside the loop that it was made in", a.Name)
	}
	type term struct {
		turn   *int
		stride int
	}
	var terms []term
	for l := p.Loop; l != nil; l = l.Outer {
		terms = append(terms, term{m.turns[l], l.Strides[p.Param]})
	}
	index := new(register)
	if p.Index != 0 {
		index = m.register(machine.Register(p.Index))
	}
	return a, func() int {
		i := int(index.lanes[0])
		if p.Below > 0 && i >= p.Below {
			m.fault("the index %d into %s is not below %d", i, a.Name, p.Below)
		}
		for _, t := range terms {
			i += *t.turn * t.stride
		}
		return p.Offset + i
	}
}

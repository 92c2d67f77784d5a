package portable

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// An access is an element that a loop touches.
type access struct {
	machine.Place
	*expr
	span int // of the elements that it may be, or 0 if that is unknown
}

// runs returns declarations to go before a loop that steps through the neighbours of indexed elements,
// and rewrites it to use them, for those elements and for any others that it steps through:
//
//	leadRun := (*[16]float32)(spectrum[leadAt&255:])
//	for k := range 16 {
//		… = leadRun[k]
//
// Each address is then one register and the counter.
func (m *writer) runs(l *machine.Loop) (declarations []*statement) {
	steps := func(a access) bool {
		indexedBefore := a.Below > 0 && !slices.Contains(m.block, m.values[a.Index].declaration)
		return l.Strides[a.Param] == 1 && (a.Index == 0 || indexedBefore)
	}
	if !slices.ContainsFunc(m.accesses[l], func(a access) bool { return a.Index != 0 && steps(a) }) {
		return nil
	}
	variables := map[machine.Place]*variable{}
	m.accesses[l] = slices.DeleteFunc(m.accesses[l], func(a access) bool {
		if !steps(a) {
			return false
		}
		if variables[a.Place] == nil {
			start, p := a.Place, m.params[a.Param]
			name, typ := p.Name, fmt.Sprintf("*[%d]%s", l.Count, cmp.Or(p.Type, m.float))
			if a.Index != 0 {
				name = strings.TrimSuffix(m.values[a.Index].variable.wanted, "At")
			}
			start.Loop = l.Outer
			s := &statement{values: []*expr{text(fmt.Sprintf("(%s)(%s[%s:])", typ, p.Name, position(start)), a.operands...)}}
			variables[a.Place], declarations = m.values[m.declare(s, name+"Run", typ)].variable, append(declarations, s)
		}
		variables[a.Place].reads++
		a.format, a.operands = "%s["+counter(l)+"]", []*expr{{variable: variables[a.Place]}}
		return true
	})
	return declarations
}

// windows returns declarations for the start of a loop's body, and rewrites its elements to use them:
//
//	dstAt := (*[4]float32)(dst[96*i+4*j:])
//	dstAt[1] = …
//
// The compiler works out the address of dst[96*i+4*j+1] afresh for each element, but
// makes the 1 of dstAt[1] a part of the instruction. Where only one term varies, a window gains nothing.
func (m *writer) windows(l *machine.Loop) (declarations []*statement) {
	const fewest = 3 // accesses that repay a window
	for i, p := range m.params {
		start, last := machine.Place{Param: i, Loop: l}, 0 // last is how far the loops move it
		terms := 0                                         // of the position that vary
		for l := l; l != nil; l = l.Outer {
			if l.Strides[i] != 0 {
				terms++
			}
			last += max(0, l.Strides[i]*(l.Count-1))
		}
		within := slices.DeleteFunc(slices.Clone(m.accesses[l]), func(a access) bool {
			return a.Param != i || a.span == 0 || last+a.Offset+a.span > p.Len
		})
		indexed := slices.ContainsFunc(within, func(a access) bool { return a.Index != 0 })
		if len(within) < fewest || terms == 0 || terms == 1 && !indexed {
			continue
		}
		start.Offset = within[0].Offset
		end := start.Offset
		for _, a := range within {
			start.Offset, end = min(start.Offset, a.Offset), max(end, a.Offset+a.span)
		}
		name, elements := p.Name+"At", p.Type
		if elements == 0 {
			elements = m.float
		}
		value := text(fmt.Sprintf("(*[%d]%s)(%s[%s:])", end-start.Offset, elements, p.Name, position(start)))
		declarations = append(declarations, &statement{targets: []*expr{text(name)}, operator: ":=", values: []*expr{value}})
		for _, a := range within {
			a.Offset, a.Loop = a.Offset-start.Offset, nil
			a.format = name + "[" + position(a.Place) + "]"
		}
	}
	return declarations
}

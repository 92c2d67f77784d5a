package asm

import (
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// Counts are what one call of a routine asks of the vector unit.
type Counts struct{ Operations, Loads, Stores int }

// Count returns those of a routine, with each loop run to its end.
func Count(t machine.Target, r stage.Routine) (Counts, error) {
	u, err := unitOf(t)
	if err != nil {
		return Counts{}, err
	}
	m, err := u.write(r, &pool{})
	if err != nil {
		return Counts{}, err
	}
	return m.counts(), nil
}

func (m *writer) counts() (c Counts) {
	times, loops := []int{1}, m.loops // Every label starts the next loop, and every branch ends one.
	for _, node := range m.fn.Nodes {
		if _, ok := node.(ir.Label); ok {
			times, loops = append(times, times[len(times)-1]*loops[0].Count), loops[1:]
		}
		if i, ok := node.(*ir.Instruction); ok && i.IsBranch {
			times = times[:len(times)-1]
		} else if ok {
			c.add(i, times[len(times)-1])
		}
	}
	return c
}

func (c *Counts) add(i *ir.Instruction, times int) {
	if !slices.ContainsFunc(i.Operands, func(o operand.Op) bool { return operand.IsRegisterKind(o, reg.KindVector) }) {
		return
	}
	if slices.ContainsFunc(i.Outputs, operand.IsMem) {
		c.Stores += times
	} else if slices.ContainsFunc(i.Inputs, operand.IsMem) {
		c.Loads += times
	}
	if !strings.HasPrefix(i.Opcode, "VMOV") && !strings.HasPrefix(i.Opcode, "VBROADCAST") {
		c.Operations += times
	}
}

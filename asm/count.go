package asm

import (
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// Counts are what one call of a routine asks of the vector unit.
type Counts struct{ Operations, Loads, Stores int }

// Count returns those of a routine, with each loop run to its end.
func Count(t machine.Target, r stage.Routine) (c Counts, err error) {
	u, err := unitOf(t)
	if err != nil {
		return c, err
	}
	f := &file{Context: build.NewContext(), unit: u, data: map[string]operand.Mem{}}
	if err := f.routine(r); err != nil {
		return c, err
	}
	result, err := f.Result()
	if err != nil {
		return c, err
	}
	nodes, times := result.Functions()[0].Nodes, []int{1}
	for n, node := range nodes {
		switch i, _ := node.(*ir.Instruction); {
		case i == nil:
			if _, top := node.(ir.Label); top { // A loop's count is set just before it.
				times = append(times, times[len(times)-1]*int(nodes[n-1].(*ir.Instruction).Operands[0].(operand.U32)))
			}
		case i.IsBranch:
			times = times[:len(times)-1]
		default:
			c.add(i, times[len(times)-1])
		}
	}
	return c, nil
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

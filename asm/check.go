package asm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/reg"
)

// check refuses a function that would run here but fail, or crawl, on another
// processor or in another build mode.
func (u unit) check(fn *ir.Function) error {
	previous := ""
	for _, i := range fn.Instructions() {
		if fault := u.fault(i, previous); fault != "" {
			return fmt.Errorf("%s %s", i.Opcode, fault)
		}
		previous = i.Opcode
	}
	return nil
}

func (u unit) fault(i *ir.Instruction, previous string) string {
	if i.Opcode == "RET" && previous != "VZEROUPPER" {
		return "does not follow VZEROUPPER"
	}
	for _, r := range i.Registers() {
		if r.Kind() == reg.KindVector && !strings.HasPrefix(i.Opcode, "V") {
			return "has the legacy SSE encoding"
		}
		if why := u.forbids(reg.ToPhysical(r)); why != "" {
			return fmt.Sprintf("uses %s, %s", r.Asm(), why)
		}
	}
	for _, extension := range i.ISA {
		if !slices.Contains(u.extensions, extension) {
			return fmt.Sprintf("needs %s, which the back end %s does not check for", extension, u.Name)
		}
	}
	return ""
}

// forbids says why the unit may not use a register, or returns "".
func (u unit) forbids(r reg.Physical) string {
	switch {
	case r.ID() == reg.R15.ID():
		return "which dynamic linking overwrites"
	case r.ID() == reg.RBP.ID():
		return "the frame pointer"
	case r.Kind() == reg.KindVector && int(r.PhysicalIndex()) >= u.Registers,
		r.Kind() == reg.KindOpmask && !u.evex:
		return "which needs AVX-512"
	case r.ID() == reg.K0.ID():
		return "which cannot mask"
	}
	return ""
}

// writtenBeforeRead refuses a function that depends on what a register held on entry.
func writtenBeforeRead(fn *ir.Function) error {
	for id := range fn.Instructions()[0].LiveIn {
		isIt := func(r reg.Register) bool { return r.ID() == id }
		for _, i := range fn.Instructions() {
			if id.IsVirtual() && slices.ContainsFunc(i.InputRegisters(), isIt) {
				return fmt.Errorf("%s reads a register that may never have been written", i.Opcode)
			}
		}
	}
	return nil
}

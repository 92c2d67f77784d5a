package asm

import (
	"slices"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/reg"
)

// compile is avo's pass.Compile, with registers drawn from those that the unit
// may use, and a check of the result.
func (u unit) compile(fn *ir.Function) error {
	passes := []func(*ir.Function) error{
		pass.LabelTarget,
		pass.CFG,
		eachInstruction(pass.VerifyMemOperands),
		eachInstruction(pass.ZeroExtend32BitOutputs),
		eachInstruction(zeroExtendVectors),
		pass.Liveness,
		writtenBeforeRead,
		u.allocate,
		pass.BindRegisters,
		pass.VerifyAllocation,
		pass.RequiredISAExtensions,
		u.check,
	}
	for _, p := range passes {
		if err := p(fn); err != nil {
			return err
		}
	}
	return nil
}

func eachInstruction(p func(*ir.Instruction) error) func(*ir.Function) error {
	return func(fn *ir.Function) error {
		for _, i := range fn.Instructions() {
			if err := p(i); err != nil {
				return err
			}
		}
		return nil
	}
}

// zeroExtendVectors records that a write to part of a vector register clears
// the rest. Otherwise avo holds the rest live from the start of the function.
func zeroExtendVectors(i *ir.Instruction) error {
	for n, op := range i.Outputs {
		if v, ok := op.(reg.Vec); ok {
			i.Outputs[n] = v.AsZ()
		}
	}
	return nil
}

// allocate is avo's pass.AllocateRegisters over the usable registers. That pass
// takes Y16 to Y31 once sixteen vectors are live, and code that has them faults
// on every processor without AVX-512.
func (u unit) allocate(fn *ir.Function) error {
	fn.Allocation = reg.NewEmptyAllocation()
	forbidden := func(r reg.Physical) bool { return u.forbids(r) != "" }
	for _, kind := range []reg.Kind{reg.KindGP, reg.KindVector, reg.KindOpmask} {
		usable := slices.DeleteFunc(reg.FamilyOfKind(kind).Registers(), forbidden)
		if len(usable) == 0 {
			continue
		}
		a, err := pass.NewAllocator(usable)
		if err != nil {
			return err
		}
		for _, i := range fn.Instructions() {
			for _, r := range i.Registers() {
				if r.Kind() == kind {
					a.Add(r.ID())
				}
			}
			for _, written := range i.OutputRegisters() {
				if written.Kind() == kind {
					live := i.LiveOut.OfKind(kind)
					live.DiscardRegister(written)
					a.AddInterferenceSet(written, live)
				}
			}
		}
		allocation, err := a.Allocate()
		if err != nil {
			return err
		}
		if err := fn.Allocation.Merge(allocation); err != nil {
			return err
		}
	}
	return nil
}

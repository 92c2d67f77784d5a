// Package neon emits the stages of a plan as arm64 assembly, for Armv8.0 with its vector unit NEON.
//
// A routine goes through these passes, each in a file of its own:
//
//	writer    turns the operations of a stage into instructions on virtual registers and symbolic addresses
//	widen     merges the loads of neighbouring floats or indices into one
//	pair      merges neighbouring loads and stores into LDP, STP and ST2
//	address   gives each loop its pointers, and each access a base and an offset within its reach
//	allocate  gives the virtual registers real ones
//	check     refuses reserved registers, and decodes each word that was encoded here
//	print     writes Go's assembly language
package neon

import (
	"errors"
	"fmt"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

const vectorBytes = 16

// Targets returns the one back end of arm64.
//
// It looks nothing up in registers: TBL reaches only 16 floats, and in the model it takes over three times as long
// as loads to sample 32. It streams no stores: these cores do that themselves when whole lines are written.
func Targets(float machine.Type) []machine.Target {
	caches := machine.CommonCaches
	caches.Level1 = 64 << 10 // Neoverse has that, and Apple's cores at least that.
	return []machine.Target{{
		Name: "neon", Float: float, Lanes: vectorBytes / float.Size(), Registers: 32,
		ByLane: true, Paired: true, ByteLanes: vectorBytes, ShiftsBytes: true, Caches: caches,
	}}
}

// Comparers returns the targets that compare codes: with the dot product of Armv8.2, and without.
func Comparers() []machine.Target {
	plain := Targets(machine.Float32)[0]
	plain.Compares = true
	dot := plain
	dot.Name, dot.Extension = "dotprod", machine.DotProducts
	return []machine.Target{dot, plain}
}

// Emit returns the assembly of routines, and then their constants. It has no header.
// The routines' Go declarations must agree with their parameters.
func Emit(t machine.Target, routines []stage.Routine) ([]byte, error) {
	var text strings.Builder
	constants := &pool{symbol: poolSymbol(t)}
	for _, r := range routines {
		f, err := compile(t, r, constants)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", r.Name, err)
		}
		text.WriteString(f.String())
	}
	return []byte(text.String() + constants.String()), nil
}

// A tactic is a choice of the optimisations that cost registers.
type tactic struct {
	keepConstants bool // in registers, and not loaded at each use
	reach         int  // how many instructions apart two accesses may be, and still be merged
	spareBases    int  // how many registers may point far from the pointer of their parameter
}

// tactics are tried in order, until the registers suffice. So nothing is ever spilled.
var tactics = []tactic{{true, 64, 6}, {false, 64, 6}, {true, 8, 4}, {false, 8, 4}, {false, 0, 1}}

func compile(t machine.Target, r stage.Routine, constants *pool) (f *function, err error) {
	for _, tactic := range tactics {
		f, err = write(t, r, constants, tactic.keepConstants)
		if err != nil {
			return nil, err
		}
		f.widen(tactic.reach)
		f.pair(tactic.reach)
		f.address(tactic.spareBases)
		err = f.allocate()
		if !errors.Is(err, errNoRegister) {
			break
		}
	}
	if err != nil {
		return nil, err
	}
	return f, f.check()
}

// Package asm emits the stages of a plan as amd64 assembly, with avo.
//
// It is a machine for the emitters of package emit: it turns their operations into
// instructions. Each operation consults a unit, which is AVX2 or AVX-512 with
// float32 or float64.
//
// The package serves package gen. Its functions take internal types, so other
// modules have no use for it.
package asm

import (
	"bytes"
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/printer"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// Targets returns the assembly back ends, fastest first.
func Targets(float machine.Type) []machine.Target {
	var targets []machine.Target
	for _, u := range units(float) {
		targets = append(targets, u.Target)
	}
	return targets
}

// Emit returns the assembly of routines for one of [Targets], with no header.
// Their Go declarations must agree with their parameters.
func Emit(t machine.Target, routines []stage.Routine) ([]byte, error) {
	u, err := unitOf(t)
	if err != nil {
		return nil, err
	}
	f := &file{Context: build.NewContext(), unit: u, data: map[string]operand.Mem{}}
	for _, r := range routines {
		if err := f.routine(r); err != nil {
			return nil, fmt.Errorf("%s: %w", r.Name, err)
		}
	}
	result, err := f.Result()
	if err != nil {
		return nil, err
	}
	if err := u.compile(result); err != nil {
		return nil, err
	}
	result.Includes = nil
	text, err := printer.NewGoAsm(printer.Config{}).Print(result)
	_, text, _ = bytes.Cut(text, []byte("\n")) // avo's own header
	return text, err
}

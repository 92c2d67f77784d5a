// Package asm emits the stages of a plan as amd64 assembly, with avo.
//
// It is a machine for the stages: it turns their operations into instructions. Each
// operation consults a unit, which is AVX2 or AVX-512 with float32 or float64.
//
// The package serves the compiler. Its functions take internal types, so other
// modules have no use for it.
package asm

import (
	"fmt"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// Targets returns the assembly back ends, fastest first.
func Targets(float machine.Type) []machine.Target { return targetsOf(units(float)) }

// Comparers returns the targets that compare codes, fastest first.
func Comparers() []machine.Target { return targetsOf(comparingUnits()) }

func targetsOf(units []unit) (targets []machine.Target) {
	for _, u := range units {
		targets = append(targets, u.Target)
	}
	return targets
}

// Emit returns the assembly of routines for one of [Targets] or [Comparers], and then their constants.
// It has no header. The routines' Go declarations must agree with their parameters.
func Emit(t machine.Target, routines []stage.Routine) ([]byte, error) {
	u, err := unitOf(t)
	if err != nil {
		return nil, err
	}
	var text strings.Builder
	constants := &pool{prefix: u.Symbol()}
	for _, r := range routines {
		function, err := u.assemble(r, constants)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", r.Name, err)
		}
		text.WriteString(function)
	}
	return []byte(text.String() + constants.String()), nil
}

func (u unit) assemble(r stage.Routine, constants *pool) (string, error) {
	m, err := u.write(r, constants)
	if err != nil {
		return "", err
	}
	err = u.compile(m.fn)
	if err != nil && u.evex && !u.sparing {
		u.sparing = true
		return u.assemble(r, constants)
	}
	if err != nil {
		return "", err
	}
	return m.print()
}

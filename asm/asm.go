// Package asm emits the stages of a plan as amd64 assembly, with avo.
//
// Each stage has one emitter, in a file of its own, which names no instruction.
// It works through the operations of vector.go, shuffle.go and memory.go, and
// those consult a unit: AVX2 or AVX-512, with float32 or float64.
//
// The package serves package gen. Its functions take internal types, so other
// modules have no use for it.
package asm

import (
	"bytes"
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/printer"

	"github.com/sketchgen/sketchgen/internal/plan"
)

// Targets returns the assembly back ends, fastest first.
func Targets(float plan.Type) []plan.Target {
	var targets []plan.Target
	for _, u := range units(float) {
		targets = append(targets, u.Target)
	}
	return targets
}

// Emit returns the assembly of routines for one of [Targets], with no header.
// Their Go declarations must agree with their parameters.
func Emit(t plan.Target, routines []plan.Routine) ([]byte, error) {
	u, err := unitOf(t)
	if err != nil {
		return nil, err
	}
	f := &file{Context: build.NewContext(), unit: u, data: map[string]datum{}}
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

// stage dispatches to the emitter of a stage.
func (e *emitter) stage(s plan.Stage) error {
	switch s := s.(type) {
	case plan.Hadamard:
		e.hadamard(s)
	case plan.Butterflies:
		e.butterflies(s)
	case plan.Product:
		e.product(s)
	case plan.SumSquares:
		e.sumSquares(s)
	case plan.Scale:
		e.scale(s)
	default:
		return fmt.Errorf("no emitter for the stage %s", s.Name())
	}
	return nil
}

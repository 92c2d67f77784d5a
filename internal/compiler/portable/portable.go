// Package portable writes stages in Go, for every processor that has no assembly.
//
// It is a machine of one lane. Each operation becomes a statement with a variable of its own.
// Then shorten folds those into expressions, and a printer gives the remaining variables their names.
// The arrays have constant lengths and the loops constant counts, so that the compiler can
// drop the bounds checks.
package portable

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// Body returns the statements of a stage.
func Body(t machine.Target, s stage.Stage) (string, error) {
	if t.Lanes != 1 {
		return "", fmt.Errorf("the target %s has %d lanes, and Go has one", t.Name, t.Lanes)
	}
	m := &writer{
		float: t.Float, params: s.Params(),
		values: []*value{nil}, indices: map[machine.Place]machine.Index{},
		bounds: map[machine.Index]int{}, accesses: map[*machine.Loop][]access{},
	}
	if err := stage.Emit(m, t, s); err != nil {
		return "", err
	}
	if m.lacks != "" {
		return "", fmt.Errorf("the stage %s needs %s, which takes more than Go's one lane", s.Name(), m.lacks)
	}
	return printBody(shorten(m.block, 1), m.params), nil
}

// Package stage holds the routines that plans are made of: the sizes, parameters and
// formula of each, and its algorithm.
//
// An algorithm is written once, in the operations of a [machine.Machine], and names no
// instruction. So every back end, in either precision, runs the same one.
//
// To add a stage, give it a file with a struct of its sizes and the methods of [Stage], and
// add its cases to the tests, which run it on the interpreter against a plain formula.
package stage

import (
	"cmp"
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// A Stage is one routine of a back end. It is a comparable value, and equal
// stages share their code.
type Stage interface {
	// Name says in a word or two what the stage does, in Go's exported style.
	Name() string
	// String says it as a sentence that lacks its subject.
	fmt.Stringer
	// Formula says it exactly, in a few lines, by the stage's parameters and sizes.
	Formula() string
	// Params returns the parameters, results first.
	Params() []machine.Param

	emit(e emitter)
}

// Routine is a stage with the name of the function that implements it.
type Routine struct {
	Name   string
	Stage  Stage
	Params []machine.Param // with every Type set
}

// Params returns the parameters of a stage on a target, with every Type set.
func Params(t machine.Target, s Stage) []machine.Param {
	params := s.Params()
	for i, p := range params {
		params[i].Type = cmp.Or(p.Type, t.Float)
	}
	return params
}

// Emit makes the operations of a stage on a machine for the target.
func Emit(m machine.Machine, t machine.Target, s Stage) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case refusal:
			err = fmt.Errorf("the stage %s %s", s.Name(), r)
		default:
			panic(r)
		}
	}()
	params := s.Params()
	s.emit(emitter{m, t, params, &position{offsets: make([]int, len(params))}})
	return nil
}

// A refusal says why a stage cannot be emitted, as a sentence that lacks its subject.
type refusal string

// refuse abandons the stage, and makes [Emit] return an error.
func refuse(format string, args ...any) { panic(refusal(fmt.Sprintf(format, args...))) }

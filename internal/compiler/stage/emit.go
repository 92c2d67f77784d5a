// Package stage holds the routines that plans are made of: the sizes and parameters of each, and its algorithm.
//
// An emitter is written once, against a [Machine], and names no instruction.
// AVX2, AVX-512 and Go, in either precision, are six machines.
package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// A Stage is one routine of a back end. It is a comparable value, and equal
// stages share their code.
type Stage interface {
	// Name names the kind of stage, in Go's exported style.
	Name() string
	// String says what the stage does, as a sentence that lacks its subject.
	fmt.Stringer
	Params() []machine.Param
}

// Routine is a stage with the name of the function that implements it.
type Routine struct {
	Name   string
	Stage  Stage
	Params []machine.Param // with every Type set
}

// Emit writes the body of a stage on a machine for the target.
func Emit(m machine.Machine, t machine.Target, s Stage) error {
	e := emitter{m, t, map[string]int{}}
	switch s := s.(type) {
	case Hadamard:
		e.hadamard(s)
	case Butterflies:
		e.butterflies(s)
	case Product:
		e.product(s)
	case SumSquares:
		e.sumSquares(s)
	case Scale:
		e.scale(s)
	case Sum:
		e.sum(s)
	case Zip:
		e.zip(s)
	case Multiply:
		e.multiply(s)
	case Project:
		e.project(s)
	case Tabulate:
		e.tabulate(s)
	case Function:
		e.function(s)
	case Pack:
		e.pack(s)
	case Outer:
		e.outer(s)
	case Scored:
		return e.scored(s)
	case Streamed:
		return Emit(&streamer{Machine: m, lanes: t.Lanes}, t, s.Stage)
	case Fetch:
		e.fetch(s)
	case Fence:
		m.Fence()
	case Total:
		e.total(s)
	case Hash:
		e.hash(s)
	case Scatter:
		e.scatter(s)
	case FFT:
		e.fft(s)
	case Convolve:
		e.convolve(s)
	case Wrap:
		e.wrap(s)
	case Hartley:
		e.hartley(s)
	default:
		return fmt.Errorf("no emitter for the stage %s", s.Name())
	}
	return nil
}

type emitter struct {
	machine.Machine
	machine.Target
	offset map[string]int // of each parameter, past a finished loop
}

func (e emitter) at(param string, i int) machine.Value { return e.At(param, e.offset[param]+i) }

func (e emitter) load(param string, i int) machine.Value { return e.Load(e.Lanes, e.at(param, i)) }

func (e emitter) store(v machine.Value, param string, i int) { e.Store(e.Lanes, v, e.at(param, i)) }

// storeFirst stores the first n lanes. n may be out of range on either side.
func (e emitter) storeFirst(n int, v machine.Value, param string, i int) {
	if n > 0 {
		e.Store(min(n, e.Lanes), v, e.at(param, i))
	}
}

func (e emitter) splat(x float64) machine.Value { return e.Constant(func(int) float64 { return x }) }

func (e emitter) commentf(format string, args ...any) { e.Comment(fmt.Sprintf(format, args...)) }

// loop is Loop for any count.
func (e emitter) loop(count int, by machine.Strides, body func()) {
	if count == 1 {
		body()
	} else if count > 1 {
		e.Loop(count, by, body)
	}
}

// past runs body with each parameter starting where a loop of count turns ends.
func (e emitter) past(count int, by machine.Strides, body func()) {
	shift := func(turns int) {
		for param, stride := range by {
			e.offset[param] += turns * stride
		}
	}
	shift(count)
	body()
	shift(-count)
}

// sweep covers n elements with runs of the given size, and then a shorter one.
func (e emitter) sweep(n, size int, by machine.Strides, body func(n int)) {
	e.loop(n/size, by, func() { body(size) })
	if n%size > 0 {
		e.past(n/size, by, func() { body(n % size) })
	}
}

// each returns the strides by which all the parameters advance alike.
func each(stride int, params ...string) machine.Strides {
	by := machine.Strides{}
	for _, p := range params {
		by[p] = stride
	}
	return by
}

// Package emit holds the algorithm of each stage, one stage to a file.
//
// An emitter is written once, against a [Machine], and names no instruction.
// AVX2, AVX-512 and Go, in either precision, are six machines.
package emit

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/plan"
)

// Stage writes the body of a stage on a machine for the target.
func Stage(m Machine, t plan.Target, s plan.Stage) error {
	e := emitter{m, t, map[string]int{}}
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
	case plan.Sum:
		e.sum(s)
	case plan.Zip:
		e.zip(s)
	case plan.Multiply:
		e.multiply(s)
	case plan.Project:
		e.project(s)
	case plan.Tabulate:
		e.tabulate(s)
	case plan.Function:
		e.function(s)
	case plan.Pack:
		e.pack(s)
	case plan.Outer:
		e.outer(s)
	case plan.Scored:
		return e.scored(s)
	case plan.Streamed:
		return Stage(&streamer{Machine: m, lanes: t.Lanes}, t, s.Stage)
	case plan.Fetch:
		e.fetch(s)
	case plan.Fence:
		m.Fence()
	case plan.Total:
		e.total(s)
	case plan.Hash:
		e.hash(s)
	case plan.Scatter:
		e.scatter(s)
	case plan.FFT:
		e.fft(s)
	case plan.Convolve:
		e.convolve(s)
	case plan.Wrap:
		e.wrap(s)
	case plan.Hartley:
		e.hartley(s)
	default:
		return fmt.Errorf("no emitter for the stage %s", s.Name())
	}
	return nil
}

type emitter struct {
	Machine
	plan.Target
	offset map[string]int // of each parameter, past a finished loop
}

func (e emitter) at(param string, i int) Value { return e.At(param, e.offset[param]+i) }

func (e emitter) load(param string, i int) Value { return e.Load(e.Lanes, e.at(param, i)) }

func (e emitter) store(v Value, param string, i int) { e.Store(e.Lanes, v, e.at(param, i)) }

// storeFirst stores the first n lanes. n may be out of range on either side.
func (e emitter) storeFirst(n int, v Value, param string, i int) {
	if n > 0 {
		e.Store(min(n, e.Lanes), v, e.at(param, i))
	}
}

func (e emitter) splat(x float64) Value { return e.Constant(func(int) float64 { return x }) }

func (e emitter) commentf(format string, args ...any) { e.Comment(fmt.Sprintf(format, args...)) }

// loop is Loop for any count.
func (e emitter) loop(count int, by Strides, body func()) {
	if count == 1 {
		body()
	} else if count > 1 {
		e.Loop(count, by, body)
	}
}

// past runs body with each parameter starting where a loop of count turns ends.
func (e emitter) past(count int, by Strides, body func()) {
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
func (e emitter) sweep(n, size int, by Strides, body func(n int)) {
	e.loop(n/size, by, func() { body(size) })
	if n%size > 0 {
		e.past(n/size, by, func() { body(n % size) })
	}
}

// each returns the strides by which all the parameters advance alike.
func each(stride int, params ...string) Strides {
	by := Strides{}
	for _, p := range params {
		by[p] = stride
	}
	return by
}

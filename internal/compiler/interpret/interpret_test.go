package interpret_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/compiler/interpret"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// The positions of the parameters.
const (
	read = iota
	written
	reworked
	indices
)

func at(param, i int) machine.Place { return machine.Place{Param: param, Offset: i} }

// inLoop calls body in two turns that move each parameter by a vector. It passes the place of read.
func inLoop(m machine.Machine, body func(p machine.Place)) {
	l := &machine.Loop{Noun: "vector", Count: 2, Strides: []int{4, 4, 4, 4}}
	m.Loop(l, func() { body(machine.Place{Param: read, Loop: l}) })
}

func TestFaultsAreReported(t *testing.T) {
	target := machine.Target{Float: machine.Float32, Lanes: 4}
	params := []machine.Param{
		read:     {Name: "read", Type: machine.Float32, Len: 8},
		written:  {Name: "written", Type: machine.Float32, Len: 8, Access: machine.Write},
		reworked: {Name: "reworked", Type: machine.Float32, Len: 8, Access: machine.Rework},
		indices:  {Name: "indices", Type: machine.Uint16, Len: 4},
	}
	for want, body := range map[string]func(m machine.Machine){
		"<nil>": func(m machine.Machine) {
			m.Stream(at(read, 4), at(reworked, 4))
			m.Store(3, at(reworked, 4), at(written, 5))
			m.Prefetch(at(read, 100))
		},
		"from read[8] is outside":   func(m machine.Machine) { m.Load(2, at(read, 7)) },
		"from read[-1] is outside":  func(m machine.Machine) { m.Broadcast(at(read, -1)) },
		"to written[8] is outside":  func(m machine.Machine) { m.Store(4, m.Zero(), at(written, 5)) },
		"declared to be only read":  func(m machine.Machine) { m.Store(1, m.Zero(), at(read, 0)) },
		"to be only written":        func(m machine.Machine) { m.Hold(at(written, 0)) },
		"written[2] is not aligned": func(m machine.Machine) { m.Stream(m.Zero(), at(written, 2)) },
		"holds uint16, but is used": func(m machine.Machine) { m.Hold(at(indices, 0)) },
		"takes 5 of 4 lanes":        func(m machine.Machine) { m.Load(5, at(read, 0)) },
		"beyond the target's":       func(m machine.Machine) { m.Lookup(at(indices, 0))([]machine.Vector{m.Zero()}) },
		"a kept value is changed":   func(m machine.Machine) { m.AddTo(m.Keep(at(read, 0)), m.Zero()) },
		"is kept, but it moves":     func(m machine.Machine) { inLoop(m, func(p machine.Place) { m.Keep(p) }) },
		"outside the loop that it":  func(m machine.Machine) { inLoop(m, func(machine.Place) { m.Hold(at(read, 0)) }) },
		"reworked[3], which the stage has not stored": func(m machine.Machine) {
			m.Store(3, m.Zero(), at(reworked, 0))
			m.Hold(at(reworked, 0))
		},
		"a place in read is used outside": func(m machine.Machine) {
			var stale machine.Place
			inLoop(m, func(p machine.Place) { stale = p })
			m.Hold(stale)
		},
		"a value is used after the loop": func(m machine.Machine) {
			var stale machine.Vector
			inLoop(m, func(p machine.Place) { stale = m.Hold(p) })
			m.Abs(stale)
		},
		"index 2 into read is not below 2": func(m machine.Machine) {
			m.Broadcast(machine.Place{Param: read, Index: m.LoadIndex(at(indices, 2)), Below: 2})
		},
	} {
		m := interpret.New(target, params)
		body(m)
		// The arguments are longer than the parameters, so only the interpreter can object.
		err := m.Run(make([]float32, 16), make([]float32, 16), make([]float32, 16), []uint16{0, 1, 2, 3})
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestArgumentsAreChecked(t *testing.T) {
	target, s := machine.Scalar(machine.Float32), stage.Sum{Len: 3}
	for want, args := range map[string][]any{
		"got 0 arguments for 1":   nil,
		"got a []float32 of 2":    {make([]float32, 2)},
		"got a []float64 of 3":    {make([]float64, 3)},
		"needs 3 of float32, but": {"text"},
	} {
		if err := interpret.Run(target, s, args...); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// The result overlaps the input.
func ExampleRun() {
	target := machine.Target{Float: machine.Float32, Lanes: 4}
	x := []float32{1, 2, 3, 4, 5}
	err := interpret.Run(target, stage.Scale{Len: 5}, x, x, []float32{2, 5})
	fmt.Println(x, err)
	// Output: [10 20 30 40 50] <nil>
}

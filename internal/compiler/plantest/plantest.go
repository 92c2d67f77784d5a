// Package plantest runs a plan on the interpreter, with no code to build. So tests can hold
// every program of a plan to the reference, for any count of lanes.
package plantest

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/interpret"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/compiler/support"
	"github.com/sketchgen/sketchgen/internal/model"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A Sketcher is a plan with its tables and one scratch. F is the plan's Float.
// Its methods panic if a stage or a helper does what it must not.
type Sketcher[F support.Float] struct {
	seed     uint64
	chosen   []float64
	axes     []byte
	target   machine.Target
	memory   map[*plan.Array]reflect.Value // the tables and the scratch
	machines map[stage.Stage]*interpret.Machine
}

// New fills the tables of a plan. The tree, which may be nil, has the numbers of the spec's files.
func New[F support.Float](p *plan.Plan, seed uint64, tree sketch.Sketch) *Sketcher[F] {
	s := &Sketcher[F]{seed: seed, target: p.Target, memory: map[*plan.Array]reflect.Value{}, machines: map[stage.Stage]*interpret.Machine{}}
	if tree != nil {
		_, given := model.Given(tree)
		s.chosen = slices.Concat(given...)
		if code := sketch.CodeOf(tree); code != nil && code.Axes != nil {
			s.axes = code.Axes.Bytes()
		}
	}
	s.allocate(p.Tables)
	s.allocate(p.Scratch)
	(&frame[F]{Sketcher: s}).steps(p.Setup)
	for _, table := range p.Deferred {
		s.memory[table.Array] = reflect.ValueOf(make([]F, table.Len))
		(&frame[F]{Sketcher: s, arguments: map[string]reflect.Value{table.Room.Name: s.memory[table.Array]}}).helper(table.Fill)
	}
	s.allocate(p.Scratch) // Generated code starts its rows with a new one too.
	return s
}

func (s *Sketcher[F]) allocate(arrays []*plan.Array) {
	elements := map[machine.Type]any{
		machine.Float32: []float32{}, machine.Float64: []float64{},
		machine.Uint8: []uint8{}, machine.Uint16: []uint16{}, machine.Uint32: []uint32{}, machine.Uint64: []uint64{},
	}
	for _, a := range arrays {
		s.memory[a] = reflect.MakeSlice(reflect.TypeOf(elements[a.Type]), a.Padded(), a.Padded())
	}
}

// A Source is what a program needs besides its parameters.
type Source[F support.Float] struct {
	Index []int32 // of a sparse row
	Value []F
	Rows  int // of a block
}

// Run runs a program, with a slice for each of its parameters.
func (s *Sketcher[F]) Run(q *plan.Program, source Source[F], args ...any) {
	f := &frame[F]{Sketcher: s, Source: source, arguments: map[string]reflect.Value{}}
	for i, a := range q.Params {
		f.arguments[a.Name] = reflect.ValueOf(args[i])
	}
	f.steps(q.Steps)
	f.steps(q.Last)
}

// A frame is one run of a program.
type frame[F support.Float] struct {
	*Sketcher[F]
	Source[F]
	arguments map[string]reflect.Value
	counters  []int // of the enclosing loops, outermost first
}

func (f *frame[F]) steps(all []plan.Step) {
	for _, step := range all {
		switch step := step.(type) {
		case plan.Call:
			f.call(step)
		case plan.Helper:
			f.helper(step)
		case plan.Loop:
			for i := range step.Count {
				f.turn(i, step.Body)
			}
		case plan.Tiles:
			for row := 0; row < f.Rows; row += step.Rows {
				f.turn(min(row, f.Rows-step.Rows), step.Body)
			}
		case plan.Nonzeros:
			f.nonzeros(step)
		case plan.Run:
			f.Run(step.Program, f.Source, f.slices(step.Args)...)
		case plan.Phase:
		default:
			panic(fmt.Sprintf("plantest: cannot run a %T", step))
		}
	}
}

func (f *frame[F]) turn(counter int, body []plan.Step) {
	f.counters = append(f.counters, counter)
	f.steps(body)
	f.counters = f.counters[:len(f.counters)-1]
}

func (f *frame[F]) call(c plan.Call) {
	m, emitted := f.machines[c.Stage]
	var err error
	if !emitted {
		m = interpret.New(f.target, stage.Params(f.target, c.Stage))
		f.machines[c.Stage], err = m, stage.Emit(m, f.target, c.Stage)
	}
	if err == nil {
		err = m.Run(f.slices(c.Args)...)
	}
	if err != nil {
		panic(fmt.Errorf("plantest: %#v: %w", c.Stage, err))
	}
}

func (f *frame[F]) nonzeros(n plan.Nonzeros) {
	index, value := f.eval(n.Index).Interface().([]uint32), f.eval(n.Value).Interface().([]F)
	blocks := 0
	for next := 0; ; {
		next = support.NextBlock(index, value, f.Index, f.Value, next, n.Start, n.Len)
		if next < 0 {
			break
		}
		f.steps(n.Body)
		blocks++
		if n.Run > 0 && blocks%n.Run == 0 {
			f.steps(n.Spill)
		}
	}
	if n.Run > 0 && blocks >= n.Run {
		f.steps(n.Finish)
	}
}

func (f *frame[F]) slices(refs []plan.Ref) []any {
	args := make([]any, len(refs))
	for i, r := range refs {
		args[i] = f.eval(r).Interface()
	}
	return args
}

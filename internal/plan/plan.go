// Package plan lowers a spec to stages over arrays, with every size a constant.
//
// A plan is a list of steps. Its draws fill the tables once, when a sketcher is
// constructed; its calls run for each row. A stage is small enough to run
// without preemption, so large sizes become loops over stages. The package
// decides sizes, layouts and fusion, and knows no instruction.
package plan

import (
	"fmt"

	"github.com/sketchgen/sketchgen/spec"
)

// Target is what a plan needs to know of a back end.
type Target struct {
	Name  string // as Backend reports it
	Float Type
	Lanes int // floats in a vector
	Radix int // vectors that one pass of a transform holds in registers

	// A table of up to Permute vectors can be indexed without touching memory,
	// and Resident vectors of such tables fit in the registers at once.
	Permute, Resident int
}

// Scalar returns the target of the unrolled Go back end.
func Scalar(float Type) Target {
	return Target{Name: "go", Float: float, Lanes: 1, Radix: 8}
}

// Plan computes the features of one row on one back end.
type Plan struct {
	Target
	Input, Output   *Array
	Tables, Scratch []*Array
	Steps           []Step
}

// Lower returns the plan of a resolved spec.
func Lower(s spec.Spec, t Target) *Plan {
	width := s.Output
	if s.Field == spec.Complex {
		width *= 2
	}
	b := &builder{Plan: &Plan{
		Target: t,
		Input:  &Array{Name: "x", Role: Argument, Type: t.Float, Len: s.InputDim()},
		Output: &Array{Name: "dst", Role: Argument, Type: t.Float, Len: width},
	}}
	x := vector{Ref: Ref{Array: b.Input}, len: b.Input.Len}
	dst := vector{Ref: Ref{Array: b.Output}, len: s.Products(), complex: s.Field != spec.Real}
	if s.Field == spec.ComplexToReal {
		dst.gap = dst.len
	}
	if s.Normalize {
		x = b.normalize(x)
	}
	b.productSRHT(dst, x, s)
	return b.Plan
}

// A Step is a [Call], a [Loop] or a draw: [Weights] or [Rows].
type Step interface{ step() }

// Call runs a stage, with one argument for each of its parameters.
type Call struct {
	Stage Stage
	Args  []Ref
}

// Loop repeats its body. An [Index] names its counter by the depth of nesting.
type Loop struct {
	Count int
	Body  []Step
}

func (Call) step() {}
func (Loop) step() {}

// A Stage is one routine of a back end. It is a comparable value, and equal
// stages share their code.
type Stage interface {
	// Name names the kind of stage, in Go's exported style.
	Name() string
	// String says what the stage does, as a sentence that lacks its subject.
	fmt.Stringer
	Params() []Param
}

// Param is a parameter of a stage: a pointer to an array that spans all that
// the stage touches.
type Param struct {
	Name string
	Type Type // zero for the target's Float
	Len  int
}

// Stages returns the distinct stages, in the order of their first use.
func (p *Plan) Stages() []Stage {
	var stages []Stage
	seen := map[Stage]bool{}
	p.EachCall(func(c Call, _ int) {
		if !seen[c.Stage] {
			seen[c.Stage] = true
			stages = append(stages, c.Stage)
		}
	})
	return stages
}

// EachCall visits every call in order, with how often it runs for one row.
func (p *Plan) EachCall(visit func(c Call, times int)) {
	var walk func([]Step, int)
	walk = func(steps []Step, times int) {
		for _, step := range steps {
			switch step := step.(type) {
			case Call:
				visit(step, times)
			case Loop:
				walk(step.Body, times*step.Count)
			}
		}
	}
	walk(p.Steps, 1)
}

// Routine is a stage with the name of the function that implements it.
type Routine struct {
	Name   string
	Stage  Stage
	Params []Param // with every Type set
}

// Routines names the stages: prefix, kind, a number if the kind recurs, suffix.
func (p *Plan) Routines(prefix, suffix string) []Routine {
	stages := p.Stages()
	total, sofar := map[string]int{}, map[string]int{}
	for _, s := range stages {
		total[s.Name()]++
	}
	routines := make([]Routine, len(stages))
	for i, s := range stages {
		kind := s.Name()
		if sofar[kind]++; total[kind] > 1 {
			kind += fmt.Sprint(sofar[kind])
		}
		routines[i] = Routine{prefix + kind + suffix, s, p.params(s)}
	}
	return routines
}

func (p *Plan) params(s Stage) []Param {
	params := s.Params()
	for i := range params {
		if params[i].Type == 0 {
			params[i].Type = p.Float
		}
	}
	return params
}

package plan

import (
	"fmt"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// A Step is a [Call], a [Helper], a [Loop], [Tiles], [Nonzeros], a [Run] or a [Phase].
type Step interface{ step() }

// Call runs a stage, with one argument for each of its parameters.
type Call struct {
	Stage stage.Stage
	Args  []Ref
}

// Loop repeats its body. An [Index] names its counter by the depth of nesting.
type Loop struct {
	Count int
	Body  []Step
}

// Tiles is a [Loop] over the rows of a block, so many at a time. Its counter is
// the first of them. The last turn steps back to be whole, and repeats some rows.
type Tiles struct {
	Rows int
	Body []Step
}

// Nonzeros runs its body for each block of the entries of a sparse row that lie
// in the Len inputs from Start. It first copies the block to Index and Value.
type Nonzeros struct {
	Index, Value Span
	Start, Len   int
	Body         []Step

	// Spill follows every Run blocks, if that is not 0. Finish ends a row that has spilled.
	Run           int
	Spill, Finish []Step
}

// Run runs another program, with one argument for each of its parameters.
type Run struct {
	Program *Program
	Args    []Ref
}

// A Phase does nothing, but says what the steps after it are for.
type Phase struct{ Text }

// Text is words with numbers that may depend on loops. Format has a %d for each number.
type Text struct {
	Format  string
	Numbers []Index
}

// Value returns the text for the given counters, outermost first.
func (t Text) Value(counters []int) string {
	var numbers []any
	for _, i := range t.Numbers {
		numbers = append(numbers, i.Value(counters))
	}
	return fmt.Sprintf(t.Format, numbers...)
}

// IsConstant reports whether the text is the same in every turn of the loops.
func (t Text) IsConstant() bool {
	return !slices.ContainsFunc(t.Numbers, func(i Index) bool { return len(i.Terms) > 0 })
}

func (Call) step()     {}
func (Helper) step()   {}
func (Loop) step()     {}
func (Tiles) step()    {}
func (Nonzeros) step() {}
func (Run) step()      {}
func (Phase) step()    {}

// walk visits each step and those within it, in order, with how often it runs. A
// step for each tile, or for each block of non-zeros, counts once.
func walk(steps []Step, times int, visit func(s Step, times int)) {
	for _, s := range steps {
		visit(s, times)
		switch s := s.(type) {
		case Call, Helper, Phase:
		case Loop:
			walk(s.Body, times*s.Count, visit)
		case Tiles:
			walk(s.Body, times, visit)
		case Nonzeros:
			walk(slices.Concat(s.Body, s.Spill, s.Finish), times, visit)
		case Run:
			walk(s.Program.Steps, times, visit)
		default:
			panic(fmt.Sprintf("plan: cannot walk a %T", s))
		}
	}
}

// EachCall visits the calls of some steps in order, with how often each runs.
func EachCall(steps []Step, visit func(c Call, times int)) {
	walk(steps, 1, func(s Step, times int) {
		if c, ok := s.(Call); ok {
			visit(c, times)
		}
	})
}

// withoutIdlePhases drops the phases at the end of some steps: their work went to another program alone.
func withoutIdlePhases(steps []Step) []Step {
	for len(steps) > 0 && isPhase(steps[len(steps)-1]) {
		steps = steps[:len(steps)-1]
	}
	return steps
}

func isPhase(s Step) bool {
	_, ok := s.(Phase)
	return ok
}

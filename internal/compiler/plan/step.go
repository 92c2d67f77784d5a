package plan

import (
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// A Step is a [Call], a [Helper], a [Loop], [Tiles] or [Nonzeros].
type Step interface{ step() }

// Call runs a stage, with one argument for each of its parameters.
type Call struct {
	Stage stage.Stage
	Args  []Ref
}

// Helper calls a function of package support or draw. An argument is a constant, nil, an
// [Index], a [Ref] (the slice from there on), a [Span], a [Draw], [Chosen] or another Helper.
type Helper struct {
	Name string
	Args []any
}

// Loop repeats its body. An [Index] names its counter by the depth of nesting.
type Loop struct {
	Count int
	Body  []Step
}

// Tiles is a [Loop] over the rows of a batch, so many at a time. Its counter is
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

func (Call) step()     {}
func (Helper) step()   {}
func (Tiles) step()    {}
func (Loop) step()     {}
func (Nonzeros) step() {}

// Chosen is the numbers of spec.Spec.ChosenDraws, end to end.
type Chosen struct{}

// Span is a slice of an array.
type Span struct {
	Ref
	Len int
}

// Draw is the result of a method of draw.Stream or, with no label, of a function
// of package draw that takes the seed first.
type Draw struct {
	Label Label
	Law   string
	Args  []any
}

// Label names a random stream. Format has a %d for each number.
type Label struct {
	Format  string
	Numbers []Index
	Within  []Label // the parts that derive its seed, outermost first
}

// EachCall visits the calls of a program in order, with how often each runs.
// A call for each block of non-zeros counts once.
func EachCall(program []Step, visit func(c Call, times int)) {
	for _, step := range program {
		switch step := step.(type) {
		case Call:
			visit(step, 1)
		case Tiles:
			EachCall(step.Body, visit)
		case Nonzeros:
			EachCall(slices.Concat(step.Body, step.Spill, step.Finish), visit)
		case Loop:
			EachCall(step.Body, func(c Call, times int) { visit(c, times*step.Count) })
		}
	}
}

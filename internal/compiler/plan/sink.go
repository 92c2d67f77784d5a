package plan

import (
	"fmt"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// A Sink is what becomes of the features. A method is lowered only to [Store], and every
// other sink derives its program from that one, so a new method needs no work for them.
type Sink interface {
	// derive returns the program, or nil if the back end is better off without it.
	derive(b *Builder, store *Program) *Program
}

// Store writes the features to dst.
type Store struct{}

func (Store) derive(*Builder, *Program) *Program { return nil }

// derive adds the programs of the sinks. Their first steps are the same, and are written once if they are many.
func (b *Builder) derive(store *Program, sinks []Sink) {
	const fewestShared = 4 // steps that are worth a call
	first := slices.IndexFunc(store.Steps, func(s Step) bool { return b.outputUseOf([]Step{s}).any })
	first = len(withoutIdlePhases(store.Steps[:first]))
	if b.linear != nil {
		first = b.linear.start
	}
	work := slices.DeleteFunc(slices.Clone(store.Steps[:first]), isPhase)
	if len(work) >= fewestShared && b.canFuse(store) || b.linear != nil {
		shared := &Program{
			Source: Row, Name: "prepare", Params: []*Array{b.Input}, Steps: store.Steps[:first], Inner: true,
			Doc: "runs the phases that come before any feature is finished, and leaves their results in w",
		}
		store.Steps = append([]Step{Run{shared, []Ref{b.Input.Start()}}}, store.Steps[first:]...)
		b.Programs = append(b.Programs, shared)
	}
	for _, sink := range sinks {
		if q := sink.derive(b, store); q != nil {
			q.Source, q.Sink = Row, sink
			b.Programs = append(b.Programs, q)
		}
	}
}

// An outputUse says how some steps use the output.
type outputUse struct {
	any    bool
	other  bool // than as the result of a stage that only writes it
	stores int  // how many calls do that
}

func (b *Builder) outputUseOf(steps []Step) (use outputUse) {
	isOutput := func(r Ref) bool { return r.Array == b.Output }
	walk(steps, 1, func(s Step, times int) {
		if c, ok := s.(Call); ok && slices.ContainsFunc(c.Args, isOutput) {
			use.any, use.stores = true, use.stores+times
			use.other = use.other || !stage.CanRedirect(c.Stage) || slices.ContainsFunc(c.Args[1:], isOutput)
		}
		if h, ok := s.(Helper); ok && slices.ContainsFunc(h.Args, func(e Expr) bool { return arrayOf(e) == b.Output }) {
			use.any, use.other = true, true
		}
	})
	return use
}

func arrayOf(e Expr) *Array {
	if s, ok := e.(Span); ok {
		return s.Array
	}
	r, _ := e.(Ref)
	return r.Array
}

// canFuse reports whether each feature is stored once and never read. A sink can then take the place of those stores.
func (b *Builder) canFuse(store *Program) bool { return !b.outputUseOf(store.Steps).other }

// fuse returns the steps of a dense row, with each call that stores features replaced.
func (b *Builder) fuse(steps []Step, replace func(Call) Call) []Step {
	steps = slices.Clone(steps)
	for i, s := range steps {
		switch s := s.(type) {
		case Helper, Phase, Run: // These do not touch the output, if the steps can be fused.
		case Loop:
			steps[i] = Loop{s.Count, b.fuse(s.Body, replace)}
		case Call:
			if s.Args[0].Array == b.Output {
				steps[i] = replace(Call{s.Stage, slices.Clone(s.Args)})
			}
		default:
			panic(fmt.Sprintf("plan: a %T is no step of a dense row", s))
		}
	}
	return steps
}

// throughScratch appends a run of store into a buffer of at least n floats, and returns that.
func (b *Builder) throughScratch(store *Program, name, doc string, n int) Ref {
	features := b.Buffer(b.Float, name, doc, n)
	b.add(Run{store, []Ref{features, b.Input.Start()}})
	return features
}

const storedDoc = "the features, on their way to a score or a sum"

// floatsPerCall bounds the work of a stage that a sink adds.
const floatsPerCall = 16384

package plan

import "slices"

// A Task names a program that does more than a [Sink] can, and so is built step by step, by a head or a method.
type Task string

// The tasks.
const (
	Invert Task = "invert"
	Encode Task = "encode"
	Decode Task = "decode"
	Query  Task = "query"
	// An index has these where Encode and Query would not do.
	EncodeBare Task = "encodeBare"
	Probe      Task = "probe"

	Predict Task = "predict" // See [Builder.Fold].
	// FinishPool is derived, for [Pool].
	FinishPool Task = "finishPool"
)

// Task adds a program with the steps of body, which sets dst from src.
func (b *Builder) Task(t Task, doc string, dst, src *Array, body func(dst, src Ref)) {
	q := &Program{Source: Row, Task: t, Name: string(t), Doc: doc, Params: []*Array{dst, src}}
	b.send(&q.Steps, func() { body(dst.Start(), src.Start()) })
	b.Programs = append(b.Programs, q)
}

// Fold adds the program of a linear model whose weights have taken over the last linear step
// of the features, with the steps of body. Each of so many targets has a weight for each feature.
func (b *Builder) Fold(targets int, doc string, body func(result, weights Ref)) {
	result, weights := b.Argument("result", b.Float, targets), b.Argument("weights", b.Float, targets*b.Output.Len)
	q := &Program{Source: Row, Task: Predict, Name: string(Predict), Doc: doc, Params: []*Array{result, weights, b.Input}}
	b.send(&q.Steps, func() { body(result.Start(), weights.Start()) })
	q.NoScratch = !usesScratch(q.Steps)
	b.Programs = append(b.Programs, q)
}

// ProgramOf returns the program of a task, or nil.
func (p *Plan) ProgramOf(t Task) *Program {
	if i := slices.IndexFunc(p.Programs, func(q *Program) bool { return q.Task == t }); i >= 0 {
		return p.Programs[i]
	}
	return nil
}

// Share appends the steps of body, which touch no argument, as a call of a program of their own.
// It builds that the first time that it meets the name. It must not be called within a loop.
func (b *Builder) Share(name, doc string, body func()) {
	i := slices.IndexFunc(b.Programs, func(q *Program) bool { return q.Name == name })
	if i < 0 {
		shared := &Program{Source: Row, Name: name, Doc: doc, Inner: true, Steps: b.Capture(body)}
		i, b.Programs = len(b.Programs), append(b.Programs, shared)
	}
	b.add(Run{Program: b.Programs[i]})
}

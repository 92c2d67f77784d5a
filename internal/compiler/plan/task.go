package plan

import "slices"

// A Task is the sink of a program that a method builds by itself, because it
// is more than another end to the features. It is also the program's name.
type Task string

// The tasks.
const (
	Invert Task = "invert"
	Encode Task = "encode"
	Decode Task = "decode"
	Query  Task = "query"
	// FinishPool is derived, for [Pool].
	FinishPool Task = "finishPool"
)

func (Task) derive(*Builder, *Program) *Program { return nil }

// Task adds a program with the steps of body, which sets dst from src.
func (b *Builder) Task(t Task, doc string, dst, src *Array, body func(dst, src Ref)) {
	q := &Program{Source: Row, Sink: t, Name: string(t), Doc: doc, Params: []*Array{dst, src}}
	b.send(&q.Steps, func() { body(dst.Start(), src.Start()) })
	b.Programs = append(b.Programs, q)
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

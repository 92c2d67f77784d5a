package plan

// Folded is the sink of a linear model of so many targets, whose weights have taken over the last
// linear step of the features. Only a method knows that step, so it builds the program by itself.
type Folded struct{ Targets int }

func (Folded) derive(*Builder, *Program) *Program { return nil }

// Fold adds that program, with the steps of body. Each target has a weight for each feature.
func (b *Builder) Fold(f Folded, doc string, body func(result, weights Ref)) {
	result, weights := b.Argument("result", b.Float, f.Targets), b.Argument("weights", b.Float, f.Targets*b.Output.Len)
	q := &Program{Source: Row, Sink: f, Name: "predict", Doc: doc, Params: []*Array{result, weights, b.Input}}
	b.send(&q.Steps, func() { body(result.Start(), weights.Start()) })
	q.NoScratch = !usesScratch(q.Steps)
	b.Programs = append(b.Programs, q)
}

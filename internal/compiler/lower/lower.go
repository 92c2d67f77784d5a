// Package lower turns a model into a plan for one back end.
//
// It decides sizes, layouts and fusion, and knows no instruction. Each type of node has
// a file of its name, whose method of [node] is the place to start reading. The other
// files hold what several nodes use: Hadamard and Fourier transforms, products with a
// matrix, and pointwise arithmetic.
package lower

import (
	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/model"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Plan lowers the tree and the head of a model. Its preparation is plain Go, and has no plan.
func Plan(m model.Model, t machine.Target) *plan.Plan {
	root, shape := m.Tree, m.Tree.Dims()
	var sources []plan.Source
	if !shape.SparseOnly() {
		sources = append(sources, plan.Row)
	}
	if root.NativeSparse() {
		sources = append(sources, plan.SparseRow)
	}
	b := &builder{Builder: plan.NewBuilder(t, shape.InputDim(), twice(shape.Output, shape.Field == sketch.Complex), sources...)}

	xs, start := make([]input, len(shape.Input)), 0
	for i, n := range shape.Input {
		xs[i] = input{vector: vector{Ref: b.Input.Start().Plus(start), len: n}, start: start}
		start += n
	}
	if shape.Normalize {
		b.normalizeRow(xs)
	}
	h := head{node{builder: b, dst: features(b.Output.Start(), root), xs: xs, isRoot: true}, m}
	all := sketch.VisitHead(root.Head(), h.linear, h.folded, h.codes)
	if m.Variance != nil {
		all = append(all, plan.Tile{})
	}
	return b.Finish(append(all, plan.Pool{}, plan.Bypass{})...)
}

// FloatOf returns the element type of a sketch's inputs and features.
func FloatOf(s sketch.Sketch) machine.Type {
	if s.Dims().Precision == sketch.Float64 {
		return machine.Float64
	}
	return machine.Float32
}

// A builder adds the building blocks of sketches to those of a plan.
type builder struct{ *plan.Builder }

// A node is the place of one node of the tree in the plan. It is the visitor: each of
// its methods appends the steps that set dst to the features of xs.
type node struct {
	*builder
	dst    vector
	xs     []input // one for each factor, or one for all
	isRoot bool
}

var _ sketch.Visitor[sinks] = node{}

// sinks are what a node's features are fit for, beyond what all features are.
type sinks = []plan.Sink

// sketch sets dst to the features of xs. A composed node calls it for a part that shares its seed.
func (b *builder) sketch(dst vector, s sketch.Sketch, xs ...input) {
	sketch.Visit(s, node{builder: b, dst: dst, xs: xs})
}

// part is sketch with a seed of its own, which the label derives.
func (b *builder) part(label plan.Text, dst vector, s sketch.Sketch, xs ...input) {
	b.Part(label, func() { b.sketch(dst, s, xs...) })
}

func label(format string, numbers ...plan.Index) plan.Text {
	return plan.Text{Format: format, Numbers: numbers}
}

// stream returns the source of the random numbers with a label. Labels are part of the feature format.
func (b *builder) stream(format string, numbers ...plan.Index) helper.Stream {
	return helper.Stream(b.Stream(format, numbers...))
}

// features returns the place of a sketch's features, from r on.
func features(r plan.Ref, s sketch.Sketch) vector {
	shape := s.Dims()
	v := vector{Ref: r, len: shape.Products(), complex: shape.Field.IsComplex()}
	if shape.Field == sketch.ComplexToReal {
		v.gap = v.len
	}
	return v
}

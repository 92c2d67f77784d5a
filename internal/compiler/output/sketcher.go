package output

import (
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/arch"
	"github.com/sketchgen/sketchgen/internal/compiler/lower"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/describe"
	"github.com/sketchgen/sketchgen/internal/model"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// sketcher is the data of the templates.
type sketcher struct {
	source
	model.Model
	sketch.Shape
	names
	testData

	// One of these is set if the head is of its type.
	Folded *sketch.Folded
	Codes  *codes

	Index    *collection // nil if the codes have none
	Weights  *weights    // nil if the model has none
	Process  *process    // nil if it has no variance
	Float    machine.Type
	Portable *backend

	engines []*engine // one for each architecture
	variant Variant
}

func newSketcher(s source, m model.Model, v Variant) (k *sketcher, err error) {
	k = &sketcher{source: s, Model: m, Shape: m.Tree.Dims(), names: namesOf(s.Name), Float: lower.FloatOf(m.Tree), variant: v}
	k = sketch.VisitHead(m.Tree.Head(),
		func(sketch.Linear) *sketcher { return k },
		func(h sketch.Folded) *sketcher { k.Folded = &h; return k },
		func(h sketch.Codes) *sketcher { k.Codes, k.Index = codesOf(h), collectionOf(h); return k })
	if m.Weights != nil {
		k.Weights = &weights{m.Weights}
	}
	if m.Variance != nil {
		k.Process = &process{*m.Variance, plan.TileSide, (k.Output + plan.TileSide - 1) / plan.TileSide}
	}
	k.Portable, err = k.newBackend(machine.Scalar(k.Float), "Go")
	if err != nil {
		return nil, err
	}
	for _, a := range arch.All {
		e, err := k.addEngine(a)
		if err != nil {
			return nil, err
		}
		for _, b := range e.Backends {
			if err := k.checkPool(b); err != nil {
				return nil, err
			}
		}
	}
	return k, nil
}

// A part is one vector of a row.
type part struct{ Number, Start, End, Len int }

func partsOf(s sketch.Shape) []part {
	var parts []part
	start := 0
	for i, n := range s.Input {
		parts, start = append(parts, part{i + 1, start, start + n, n}), start+n
	}
	return parts
}

func (k *sketcher) Vectors() []part { return partsOf(k.Shape) }

func (k *sketcher) List() bool { return len(k.Input) > 1 }

// Streams reports whether a back end can write a batch past the cache.
func (k *sketcher) Streams() bool { return k.slowest(plan.Row, plan.Bypass{}) != nil }

// TakesBlocks reports whether a back end sketches several rows together.
func (k *sketcher) TakesBlocks() bool {
	return k.Portable.Program(plan.Block, plan.Store{}) != nil || k.slowest(plan.Block, plan.Store{}) != nil
}

// SparseEntry reports whether back ends take a sparse row as it is.
func (k *sketcher) SparseEntry() bool { return k.Portable.Program(plan.SparseRow, plan.Store{}) != nil }

// SignBits reports whether the features can be had as bits.
func (k *sketcher) SignBits() bool { return k.Portable.Program(plan.Row, plan.Bits{}) != nil }

// slowest returns the last back end of assembly that has a program, or nil.
func (k *sketcher) slowest(source plan.Source, sink plan.Sink) (last *backend) {
	for _, e := range k.engines {
		for _, b := range e.Backends {
			if b.Program(source, sink) != nil {
				last = b
			}
		}
	}
	return last
}

func (*sketcher) Header() string { return Header }

func (k *sketcher) Single() bool { return k.Float == machine.Float32 }

func (k *sketcher) Complex() bool { return k.Field == sketch.Complex }

// Feature returns the Go type of a feature.
func (k *sketcher) Feature() string {
	switch {
	case !k.Complex():
		return k.Float.String()
	case k.Single():
		return "complex64"
	}
	return "complex128"
}

// AsFloats converts an expression for a slice of features to a slice of floats.
func (k *sketcher) AsFloats(features string) string {
	if k.Complex() {
		return k.Private + "Floats(" + features + ")"
	}
	return features
}

// Wide converts an expression for a float to float64.
func (k *sketcher) Wide(float string) string {
	if k.Single() {
		return "float64(" + float + ")"
	}
	return float
}

// Local returns a name for a variable that does not hide the sketcher's type.
func (k *sketcher) Local(name string) string {
	if name == k.Name {
		return name + "Value"
	}
	return name
}

// Share returns how many rows a worker takes at a time: enough that taking them
// costs nothing, and few enough that cancelling is prompt.
func (k *sketcher) Share() int {
	if b := k.slowest(plan.Block, plan.Store{}); b != nil {
		return b.Block
	}
	return int(max(1, (1<<17)/k.rowWork()))
}

// polynomial returns the kernel if it is one, and otherwise one of degree 0.
func (k *sketcher) polynomial() sketch.Polynomial {
	p, _ := k.Tree.Kernel().(sketch.Polynomial)
	return p
}

// Modulates reports whether the kernel is a radial one times a polynomial.
func (k *sketcher) Modulates() bool {
	_, modulates := k.Tree.Kernel().(sketch.Modulation)
	return modulates
}

// rowWork returns about how many numbers a row touches, apart from a matrix.
func (k *sketcher) rowWork() int64 {
	return int64(max(1, k.polynomial().Degree)) * (int64(k.InputDim()) + int64(k.Output))
}

// Words returns the length of a set of sign bits.
func (k *sketcher) Words() int {
	return (k.Output + 63) / 64
}

// Doc returns the doc comment of the sketcher's type.
func (k *sketcher) Doc() string {
	return strings.Join([]string{
		comment(k.Name + " maps a vector to features whose inner products estimate the kernel"),
		"//\t" + k.formula,
		comment(k.summary),
		comment("A sketcher is immutable, and so safe for concurrent use. Get one from [" + k.New + "]."),
	}, "\n//\n")
}

// comment returns text as a comment that is at most 80 columns wide.
func comment(text string) string {
	return "// " + strings.Join(describe.Wrap(text, 77), "\n// ")
}

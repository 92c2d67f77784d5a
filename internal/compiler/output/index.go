package output

import (
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/lower"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// collection is what the templates know of a sketcher's index.
type collection struct {
	stage.Group
	Row           stage.Row
	Encode, Probe plan.Task

	Keeps       bool // it has the rows, and not only their codes
	Dot, Cosine bool
	AtUnit      bool // it takes vectors at unit length

	head sketch.Codes
}

func collectionOf(h sketch.Codes) *collection {
	if h.Index == "" {
		return nil
	}
	x := &collection{Group: lower.Group(h.Code), Row: lower.Row(h), Keeps: h.Index != sketch.KeepsCodes, head: h}
	x.Dot, x.Cosine = h.Metric == sketch.Dot, h.Metric == sketch.Cosine
	x.AtUnit = x.Cosine || h.Tree.Normalize
	x.Encode, x.Probe = lower.IndexTasks(h)
	return x
}

// RowType returns the type of a row in Go.
func (x *collection) RowType() string {
	p := x.Row.Declare(param.Row)
	return fmt.Sprintf("[%d]%s", p.Len, p.Type)
}

// KeptBytes returns the bytes of each number of a kept row, as a file states them.
func (x *collection) KeptBytes() int {
	return map[sketch.Index]int{sketch.KeepsFloat32: 4, sketch.KeepsFloat16: 2}[x.head.Index]
}

// Numbers returns how many a group has room for with each code.
func (x *collection) Numbers() int {
	return max(stage.Scan{}.Numbers(), x.RowNumbers())
}

// RowNumbers returns how many of those the code of a row has.
func (x *collection) RowNumbers() int {
	return stage.Scan{Final: !x.Keeps, Form: lower.DistanceForm(x.head.Code)}.Numbers()
}

// FloorNumbers returns the expression for those of the group g that a scan for floors takes.
func (x *collection) FloorNumbers() string {
	if n := (stage.Scan{}).Numbers(); n < x.Numbers() {
		return fmt.Sprintf("(*[%d * 16]float32)(g.numbers[:])", n)
	}
	return "&g.numbers"
}

// FewRows returns the fewest that Build makes lists of.
func (*collection) FewRows() int { return 1000 }

// Noise returns the literals of [sketch.Codes.IndexNoise].
func (x *collection) Noise() string {
	ofCode, ofQuery := x.head.IndexNoise()
	return fmt.Sprintf("%.3g, %.3g", ofCode, ofQuery)
}

// SafeSlack returns the literal of the deviations by which a code all but never overstates a distance. What lies
// along none of the axes is no noise, and is bounded by its cosine with the query, or with the query's offset from the row.
func (x *collection) SafeSlack() string {
	cosine := 0.0
	if x.head.Axes != nil {
		cosine = map[bool]float64{true: 1, false: 0.3}[x.Dot]
	}
	ofCode, _ := x.head.IndexNoise()
	return fmt.Sprintf("%.3g", max(4, cosine/math.Sqrt(ofCode)))
}

// Plain reports whether the theory of plain codes gives the error of an estimate closely, and not only a bound on it.
func (x *collection) Plain() bool {
	return x.head.Axes == nil && !x.Projects() && x.head.Tree.InputDim() >= sketch.ShortestTransform
}

// Projects reports whether the codes are of fewer features than there are inputs.
func (x *collection) Projects() bool { return x.head.Tree.Projects() }

// HasHalves reports whether the sketcher's kernels convert float16.
func (k *sketcher) HasHalves() bool { return k.Index != nil && k.Index.Row.Halves }

// indexInGo is inGo for the kernels of an index, whose template has their functions.
func (k *sketcher) indexInGo(s stage.Stage) string {
	switch s := s.(type) {
	case stage.Scan:
		one := lowerInitial(stage.Scan{Final: s.Final}.Name())
		if s.Probes == 1 {
			return fmt.Sprintf("hits[0] = u.%sEach(dst, levels, numbers, probe)", one)
		}
		return fmt.Sprintf("for i, p := range [...]*%sProbe{probe, second, third, fourth} {\n"+
			"hits[i] = u.%sEach((*[16]float32)(dst[16*i:]), levels, numbers, p)\n}", k.Private, one)
	case stage.Exact:
		return fmt.Sprintf("dst[0] = %s%s(x, row, scale[0])", k.Private, s.Name())
	case stage.Blend:
		return fmt.Sprintf("sum[0] = %sBlend(dst, x, row, factors)", k.Private)
	case stage.Below:
		return "*hits = [4]uint32{}\nfor i, v := range src {\nif v < bound[0] {\nhits[i/16] |= 1 << (i % 16)\n}\n}"
	case stage.Fetch:
		return "// Go has no way to."
	}
	panic(fmt.Sprintf("output: no Go for the comparison %T", s))
}

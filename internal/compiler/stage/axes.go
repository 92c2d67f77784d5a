package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// A Panel is Count axes for vectors of Len inputs, as support.PutAxes lays them out: for each input,
// a signed byte of each axis, and then zeros up to a whole vector. Bytes are converted as they
// are used. That takes no longer than to fetch floats, four times as large, from a farther cache.
type Panel struct{ Len, Count, Lanes int }

// Width returns the bytes for one input.
func (p Panel) Width() int { return roundUp(p.Count, p.Lanes) }

func (p Panel) param() machine.Param { return param.Axes.Read(p.Len * p.Width()).Of(machine.Uint8) }

func (p Panel) entry() string { return fmt.Sprintf("int8(axes[%s + k])", times(p.Width(), "j")) }

func (p Panel) axes() string { return fmt.Sprint(p.Count, " of the axes") }

// OntoAxes is the stage that takes the products of x with the axes of a panel, and scales them.
type OntoAxes struct{ Panel }

// Name implements [Stage].
func (OntoAxes) Name() string { return "OntoAxes" }

func (s OntoAxes) String() string {
	return fmt.Sprintf("finds the coordinates of %s on %s", plural(s.Len, "input"), s.axes())
}

// Formula implements [Stage].
func (s OntoAxes) Formula() string {
	return fmt.Sprintf("dst[k] = scaling[0] × stretch[k] × Σⱼ x[j] × %s, for k < %d and j < %d", s.entry(), s.Count, s.Len)
}

// Params implements [Stage].
func (s OntoAxes) Params() []machine.Param {
	return []machine.Param{param.Dst.Write(s.Count), param.X.Read(s.Len), s.param(), param.Stretch.Read(s.Width()), param.Scaling.Read(1)}
}

func (s OntoAxes) emit(e emitter) {
	// In a narrow panel the inputs take turns among several sums, which hides the latency of a multiply-add.
	vectors := s.Width() / e.Lanes
	ways := min(max(1, 4/vectors), s.Len)
	sums := make([][]machine.Vector, vectors)
	for v := range sums {
		for way := range ways {
			sums[v] = append(sums[v], named(e, e.Zero(), "sum", v*ways+way))
		}
	}
	e.sweep("step", s.Len, ways, strides{param.X: ways, param.Axes: ways * s.Width()}, func(n int) {
		for way := range n {
			x := named(e, e.Broadcast(e.at(param.X, way)), "input")
			for v, sum := range sums {
				e.MulAddTo(sum[way], x, named(e, e.LoadSignedBytes(e.at(param.Axes, way*s.Width()+v*e.Lanes)), "entry"))
			}
		}
	})
	factor := named(e, e.Broadcast(e.at(param.Scaling, 0)), "factor")
	for v, sum := range sums {
		at := v * e.Lanes
		e.storeFirst(s.Count-at, e.Mul(e.Mul(e.sumOf(sum), e.at(param.Stretch, at)), factor), param.Dst, at)
	}
}

// FromAxes is the stage that adds to a vector the axes of a panel, each times its scaled coordinate.
type FromAxes struct{ Panel }

// Name implements [Stage].
func (FromAxes) Name() string { return "FromAxes" }

func (s FromAxes) String() string {
	return fmt.Sprintf("adds the multiples of %s to %s", s.axes(), plural(s.Len, "input"))
}

// Formula implements [Stage].
func (s FromAxes) Formula() string {
	return fmt.Sprintf("data[j] += Σₖ x[k] × stretch[k] × %s, for j < %d and k < %d", s.entry(), s.Len, s.Count)
}

// Params implements [Stage].
func (s FromAxes) Params() []machine.Param {
	return []machine.Param{param.Data.Update(s.Len), param.X.Read(s.Count), s.param(), param.Stretch.Read(s.Width())}
}

func (s FromAxes) emit(e emitter) {
	var coordinates []machine.Vector
	for at := 0; at < s.Count; at += e.Lanes {
		x := e.Load(min(s.Count-at, e.Lanes), e.at(param.X, at))
		coordinates = append(coordinates, named(e, e.Mul(x, e.at(param.Stretch, at)), "coordinate", at/e.Lanes))
	}
	e.loop("input", s.Len, strides{param.Data: 1, param.Axes: s.Width()}, func() {
		sum := named(e, e.Zero(), "sum")
		for v, coordinate := range coordinates {
			e.MulAddTo(sum, coordinate, named(e, e.LoadSignedBytes(e.at(param.Axes, v*e.Lanes)), "entry"))
		}
		e.storeFirst(1, e.Add(e.sumOfLanes(sum), e.Load(1, e.at(param.Data, 0))), param.Data, 0)
	})
}

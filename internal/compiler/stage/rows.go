package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// A Row is a vector that an index keeps. Halves are float16, padded with a zero to an even count.
type Row struct {
	Len    int
	Halves bool
}

// Declare returns a parameter that is such a row.
func (r Row) Declare(h param.Handle) machine.Param {
	if r.Halves {
		return h.Read(roundUp(r.Len, 2)).Of(machine.Uint16)
	}
	return h.Read(r.Len).Of(machine.Float32)
}

// Bytes returns its size.
func (r Row) Bytes() int {
	p := r.Declare(param.Row)
	return p.Len * p.Type.Size()
}

func (r Row) String() string {
	return fmt.Sprintf("a row of %d float%s", r.Len, when(r.Halves, "16")+when(!r.Halves, "32"))
}

// sum stores the total that term makes of each vector of x and of the row. term gets the count of lanes that matter.
func (r Row) sum(e emitter, total param.Handle, by []param.Handle, term func(sum, x, row machine.Vector, at, n int)) {
	sums := make([]machine.Vector, min(e.Registers/4, ceilDiv(r.Len, e.Lanes))) // Several hide the latency of a multiply-add.
	for i := range sums {
		sums[i] = named(e, e.Zero(), "sum", i)
	}
	block := len(sums) * e.Lanes
	e.sweep("block", r.Len, block, each(block, by...), func(rest int) {
		for at := 0; at < rest; at += e.Lanes {
			n := min(rest-at, e.Lanes)
			var row machine.Vector
			if r.Halves {
				row = e.LoadHalves(roundUp(n, 2), e.at(param.Row, at))
			} else {
				row = e.Load(n, e.at(param.Row, at))
			}
			term(sums[at/e.Lanes], named(e, e.Load(n, e.at(param.X, at)), "input"), named(e, row, "entries"), at, n)
		}
	})
	e.storeFirst(1, e.sumOfLanes(e.sumOf(sums)), total, 0)
}

// Exact is the stage that takes the squared distance of a vector from a row, or their product, while it fetches another row.
type Exact struct {
	Row
	Product bool
}

// Name implements [Stage].
func (x Exact) Name() string {
	return "Exact" + when(x.Product, "Product") + when(!x.Product, "Distance")
}

func (x Exact) String() string {
	return fmt.Sprint("takes the ", when(x.Product, "product of x and ")+when(!x.Product, "squared distance of x from "), x.Row)
}

// Formula implements [Stage].
func (x Exact) Formula() string {
	if x.Product {
		return fmt.Sprintf("dst[0] = Σⱼ x[j] × scale[0] × row[j], for j < %d", x.Len)
	}
	return fmt.Sprintf("dst[0] = Σⱼ (x[j] − scale[0] × row[j])², for j < %d", x.Len)
}

// Params implements [Stage].
func (x Exact) Params() []machine.Param {
	return []machine.Param{param.Dst.Write(1), param.X.Read(x.Len), x.Declare(param.Row), param.Scale.Read(1), x.Declare(param.Ahead)}
}

func (x Exact) emit(e emitter) {
	scale := named(e, e.Broadcast(e.at(param.Scale, 0)), "scale")
	perLine := e.Line / x.Declare(param.Row).Type.Size()
	x.sum(e, param.Dst, []param.Handle{param.X, param.Row, param.Ahead}, func(sum, input, row machine.Vector, at, _ int) {
		if at%perLine == 0 {
			e.Prefetch(e.at(param.Ahead, at))
		}
		if x.Product {
			e.MulAddTo(sum, input, e.Mul(row, scale))
			return
		}
		e.MulSubTo(input, row, scale)
		e.MulAddTo(sum, input, input)
	})
	e.Prefetch(e.at(param.Ahead, x.Len-1)) // The row need not start at a line.
}

// Blend is the stage that adds a multiple of a row to a multiple of a vector, and measures the result. dst may be x.
type Blend struct{ Row }

// Name implements [Stage].
func (Blend) Name() string { return "Blend" }

func (b Blend) String() string { return fmt.Sprint("adds multiples of x and of ", b.Row) }

// Formula implements [Stage].
func (b Blend) Formula() string {
	return lines(fmt.Sprintf("dst[j] = factors[0] × x[j] + factors[1] × row[j], for j < %d", b.Len), "sum[0] = dst·dst")
}

// Params implements [Stage].
func (b Blend) Params() []machine.Param {
	return []machine.Param{param.Dst.Write(b.Len), param.Sum.Write(1), param.X.Read(b.Len), b.Declare(param.Row), param.Factors.Read(2)}
}

func (b Blend) emit(e emitter) {
	ofX, ofRow := named(e, e.Broadcast(e.at(param.Factors, 0)), "factors"), named(e, e.Broadcast(e.at(param.Factors, 1)), "factors")
	b.sum(e, param.Sum, []param.Handle{param.Dst, param.X, param.Row}, func(sum, input, row machine.Vector, at, n int) {
		blend := e.MulAddTo(e.Mul(input, ofX), row, ofRow)
		e.storeFirst(n, blend, param.Dst, at)
		e.MulAddTo(sum, blend, blend)
	})
}

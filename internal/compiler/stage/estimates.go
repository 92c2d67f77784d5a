package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// A DistanceForm is how a distance follows from the numbers x of a code and y of a query, and from
// apart, which is 1 − cos of the angle between their vectors less the center.
type DistanceForm int

// The forms.
const (
	SquaredDistance DistanceForm = iota
	NegativeProduct
	ShiftedProduct
	Apart
	TiltedCosine
)

// The numbers of a code, by their positions.
const (
	gain = iota
	length
	shift
	along
	across = shift
)

// Numbers returns how many the form takes.
func (f DistanceForm) Numbers() int { return [...]int{2, 2, 3, 2, 4}[f] }

// Go returns the form as an expression in that language, with the operations of [Estimates] in their order.
// The conversions keep the compiler from fusing them, so that one code and a block of codes round alike.
func (f DistanceForm) Go() string {
	return [...]string{
		"float32((x.length-y.length)*(x.length-y.length)) + float32(x.length*((y.length+y.length)*apart))",
		"x.length * (y.length * (apart - 1))",
		"float32(x.length*(y.length*(apart-1))) - (x.shift + y.shift)",
		"apart",
		"1 - float32(x.along*y.along) + float32(x.across*(y.across*(apart-1)))",
	}[f]
}

// of returns the distance, given the product of the levels.
func (f DistanceForm) of(e emitter, x, y []machine.Vector, levels, one machine.Vector) machine.Vector {
	apart := e.Sub(one, e.Mul(e.Mul(x[gain], y[gain]), levels))
	product := func(k int) machine.Vector { return e.Mul(x[k], e.Mul(y[k], e.Sub(apart, one))) }
	switch f {
	case SquaredDistance:
		gap := e.Sub(x[length], y[length])
		return e.Add(e.Mul(gap, gap), e.Mul(x[length], e.Mul(e.Add(y[length], y[length]), apart)))
	case NegativeProduct:
		return product(length)
	case ShiftedProduct:
		return e.Sub(product(length), e.Add(x[shift], y[shift]))
	case Apart:
		return apart
	case TiltedCosine:
		return e.Add(e.Sub(one, e.Mul(x[along], y[along])), product(across))
	}
	refuse("has no distance of form %d", f)
	return 0
}

// Estimates is the stage that turns the results of [Dots] into distances, for a target of float32. It also tells
// whether any is below a bound. Count is a multiple of the lanes.
type Estimates struct {
	Fields
	Count int
	Form  DistanceForm
}

// Name implements [Stage].
func (Estimates) Name() string { return "Estimates" }

func (s Estimates) String() string {
	return fmt.Sprintf("turns the products of a query with %d codes into distances", s.Count)
}

// Formula implements [Stage].
func (s Estimates) Formula() string {
	return lines(
		fmt.Sprintf("apart = 1 − x.gain × y.gain × (int32(sums[i]) − excess), for i < %d", s.Count),
		"dst[i] = "+s.Form.Go(),
		fmt.Sprintf("where x is the numbers at codes[%s:], and excess and y are at query[%d:].", plus(times(s.Size, "i"), s.Len()), s.ExcessAt()),
		"bound[0] = Σᵢ ±1, with + where dst[i] is below what bound[0] was")
}

// Params implements [Stage].
func (s Estimates) Params() []machine.Param {
	return []machine.Param{
		param.Dst.Write(s.Count).Of(machine.Float32), param.Bound.Update(1).Of(machine.Float32), param.Sums.Read(s.Count).Of(machine.Uint32),
		param.Codes.Read(s.Count * s.Size).Of(machine.Uint8), param.Query.Read(s.QuerySize()).Of(machine.Uint8),
	}
}

func (s Estimates) emit(e emitter) {
	y := make([]machine.Vector, s.Form.Numbers())
	for k := range y {
		y[k] = named(e, e.Broadcast(e.at(param.Query, s.NumbersAt()+4*k)), "query numbers")
	}
	excess, bound := named(e, e.Broadcast(e.at(param.Query, s.ExcessAt())), "excess"), named(e, e.Broadcast(e.at(param.Bound, 0)), "bound")
	one, below := e.Keep(e.splat("one", 1)), named(e, e.Zero(), "below")
	e.loop("vector", s.Count/e.Lanes, strides{param.Dst: e.Lanes, param.Sums: e.Lanes, param.Codes: e.Lanes * s.Size}, func() {
		x := make([]machine.Vector, len(y))
		for k := 0; k < len(x); k += 2 {
			first := min(k, len(x)-2)
			x[first], x[first+1] = e.GatherPairs(func(lane int) machine.Place { return e.at(param.Codes, lane*s.Size+s.Len()+4*first) })
		}
		product := e.Sub(e.LoadAsFloats(e.at(param.Sums, 0)), excess)
		distance := s.Form.of(e, x, y, product, one)
		e.store(distance, param.Dst, 0)
		e.AddTo(below, e.Sign(e.Sub(bound, distance), 1))
	})
	e.storeFirst(1, e.sumOfLanes(below), param.Bound, 0)
}

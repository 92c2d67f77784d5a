package stage_test

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/interpret"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// An example is a stage of some size, with a plain formula for what it does.
type example struct {
	stage stage.Stage
	// below bounds the random numbers in parameters of integers. Those that it lacks take any bits.
	below map[string]int
	// even makes those numbers even.
	even bool
	// prepare, if it is set, changes the random arguments to ones that the stage may be given.
	prepare func(in memory)
	// formula sets the results in out, which starts as a copy of in. NaN stands for anything.
	formula func(in, out memory)
	// lanesAddUp names a parameter in which only the sum of each vector's lanes is defined.
	lanesAddUp string
	// roundings is how many the results may be off by, if not 256.
	roundings float64
}

// A family returns the examples of one kind of stage that suit a target.
type family func(t machine.Target) []example

// memory has the contents of each parameter, by name.
type memory struct {
	floats   map[string][]float64
	integers map[string][]uint64
}

func (m memory) clone() memory {
	c := memory{map[string][]float64{}, map[string][]uint64{}}
	for name, all := range m.floats {
		c.floats[name] = slices.Clone(all)
	}
	for name, all := range m.integers {
		c.integers[name] = slices.Clone(all)
	}
	return c
}

// number returns the number whose imaginary part is gap after element i. A gap of 0 makes it real.
func (m memory) number(name string, i, gap int) complex128 {
	if gap == 0 {
		return complex(m.floats[name][i], 0)
	}
	return complex(m.floats[name][i], m.floats[name][i+gap])
}

func (m memory) setNumber(name string, i, gap int, z complex128) {
	m.floats[name][i+gap] = imag(z)
	m.floats[name][i] = real(z)
}

// input returns random arguments. The floats are exact in either precision.
func (x example) input(t machine.Target) memory {
	random, in := rand.New(rand.NewPCG(1, uint64(t.Lanes))), memory{}.clone()
	for _, p := range stage.Params(t, x.stage) {
		for range p.Len {
			if p.Type == t.Float {
				in.floats[p.Name] = append(in.floats[p.Name], float64(float32(4*random.Float64()-2)))
				continue
			}
			n := random.Uint64() >> (64 - 8*p.Type.Size())
			if x.below[p.Name] > 0 {
				n %= uint64(x.below[p.Name])
			}
			if x.even {
				n &^= 1
			}
			in.integers[p.Name] = append(in.integers[p.Name], n)
		}
	}
	if x.prepare != nil {
		x.prepare(in)
	}
	return in
}

// check runs the example on the interpreter, as wrap presents that to the stage, and compares
// every element of every parameter. So it also finds a store to a gap between results.
func (x example) check(t machine.Target, wrap func(machine.Machine) machine.Machine) error {
	params, in := stage.Params(t, x.stage), x.input(t)
	m := interpret.New(t, params)
	if err := stage.Emit(wrap(m), t, x.stage); err != nil {
		return err
	}
	args, results := make([]any, len(params)), make([]func(want memory) error, len(params))
	for i, p := range params {
		args[i], results[i] = argument(p, in, pick(p.Name == x.lanesAddUp, t.Lanes, 1), cmp.Or(x.roundings, 256))
	}
	if err := m.Run(args...); err != nil {
		return err
	}
	want := in.clone()
	x.formula(in, want)
	for i, p := range params {
		if err := results[i](want); err != nil && p.Access != machine.Scratch {
			return err
		}
	}
	return nil
}

// argument returns a parameter's memory in its own type, and a function that compares it with what is
// wanted. That compares the sums of each run of floats.
func argument(p machine.Param, in memory, run int, roundings float64) (arg any, compare func(want memory) error) {
	switch p.Type {
	case machine.Float32:
		return floats[float32](p.Name, in, run, roundings*0x1p-24)
	case machine.Float64:
		return floats[float64](p.Name, in, run, roundings*0x1p-53)
	case machine.Uint8:
		return integers[uint8](p.Name, in)
	case machine.Uint16:
		return integers[uint16](p.Name, in)
	case machine.Uint32:
		return integers[uint32](p.Name, in)
	case machine.Uint64:
		return integers[uint64](p.Name, in)
	}
	panic("a parameter has no type")
}

func floats[F float32 | float64](name string, in memory, run int, slack float64) (any, func(memory) error) {
	got := convert[F](in.floats[name])
	return got, func(want memory) error {
		size := 2.0 // of the inputs
		for _, w := range want.floats[name] {
			if math.Abs(w) > size {
				size = math.Abs(w)
			}
		}
		for i := 0; i < len(got); i += run {
			var g, w float64
			for k := i; k < i+run; k++ {
				g, w = g+float64(got[k]), w+want.floats[name][k]
			}
			near := math.Abs(g-w) <= slack*size
			if !near && !math.IsNaN(w) {
				return fmt.Errorf("%s[%d] is %g, want %g", name, i, g, w)
			}
		}
		return nil
	}
}

func integers[I uint8 | uint16 | uint32 | uint64](name string, in memory) (any, func(memory) error) {
	got := convert[I](in.integers[name])
	return got, func(want memory) error {
		if !slices.Equal(convert[uint64](got), want.integers[name]) {
			return fmt.Errorf("%s is %d, want %d", name, got, want.integers[name])
		}
		return nil
	}
}

func convert[To, From float32 | float64 | uint8 | uint16 | uint32 | uint64](from []From) []To {
	to := make([]To, len(from))
	for i, x := range from {
		to[i] = To(x)
	}
	return to
}

// raggedSizes returns lengths of less than a vector, of whole vectors, and of loops with a rest.
func raggedSizes(t machine.Target) []int {
	return slices.Compact([]int{1, t.Lanes, t.Lanes + 1, 4 * t.Lanes, 10*t.Lanes - 1})
}

var both = []bool{false, true}

// pick returns a if the condition holds, and otherwise b.
func pick[T any](condition bool, a, b T) T {
	if condition {
		return a
	}
	return b
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// setProduct sets number j of dst, whose parts are gap apart, or side by side if that is 0.
func (m memory) setProduct(j, gap int, complex bool, z complex128) {
	if complex && gap == 0 {
		m.setNumber("dst", 2*j, 1, z)
	} else {
		m.setNumber("dst", j, gap, z)
	}
}

// parity returns −1 to the power of the count of set bits.
func parity(n int) float64 { return float64(1 - bits.OnesCount(uint(n))%2*2) }

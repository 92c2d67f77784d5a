package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Butterflies is the stage that joins Radix finished Hadamard transforms, Stride floats
// apart, into one. It covers Width floats of each. Only the first Live are read.
type Butterflies struct{ Radix, Live, Stride, Width int }

// Name implements [Stage].
func (Butterflies) Name() string { return "HadamardPass" }

func (s Butterflies) String() string {
	return fmt.Sprintf("runs a radix-%d Hadamard pass over %d columns at stride %d", s.Radix, s.Width, s.Stride)
}

// Formula implements [Stage].
func (s Butterflies) Formula() string {
	return fmt.Sprintf("data[%s + q] = Σⱼ (−1)^popcount(j&k) × data[%s + q], for k < %d, j < %d, q < %d",
		times(s.Stride, "k"), times(s.Stride, "j"), s.Radix, s.Live, s.Width)
}

// Params implements [Stage].
func (s Butterflies) Params() []machine.Param {
	return []machine.Param{param.Data.Update((s.Radix-1)*s.Stride + s.Width)}
}

func (s Butterflies) emit(e emitter) { s.apply(e, param.Data) }

// apply emits the butterflies on the given parameter.
func (s Butterflies) apply(e emitter, data param.Handle) {
	e.loop("vector", s.Width/e.Lanes, strides{data: e.Lanes}, func() {
		r := make([]machine.Vector, s.Live)
		for i := range r {
			r[i] = e.load(data, i*s.Stride)
		}
		for i, v := range e.acrossVectors(r, s.Radix) {
			e.store(v, data, i*s.Stride)
		}
	})
}

// acrossVectors returns the Hadamard transform of values followed by zeros, up
// to a length of radix. A butterfly with a zero costs nothing: both results are the other value.
func (e emitter) acrossVectors(values []machine.Vector, radix int) []machine.Vector {
	r := make([]machine.Vector, radix)
	for i, v := range values {
		r[i] = named(e, v, "x", i)
	}
	for h := 1; h < radix; h *= 2 {
		for i := range r {
			switch {
			case i&h != 0:
			case r[i+h] == 0:
				r[i+h] = r[i]
			default:
				sum, difference := e.Butterfly(r[i], r[i+h])
				r[i], r[i+h] = named(e, sum, "x", i), named(e, difference, "x", i+h)
			}
		}
	}
	return r
}

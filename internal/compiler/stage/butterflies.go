package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Butterflies is the stage that joins Radix finished Hadamard transforms, Stride floats
// apart, into one. It covers Width floats of each. Only the first Live are read.
type Butterflies struct {
	Radix, Live, Stride, Width int
	Separate                   bool // it reads src and writes dst, which may be the same
}

// ends returns the parameters that the stage writes and reads.
func (s Butterflies) ends() (dst, src param.Handle) {
	if s.Separate {
		return param.Dst, param.Src
	}
	return param.Data, param.Data
}

// Name implements [Stage].
func (Butterflies) Name() string { return "HadamardPass" }

func (s Butterflies) String() string {
	return fmt.Sprintf("runs a radix-%d Hadamard pass over %d columns at stride %d", s.Radix, s.Width, s.Stride)
}

// Formula implements [Stage].
func (s Butterflies) Formula() string {
	dst, src := s.ends()
	return fmt.Sprintf("%s[%s + q] = Σⱼ (−1)^popcount(j&k) × %s[%s + q], for k < %d, j < %d, q < %d",
		dst, times(s.Stride, "k"), src, times(s.Stride, "j"), s.Radix, s.Live, s.Width)
}

// Params implements [Stage].
func (s Butterflies) Params() []machine.Param {
	n := (s.Radix-1)*s.Stride + s.Width
	if s.Separate {
		return []machine.Param{param.Dst.Write(n), param.Src.Read(n)}
	}
	return []machine.Param{param.Data.Update(n)}
}

func (s Butterflies) emit(e emitter) {
	dst, src := s.ends()
	s.apply(e, dst, src)
}

// apply emits the butterflies on the given parameters.
func (s Butterflies) apply(e emitter, dst, src param.Handle) {
	e.loop("vector", s.Width/e.Lanes, each(e.Lanes, dst, src), func() {
		for i, v := range s.column(e, src, 0) {
			e.store(v, dst, i*s.Stride)
		}
	})
}

// column loads the live vectors from src[at:] on, and returns their transform.
func (s Butterflies) column(e emitter, src param.Handle, at int) []machine.Vector {
	r := make([]machine.Vector, s.Live)
	for i := range r {
		r[i] = e.load(src, at+i*s.Stride)
	}
	return e.acrossVectors(r, s.Radix)
}

// acrossVectors returns the Hadamard transform of values followed by zeros, up
// to a length of radix. A butterfly with a zero costs nothing: both results are the other value.
func (e emitter) acrossVectors(values []machine.Vector, radix int) []machine.Vector {
	return e.butterflies(values, levelsOf(radix))
}

// levelsOf returns how far apart the two sides of a butterfly are, level by level.
func levelsOf(radix int) (levels []int) {
	for h := 1; h < radix; h *= 2 {
		levels = append(levels, h)
	}
	return levels
}

// butterflies is acrossVectors with the levels in a given order, which changes only the rounding.
func (e emitter) butterflies(values []machine.Vector, levels []int) []machine.Vector {
	r := make([]machine.Vector, 1<<len(levels))
	for i, v := range values {
		r[i] = named(e, v, "x", i)
	}
	for _, h := range levels {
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

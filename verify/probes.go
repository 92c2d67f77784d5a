package verify

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// A window is the inputs that the checks set. The rest stay zero.
type window struct {
	index   []int32 // nil for all
	lengths []int   // of each vector's share
	width   int     // their sum
}

// windowOf takes every input or, if a row cannot be dense, a sample of each vector.
func windowOf(s spec.Spec) window {
	if !s.SparseOnly() {
		return window{nil, s.Input, s.InputDim()}
	}
	var w window
	start := 0
	for _, n := range s.Input {
		columns := reference.Spread(n, 100)
		for _, column := range columns {
			w.index = append(w.index, int32(start+column))
		}
		w.lengths, start = append(w.lengths, len(columns)), start+n
	}
	w.width = len(w.index)
	return w
}

// probes makes the inputs of the checks, the same ones on every run.
type probes struct {
	spec.Spec
	window
	tree    sketch.Sketch
	random  *rand.Rand
	typical float64 // length
}

func (c checker) probes() probes {
	return probes{c.Spec, c.window, c.tree, rand.New(rand.NewPCG(1, 2)), reference.TypicalNorm(c.tree)}
}

// each returns a copy of x, after edit has seen each of its vectors.
func (p probes) each(x []float64, edit func(vector []float64)) []float64 {
	x = slices.Clone(x)
	rest := x
	for _, n := range p.lengths {
		edit(rest[:n])
		rest = rest[n:]
	}
	return x
}

func (p probes) zero() []float64 { return make([]float64, p.width) }

// direction returns random unit vectors.
func (p probes) direction() []float64 {
	return p.each(p.zero(), func(x []float64) {
		for i := range x {
			x[i] = p.random.NormFloat64()
		}
		floats.Scale(1/reference.Norm(x), x)
	})
}

// dense returns random vectors of typical length.
func (p probes) dense() []float64 { return p.scaled(p.direction(), 1) }

// mask returns ones in at most count places of each vector, the last among them.
func (p probes) mask(count int) []float64 {
	return p.each(p.zero(), func(x []float64) {
		if count >= len(x) {
			floats.AddConst(1, x)
			return
		}
		x[len(x)-1] = 1
		for range count - 1 {
			x[p.random.IntN(len(x))] = 1
		}
	})
}

// within returns random vectors that are zero outside a mask, at a multiple of the typical length.
func (p probes) within(mask []float64, multiple float64) []float64 {
	return p.scaled(floats.MulTo(p.zero(), mask, p.direction()), multiple)
}

// scaled returns each vector at a multiple of the typical length, and rounded. If there
// are landmarks, x is only the direction from one of them.
func (p probes) scaled(x []float64, multiple float64) []float64 {
	if h, folded := p.tree.Head().(sketch.Folded); folded {
		return p.nearLandmark(h, x, multiple)
	}
	return p.rounded(p.each(x, func(x []float64) {
		length := reference.Norm(x)
		for i, v := range x {
			x[i] = v / length * multiple * p.typical
		}
	}))
}

// rounded rounds x to the spec's precision, so that the sketcher and the reference see the same numbers.
func (p probes) rounded(x []float64) []float64 {
	if p.Precision == spec.Float32 {
		for i, v := range x {
			x[i] = float64(float32(v))
		}
	}
	return x
}

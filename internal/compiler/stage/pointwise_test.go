package stage_test

import (
	"cmp"
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

func sums(t machine.Target) (all []example) {
	for _, n := range raggedSizes(t) {
		for _, s := range []stage.Sum{{Terms: 0}, {Terms: 1}, {Terms: 2}, {Terms: 2, Minus: true}} {
			s.Len, s.Lanes = n, t.Lanes
			all = append(all, example{stage: s, formula: func(in, out memory) {
				clear(out.floats["dst"])
				for term, name := range []string{"a", "b"}[:s.Terms] {
					for j := range n {
						out.floats["dst"][j] += pick(s.Minus && term == 1, -1.0, 1) * in.floats[name][j]
					}
				}
			}})
		}
	}
	return all
}

// eachSize returns an example for each ragged size.
func eachSize(t machine.Target, build func(n int) stage.Stage, formula func(n int, in, out memory)) (all []example) {
	for _, n := range raggedSizes(t) {
		all = append(all, example{stage: build(n), formula: func(in, out memory) { formula(n, in, out) }})
	}
	return all
}

func zips(t machine.Target) []example {
	return eachSize(t, func(n int) stage.Stage { return stage.Zip{Len: n, Lanes: t.Lanes} }, func(n int, in, out memory) {
		for j := range n {
			out.floats["dst"][j] = in.floats[pick(j%2 == 0, "re", "im")][j/2]
		}
	})
}

func multiplies(t machine.Target) (all []example) {
	for _, n := range raggedSizes(t) {
		for _, s := range []stage.Multiply{{Len: n}, {Len: n, DstGap: n + 1, AGap: n + 2, BGap: n}} {
			all = append(all, example{stage: s, formula: func(in, out memory) {
				for j := range n {
					out.setNumber("dst", j, s.DstGap, in.number("a", j, s.AGap)*in.number("b", j, s.BGap))
				}
			}})
		}
	}
	return all
}

func outers(t machine.Target) []example {
	build := func(n int) stage.Stage { return stage.Outer{Rows: 3, Len: n, Gap: n + 1, Lanes: t.Lanes} }
	return eachSize(t, build, func(n int, in, out memory) {
		for j, a := range in.floats["a"] {
			for k, b := range in.floats["b"][:n] {
				out.floats["dst"][j*(n+1)+k] = a * b
			}
		}
	})
}

func sumsOfSquares(t machine.Target) []example {
	return eachSize(t, func(n int) stage.Stage { return stage.SumSquares{Len: n} }, func(_ int, in, out memory) {
		out.floats["sum"][0] = 0
		for _, x := range in.floats["x"] {
			out.floats["sum"][0] += x * x
		}
	})
}

func scales(t machine.Target) []example {
	return eachSize(t, func(n int) stage.Stage { return stage.Scale{Len: n} }, func(_ int, in, out memory) {
		for j, x := range in.floats["x"] {
			out.floats["dst"][j] = x * in.floats["factors"][0] * in.floats["factors"][1]
		}
	})
}

var kinds = []stage.Kind{stage.Cos, stage.SinCos, stage.Exp, stage.Sign}

// setFunction sets dst[j] to f(t).
func setFunction(f stage.Function, dst []float64, j int, t float64) {
	sin, cos := math.Sincos(2 * math.Pi * t)
	values := map[stage.Kind]float64{
		stage.Cos: cos, stage.SinCos: cos, stage.Exp: math.Exp2(t), stage.Sign: pick(t > 0, 1.0, -1),
	}
	dst[j] = f.Scale * values[f.Kind]
	if f.Kind == stage.SinCos {
		dst[j+f.Gap] = f.Scale * sin
	}
}

func functions(t machine.Target) (all []example) {
	for i, n := range raggedSizes(t) {
		for _, kind := range kinds {
			f := stage.Function{Kind: kind, Len: n, Scale: 1.5, Stretch: i&1 != 0, Shift: i&2 != 0, Lanes: t.Lanes}
			f.Gap = pick(kind == stage.SinCos, n+1, 0)
			all = append(all, example{stage: f, formula: func(in, out memory) {
				for j, x := range in.floats["src"][:n] {
					if f.Stretch {
						x *= in.floats["stretch"][j]
					}
					if f.Shift {
						x += in.floats["shift"][j]
					}
					setFunction(f, out.floats["dst"], j, x)
				}
			}})
		}
	}
	return append(all, innerFunctions(t)...)
}

// inner returns what a function makes of x before its stretch and shift.
func inner(f stage.Function, x float64) float64 {
	values := map[stage.Inner]float64{0: x, stage.Root: math.Sqrt(max(x, 0)), stage.Log: math.Log1p(max(x, 0)) / math.Ln2}
	return cmp.Or(f.Rate, 1) * values[f.Inner]
}

func innerFunctions(t machine.Target) (all []example) {
	for i, n := range raggedSizes(t) {
		for _, kind := range []stage.Inner{0, stage.Root, stage.Log} {
			f := stage.Function{Kind: stage.Exp, Inner: kind, Len: n, Scale: 1, Stretch: true, Lanes: t.Lanes}
			f.Rate = pick(i%2 == 0, -0.75, 0)
			all = append(all, example{stage: f, formula: func(in, out memory) {
				for j, x := range in.floats["src"][:n] {
					setFunction(f, out.floats["dst"], j, inner(f, x)*in.floats["stretch"][j])
				}
			}})
		}
	}
	return all
}

func packs(machine.Target) (all []example) {
	for _, words := range []int{1, 3} {
		all = append(all, example{stage: stage.Pack{Words: words}, formula: func(in, out memory) {
			clear(out.integers["dst"])
			for j, x := range in.floats["src"] {
				out.integers["dst"][j/64] |= pick[uint64](x > 0, 1, 0) << (j % 64)
			}
		}})
	}
	return all
}

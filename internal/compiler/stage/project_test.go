package stage_test

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/compiler/support"
)

func projections(t machine.Target) (all []example) {
	const panels = 2
	width, gap := 2*panels*t.Lanes, 24*t.Lanes
	varieties := []stage.Sums{
		nil,
		stage.FloatSums{Len: 1, RowGap: 2, PanelGap: gap},
		stage.FloatSums{Len: 7, One: true, RowGap: 9, PanelGap: gap, Ahead: 2},
		stage.FloatSums{Len: 4, RowGap: 1, Step: 3, PanelGap: gap},
		stage.SparseSums{Len: 3, PanelGap: gap},
	}
	if t.Choices > 0 {
		n := bits.Len(uint(t.Choices)) - 1
		perStep := pick(t.Halves, 20, 8*t.Float.Size()/n*n)
		varieties = append(varieties,
			stage.BitSums{Len: 2*perStep + n + 1, Bits: n, PerStep: perStep, PanelGap: gap, Word: t.Unsigned(), Halves: t.Halves},
			stage.SparseSums{Len: 3, PanelGap: gap, Bits: true, Scale: 0.75, Word: t.Unsigned(), Halves: t.Halves})
	}
	if t.Lanes == 1 {
		varieties = append(varieties,
			stage.ByteSums{Len: 3, PanelGap: gap}, stage.ByteSums{Len: 25, PanelGap: gap},
			stage.SparseByteSums{Len: 3, Inputs: gap, Scale: 0.75})
	}
	for k, sums := range varieties {
		for i, p := range []stage.Project{
			{},
			{Complex: true},
			{Output: stage.Output{Count: width - t.Lanes}},
			{Output: stage.Output{Count: width - 1}},
			{Complex: true, Output: stage.Output{Count: t.Lanes + 1}},
			{Complex: true, Output: stage.Output{Count: t.Lanes + 1, PartGap: width}},
			{Output: stage.Output{Count: width - 1, PartGap: width, Then: stage.Function{Kind: stage.SinCos, Gap: width}}},
		} {
			_, dense := sums.(stage.FloatSums)
			_, isBits := sums.(stage.BitSums)
			p.Tile, p.Sums = stage.Tile{Rows: pick(dense, 3, 1), Panels: panels, Lanes: t.Lanes}, sums
			p.Resume, p.Earlier = sums == nil || (i+k)%2 == 0, (i+k)%3 == 0
			p.Output.RowGap = pick(p.Output.Count > 0, 2*width+1, 0)
			if then := &p.Output.Then; then.Kind != 0 {
				if isBits {
					continue // The rounding of so long a sum would show in its cosine.
				}
				then.Len, then.Scale, then.Lanes = p.Output.Count, 1/math.Sqrt(float64(width)), t.Lanes
				p.Earlier = false
			}
			all = append(all, example{
				stage: p, below: map[string]int{"index": gap - 2*t.Lanes, "bit": 8 * t.Float.Size()},
				formula: func(in, out memory) { project(p, in, out) },
				prepare: func(in memory) {
					if isBits && t.Halves {
						support.SpreadBits(in.integers["matrix"])
					}
				},
			})
		}
	}
	return all
}

func project(p stage.Project, in, out memory) {
	o, tileGap := p.Output, pick(p.Complex, p.Lanes, 0)
	for r := range p.Rows {
		for j := range cmp.Or(o.Count, p.Width()/pick(p.Complex, 2, 1)) {
			column := pick(p.Complex, j/p.Lanes*2*p.Lanes+j%p.Lanes, j)
			z := complex(columnSum(p, in, r, column), 0)
			if p.Complex {
				z += complex(0, columnSum(p, in, r, column+tileGap))
			}
			if p.Resume {
				z += in.number("partial", r*p.Width()+column, tileGap)
			}
			if p.Earlier {
				z *= in.number("earlier", r*p.Width()+column, tileGap)
			}
			switch {
			case o.Count == 0:
				out.setNumber("dst", r*p.Width()+column, tileGap, z)
			case o.Then.Kind != 0:
				setFunction(o.Then, out.floats["dst"], r*o.RowGap+j, real(z))
			case p.Complex && o.PartGap == 0:
				out.setNumber("dst", r*o.RowGap+2*j, 1, z)
			default:
				out.setNumber("dst", r*o.RowGap+j, o.PartGap, z)
			}
		}
	}
}

// columnSum multiplies a row by a column of the matrix.
func columnSum(p stage.Project, in memory, row, column int) (sum float64) {
	step := 2 * p.Lanes
	start := func(panelGap int) int { return column/step*panelGap + column%step }
	switch s := p.Sums.(type) {
	case nil:
	case stage.FloatSums:
		weights := in.floats["matrix"][start(s.PanelGap):]
		for k := range s.Len {
			sum += in.floats["x"][row*s.RowGap+k*max(1, s.Step)] * weights[k*step]
		}
		if s.One {
			sum += weights[s.Len*step]
		}
	case stage.BitSums:
		for k := 0; k < s.Len; k += s.Bits {
			signs := in.integers["matrix"][start(s.PanelGap)+k/s.PerStep*step] >> pick(s.Halves, k%s.PerStep*3/2+1, k%s.PerStep) % (1 << s.Bits)
			sum += in.floats["signedSums"][k/s.Bits<<s.Bits+int(signs)]
		}
	case stage.SparseSums:
		for k, x := range in.floats["x"] {
			i := start(s.PanelGap) + int(in.integers["index"][k])
			if s.Bits {
				sum += x * s.Scale * parity(int(in.integers["matrix"][i]>>in.integers["bit"][k]>>pick(s.Halves, 1, 0)&1))
			} else {
				sum += x * in.floats["matrix"][i]
			}
		}
	case stage.ByteSums:
		for k := range ceilDiv(s.Len, 8) {
			sum += in.floats["signedSums"][256*k+int(in.integers["matrix"][start(s.PanelGap)+k*step])]
		}
	case stage.SparseByteSums:
		for k, x := range in.floats["x"] {
			sum += x * s.Scale * in.floats["signs"][256*column+int(in.integers["matrix"][in.integers["index"][k]])]
		}
	default:
		panic(fmt.Sprintf("no formula for %T", s))
	}
	return sum
}

func tabulations(t machine.Target) (all []example) {
	n := max(1, bits.Len(uint(cmp.Or(t.Choices, t.Lanes)))-1)
	for _, inputs := range []int{1, n, 3*n + 1} {
		for _, one := range both {
			s := stage.Tabulate{Len: inputs, One: one, Scale: 0.75, Last: 1.25, Bits: n}
			all = append(all, example{stage: s, formula: func(in, out memory) {
				clear(out.floats["dst"])
				for k := range inputs + pick(one, 1, 0) {
					term := s.Last
					if k < inputs {
						term = s.Scale * in.floats["x"][k]
					}
					for signs := range 1 << n {
						out.floats["dst"][k/n<<n+signs] += parity(signs>>(k%n)&1) * term
					}
				}
			}})
		}
	}
	return all
}

func byteTabulations(t machine.Target) (all []example) {
	if t.Lanes != 1 {
		return nil
	}
	for inputs := range 26 {
		for _, one := range both {
			live := inputs + pick(one, 1, 0)
			if live == 0 {
				continue
			}
			s := stage.TabulateBytes{Len: inputs, One: one, Scale: 0.75, Last: 1.25}
			all = append(all, example{stage: s, formula: func(in, out memory) {
				for first := 0; first < live; first += 8 {
					n := min(8, live-first)
					sums := out.floats["dst"][first/8*256:][:1<<n]
					clear(sums)
					for k := range n {
						term := s.Last
						if first+k < inputs {
							term = s.Scale * in.floats["x"][first+k]
						}
						for signs := range sums {
							sums[signs] += parity(signs>>k&1) * term
						}
					}
				}
			}})
		}
	}
	return all
}

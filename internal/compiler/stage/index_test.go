package stage_test

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// ofIndex returns the examples if an index may run on the target.
func ofIndex(t machine.Target, all []example) []example {
	return pick(t.Float == machine.Float32 && t.ByteLanes > 0, all, nil)
}

func scans(t machine.Target) (all []example) {
	groups := []stage.Group{{Fields: stage.FieldsOf(39, stage.Segment{Len: 5, Bits: 8}, stage.Segment{Len: 7, Bits: 4}, stage.Segment{Len: 11, Bits: 2})}}
	for _, s := range []stage.Segment{{Len: 1, Bits: 1}, {Len: 13, Bits: 1}, {Len: 30, Bits: 2}, {Len: 67, Bits: 4}, {Len: 101, Bits: 8}} {
		groups = append(groups, stage.Group{Fields: stage.FieldsOf(s.Len+16, s)})
	}
	for _, n := range pick(t.ByteLanes >= 16, []int{1, 50, 800}, nil) {
		groups = append(groups, stage.Group{Fields: stage.FieldsOf(n+16, stage.Segment{Len: n, Bits: 1}), LooksUp: true})
	}
	for i, g := range groups {
		all = append(all, scan(stage.Scan{Group: g, Probes: 1}), scan(stage.Scan{Group: g, Probes: 4}))
		if !g.LooksUp {
			all = append(all, scan(stage.Scan{Group: g, Probes: pick(i%2 == 0, 1, 4), Final: true, Form: stage.DistanceForm(i % 5)}))
		}
	}
	return ofIndex(t, all)
}

// scan has terms so small that an error of 1 in a sum shows.
func scan(s stage.Scan) example {
	const start, excess, base, margin, factor = 777, 0.5, 3, 0.75, 0x1p-12
	probes := []string{"probe", "second", "third", "fourth"}[:s.Probes]
	ofQuery := func(probe, k int) float64 { return pick(k == 0, factor, float64(probe+k+1)/4) }
	bound := func(probe int) float64 { return float64(probe) - 0.3 }
	prepare := func(in memory) {
		for p, name := range probes {
			probe, sum := in.integers[name], 0
			for _, span := range s.Spans() {
				planes := probe[span.PlanesAt:][:span.PerByte()*span.PlaneGap()]
				for at := range planes {
					planes[at] = pick(at%span.PlaneGap() >= span.Len || planes[at] == 0x80, 0, planes[at])
					sum += pick(span.Bits == 8, int(int8(planes[at])), 0)
				}
			}
			for at := s.TablesAt(); at < len(probe); at++ {
				probe[at] &= 127
			}
			putWord(probe[s.StartAt():], start)
			putWord(probe[s.StartAt()+4:], uint32(start+128*sum))
			numbers := map[int]float64{
				s.ExcessAt(): excess, s.TermsAt() + stage.BaseTerm: base, s.TermsAt() + stage.MarginTerm: margin,
				s.TermsAt() + stage.FactorTerm: factor, s.TermsAt() + stage.BoundTerm: bound(p),
			}
			for k := range 4 {
				numbers[s.NumbersAt()+4*k] = ofQuery(p, k)
			}
			for at, number := range numbers {
				putWord(probe[at:], math.Float32bits(float32(number)))
			}
		}
	}
	return example{stage: s, prepare: prepare, roundings: 8, formula: func(in, out memory) {
		for p, name := range probes {
			out.integers["hits"][p] = 0
			for i := range stage.GroupLen {
				x := func(k int) float64 { return in.floats["numbers"][k%s.Numbers()*stage.GroupLen+i] }
				product := float64(start+groupSum(s.Group, in.integers["levels"], in.integers[name], i)) - excess
				result := base + x(0) - x(1)*factor*product - x(2)*margin
				if s.Final {
					result = codeDistance(s.Form, x, func(k int) float64 { return ofQuery(p, k) }, product)
				}
				out.floats["dst"][p*stage.GroupLen+i] = result
				out.integers["hits"][p] |= pick(result < bound(p), uint64(1), 0) << i
			}
		}
	}}
}

// groupSum returns the sum over the fields of code i.
func groupSum(g stage.Group, levels, probe []uint64, i int) (sum int) {
	piece := pick(g.LooksUp, 1, 4)
	for _, s := range g.Stripes() {
		for j := range 4 * ceilDiv(s.Len, 4) {
			b := int(levels[s.GroupAt+(j/piece*stage.GroupLen+i)*piece+j%piece])
			if g.LooksUp {
				tables := probe[g.TablesAt()+16*j:]
				sum += int(tables[b&15] + tables[g.LevelBytes()+b>>4])
				continue
			}
			for k := range s.PerByte() {
				sum += b >> (k * s.Bits) & (1<<s.Bits - 1) * int(int8(probe[s.PlanesAt+k*s.PlaneGap()+j]))
			}
		}
	}
	return sum
}

func belows(t machine.Target) []example {
	return ofIndex(t, []example{{stage: stage.Below{}, formula: func(in, out memory) {
		clear(out.integers["hits"])
		for i, v := range in.floats["src"] {
			out.integers["hits"][i/16] |= pick(v < in.floats["bound"][0], uint64(1), 0) << (i % 16)
		}
	}}})
}

// eachRow returns an example for each kind and length of row. entry returns one of the row's numbers.
func eachRow(t machine.Target, of func(r stage.Row, entry func(in memory, j int) float64) example) (all []example) {
	for _, n := range append(raggedSizes(t), 20*t.Lanes+2) {
		all = append(all, of(stage.Row{Len: n}, func(in memory, j int) float64 { return in.floats["row"][j] }))
		x := of(stage.Row{Len: n, Halves: true}, func(in memory, j int) float64 {
			half := in.integers["row"][j]
			return parity(int(half>>15)) * math.Ldexp(float64(half&1023+1024*min(1, half>>10&31)), max(1, int(half>>10&31))-25)
		})
		x.prepare = func(in memory) {
			for j := range in.integers["row"] {
				in.integers["row"][j] &= pick(j < n, uint64(0xbfff), 0) // below 2
			}
		}
		all = append(all, x)
	}
	return ofIndex(t, all)
}

func exacts(t machine.Target) (all []example) {
	for _, product := range both {
		all = append(all, eachRow(t, func(r stage.Row, entry func(memory, int) float64) example {
			return example{stage: stage.Exact{Row: r, Product: product}, formula: func(in, out memory) {
				out.floats["dst"][0] = 0
				for j, x := range in.floats["x"] {
					y := in.floats["scale"][0] * entry(in, j)
					out.floats["dst"][0] += pick(product, x*y, (x-y)*(x-y))
				}
			}}
		})...)
	}
	return all
}

func blends(t machine.Target) []example {
	return eachRow(t, func(r stage.Row, entry func(memory, int) float64) example {
		return example{stage: stage.Blend{Row: r}, formula: func(in, out memory) {
			out.floats["sum"][0] = 0
			for j, x := range in.floats["x"] {
				blend := in.floats["factors"][0]*x + in.floats["factors"][1]*entry(in, j)
				out.floats["dst"][j], out.floats["sum"][0] = blend, out.floats["sum"][0]+blend*blend
			}
		}}
	})
}

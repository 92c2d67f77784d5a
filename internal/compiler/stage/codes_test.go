package stage_test

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// segments returns fields of every width: less than a vector of them, a vector, and loops with a rest.
func segments(t machine.Target) (all []stage.Segment) {
	for _, bits := range []int{1, 2, 4, 8} {
		for _, n := range []int{1, t.ByteLanes, t.ByteLanes + 6, 35*t.ByteLanes - 1} {
			all = append(all, stage.Segment{Len: n, Bits: bits})
		}
	}
	return pick(t.ByteLanes > 0, all, nil)
}

// layouts returns codes with each of those, and with several.
func layouts(t machine.Target) (all []stage.Fields) {
	for _, s := range segments(t) {
		all = append(all, stage.FieldsOf(s.Len+8, s))
	}
	for _, n := range [][3]int{{1, 1, 1}, {5, t.ByteLanes + 3, 9 * t.ByteLanes}, {17*t.ByteLanes + 1, 0, 2}, {0, 7, t.ByteLanes}, {3, 5 * t.ByteLanes, 0}} {
		mixed := []stage.Segment{{Len: n[0], Bits: 8}, {Len: n[1], Bits: 4}, {Len: n[2], Bits: 2}}
		all = append(all, stage.FieldsOf(n[0]+n[1]+n[2]+8, mixed...))
	}
	return pick(t.ByteLanes > 0, all, nil)
}

func field(code []uint64, s stage.Span, j, k int) int {
	return int(code[s.At+j]) >> (k * s.Bits) & (1<<s.Bits - 1)
}

func putWord(bytes []uint64, word uint32) {
	for k := range 4 {
		bytes[k] = uint64(word >> (8 * k) & 0xff)
	}
}

func packedLevels(t machine.Target) (all []example) {
	for _, f := range segments(t) {
		s := stage.PackLevels{Len: 4 * ceilDiv(f.Len, 4), Bits: f.Bits, ByteLanes: t.ByteLanes}
		all = append(all, example{stage: s, below: map[string]int{"levels": 1 << f.Bits}, formula: func(in, out memory) {
			clear(out.integers["dst"])
			for j, level := range in.integers["levels"][:s.Len*f.PerByte()] {
				out.integers["dst"][j*f.Bits/8] |= level << (j * f.Bits % 8)
			}
		}})
	}
	return all
}

func dots(t machine.Target) (all []example) {
	const start = 12345
	for i, f := range layouts(t) {
		s := stage.Dots{Fields: f, Count: pick(i%3 == 0, 1, 8)}
		prepare := func(in memory) {
			query, sum := in.integers["query"], 0
			for _, s := range f.Spans() {
				planes := query[s.PlanesAt:][:s.PerByte()*s.PlaneGap()]
				for at := range planes {
					if at%s.PlaneGap() >= s.Len || planes[at] == 0x80 {
						planes[at] = 0
					}
					sum += pick(s.Bits == 8, int(int8(planes[at])), 0)
				}
			}
			putWord(query[f.StartAt():], start)
			putWord(query[f.StartAt()+4:], uint32(start+128*sum))
		}
		all = append(all, example{stage: s, prepare: prepare, formula: func(in, out memory) {
			for i := range s.Count {
				sum := start
				for _, s := range f.Spans() {
					for j := range s.Len {
						for k := range s.PerByte() {
							sum += field(in.integers["codes"][i*f.Size:], s, j, k) * int(int8(in.integers["query"][s.PlanesAt+k*s.PlaneGap()+j]))
						}
					}
				}
				out.integers["dst"][i] = uint64(uint32(sum))
			}
		}})
	}
	return all
}

func differences(t machine.Target) (all []example) {
	for _, f := range layouts(t) {
		all = append(all, example{stage: stage.Differences{Fields: f}, formula: func(in, out memory) {
			for i, s := range f.Spans() {
				out.integers["dst"][i] = 0
				for j := range s.Len {
					for k := range s.PerByte() {
						d := field(in.integers["a"], s, j, k) - field(in.integers["b"], s, j, k)
						out.integers["dst"][i] += uint64(d * d)
					}
				}
			}
		}})
	}
	return all
}

func estimates(t machine.Target) (all []example) {
	if t.Float != machine.Float32 || t.ByteLanes == 0 {
		return nil
	}
	// number gives each code, and the query as code −1, numbers of its own.
	number := func(code, k int) float64 { return float64(float32(math.Sin(float64(7*code+k+9))) / 4) }
	for form := stage.SquaredDistance; form <= stage.TiltedCosine; form++ {
		f := stage.FieldsOf(5+4*form.Numbers(), stage.Segment{Len: 5, Bits: 2})
		s := stage.Estimates{Fields: f, Count: 2 * t.Lanes, Form: form}
		prepare := func(in memory) {
			putWord(in.integers["query"][f.ExcessAt():], math.Float32bits(0.5))
			for k := range form.Numbers() {
				putWord(in.integers["query"][f.NumbersAt()+4*k:], math.Float32bits(float32(number(-1, k))))
				for i := range s.Count {
					putWord(in.integers["codes"][i*f.Size+f.Len()+4*k:], math.Float32bits(float32(number(i, k))))
					in.integers["sums"][i] = uint64(uint32(5*i - 9))
				}
			}
			in.floats["bound"][0] = 0.0625
		}
		all = append(all, example{stage: s, prepare: prepare, formula: func(in, out memory) {
			out.floats["bound"][0] = 0
			for i := range s.Count {
				distance := codeDistance(form, func(k int) float64 { return number(i, k) }, func(k int) float64 { return number(-1, k) }, float64(5*i-9)-0.5)
				out.floats["dst"][i] = distance
				out.floats["bound"][0] += pick(distance < in.floats["bound"][0], 1.0, -1)
			}
		}})
	}
	return all
}

// codeDistance returns the distance from the numbers of a code and of a query, and the product of their levels.
func codeDistance(form stage.DistanceForm, x, y func(k int) float64, levels float64) float64 {
	both := func(k int) float64 { return x(k) * y(k) }
	cosine := both(0) * levels
	return []float64{
		x(1)*x(1) + y(1)*y(1) - 2*both(1)*cosine, -both(1) * cosine, -both(1)*cosine - x(2) - y(2), 1 - cosine, 1 - both(2)*cosine - both(3),
	}[form]
}

package stage_test

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// layouts returns fields of every width: less than a vector of them, a vector, and loops with a rest.
func layouts(t machine.Target, numbers int) (all []stage.Fields) {
	for _, bits := range []int{1, 2, 4, 8} {
		for _, n := range []int{1, t.ByteLanes, t.ByteLanes + 6, 35*t.ByteLanes - 1} {
			all = append(all, stage.Fields{Len: n, Bits: bits, Size: n + 4*numbers})
		}
	}
	return pick(t.ByteLanes > 0, all, nil)
}

func field(code []uint64, f stage.Fields, j, k int) int {
	return int(code[j]) >> (k * f.Bits) & (1<<f.Bits - 1)
}

func putWord(bytes []uint64, word uint32) {
	for k := range 4 {
		bytes[k] = uint64(word >> (8 * k) & 0xff)
	}
}

func packedLevels(t machine.Target) (all []example) {
	for _, f := range layouts(t, 0) {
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
	for i, f := range layouts(t, 2) {
		s := stage.Dots{Fields: f, Count: pick(i%3 == 0, 1, 8)}
		prepare := func(in memory) {
			query, sum := in.integers["query"], 0
			for at := range f.PerByte() * f.PlaneGap() {
				if at%f.PlaneGap() >= f.Len || query[at] == 0x80 {
					query[at] = 0
				}
				sum += int(int8(query[at]))
			}
			putWord(query[f.StartAt():], start)
			putWord(query[f.StartAt()+4:], uint32(start+128*sum))
		}
		all = append(all, example{stage: s, prepare: prepare, formula: func(in, out memory) {
			for i := range s.Count {
				sum := start
				for j := range f.Len {
					for k := range f.PerByte() {
						sum += field(in.integers["codes"][i*f.Size:], f, j, k) * int(int8(in.integers["query"][k*f.PlaneGap()+j]))
					}
				}
				out.integers["dst"][i] = uint64(uint32(sum))
			}
		}})
	}
	return all
}

func differences(t machine.Target) (all []example) {
	for _, f := range layouts(t, 2) {
		all = append(all, example{stage: stage.Differences{Fields: f}, formula: func(in, out memory) {
			out.integers["dst"][0] = 0
			for j := range f.Len {
				for k := range f.PerByte() {
					d := field(in.integers["a"], f, j, k) - field(in.integers["b"], f, j, k)
					out.integers["dst"][0] += uint64(d * d)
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
		f := stage.Fields{Len: 5, Bits: 2, Size: 5 + 4*form.Numbers()}
		s := stage.Estimates{Fields: f, Count: 2 * t.Lanes, Form: form}
		prepare := func(in memory) {
			putWord(in.integers["query"][f.ExcessAt():], math.Float32bits(0.5))
			for k := range form.Numbers() {
				putWord(in.integers["query"][f.NumbersAt()+4*k:], math.Float32bits(float32(number(-1, k))))
				for i := range s.Count {
					putWord(in.integers["codes"][i*f.Size+f.Len+4*k:], math.Float32bits(float32(number(i, k))))
					in.integers["sums"][i] = uint64(uint32(5*i - 9))
				}
			}
			in.floats["bound"][0] = 0.0625
		}
		all = append(all, example{stage: s, prepare: prepare, formula: func(in, out memory) {
			out.floats["bound"][0] = 0
			for i := range s.Count {
				both := func(k int) float64 { return number(i, k) * number(-1, k) }
				cosine := both(0) * (float64(5*i-9) - 0.5)
				product := both(1)*cosine + number(i, 2) + number(-1, 2)
				distance := []float64{
					math.Pow(number(i, 1), 2) + math.Pow(number(-1, 1), 2) - 2*both(1)*cosine,
					-both(1) * cosine, -product, 1 - cosine, 1 - both(2)*cosine - both(3),
				}[form]
				out.floats["dst"][i] = distance
				out.floats["bound"][0] += pick(distance < in.floats["bound"][0], 1.0, -1)
			}
		}})
	}
	return all
}

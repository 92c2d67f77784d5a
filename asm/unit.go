package asm

import (
	"fmt"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// A unit describes a vector instruction set working on one type of float.
type unit struct {
	machine.Target
	bytes int // in a vector
	// evex is AVX-512's encoding, which brings mask registers and permutes of two sources.
	evex bool
	// sparing is set to write a routine that would otherwise run out of mask registers.
	sparing bool
	// extensions are those that the generated code checks the CPU for.
	// Every amd64 has MMX+, which is where avo files prefetching.
	extensions []string
}

func units(float machine.Type) []unit {
	avx512 := unit{
		Target: machine.Target{Name: "avx512", Registers: 32, Permute: 8, Resident: 24, Choices: 2 * 64 / float.Size(), Masks: true},
		bytes:  64, evex: true,
		extensions: []string{"MMX+", "AVX", "AVX2", "FMA3", "AVX512F", "AVX512BW", "AVX512DQ", "AVX512VL"},
	}
	avx2 := unit{
		Target:     machine.Target{Name: "avx2", Registers: 16},
		bytes:      32,
		extensions: []string{"MMX+", "AVX", "AVX2", "FMA3"},
	}
	if float == machine.Float32 {
		avx2.Permute, avx2.Resident, avx2.Choices = 2, 8, 8
		avx512.Gathers = true // A pair is then one element of a gather.
	} else { // AVX2 permutes only 32-bit lanes by a vector of indices.
		avx2.Choices, avx2.Halves = 4, true
	}
	all := []unit{avx512, avx2}
	for i := range all {
		all[i].Float, all[i].Lanes = float, all[i].bytes/float.Size()
		all[i].Caches, all[i].Streams, all[i].ByteLanes = machine.CommonCaches, true, all[i].bytes
	}
	return all
}

// comparingUnits returns AVX-512 with each extension that helps to compare codes, and then AVX2.
func comparingUnits() []unit {
	plain := units(machine.Float32)[1]
	plain.Compares = true
	plain.extensions = append(plain.extensions, "F16C") // A sketcher that has float16 takes no AVX2 without it.
	extend := func(name string, e machine.Extension) unit {
		u := units(machine.Float32)[0]
		u.Name, u.Compares, u.Extension, u.MixedProducts = name, true, e, e == machine.DotProducts
		u.extensions = append(u.extensions, "AVX512"+strings.ToUpper(name))
		return u
	}
	return []unit{extend("vnni", machine.DotProducts), extend("vpopcntdq", machine.BitCounts), plain}
}

func unitOf(t machine.Target) (unit, error) {
	for _, u := range append(units(t.Float), comparingUnits()...) {
		if u.Target == t {
			return u, nil
		}
	}
	return unit{}, fmt.Errorf("no vector unit for the back end %s", t.Name)
}

func (u unit) single() bool { return u.Float == machine.Float32 }

// typed returns the float32 or the float64 form of an instruction.
func typed[F any](m *writer, single, double F) F {
	if m.single() {
		return single
	}
	return double
}

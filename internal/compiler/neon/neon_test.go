package neon

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sketchgen/sketchgen/internal/compiler/lower"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/spectest"
)

// Package verify runs this back end under qemu. Emitting is far cheaper, so this reaches many
// more shapes that could run out of registers.
func TestEveryPlanCanBeEmitted(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := spectest.Specs(rapid.SampledFrom([]int{7, 24}).Draw(t, "bits")).Draw(t, "spec")
		target := Targets(lower.FloatOf(s.Tree()))[0]
		if _, err := Emit(target, lower.Plan(spectest.Model(s, 3), target).Routines("f", "")); err != nil {
			t.Fatalf("%s: %v", spectest.Label(s), err)
		}
	})
}

func only(i instruction) *function { return &function{body: &block{code: []*instruction{&i}}} }

func vectors(numbers ...int) (all []*register) {
	for _, n := range numbers {
		all = append(all, &register{number: n})
	}
	return all
}

func TestEveryFieldOfEveryWordDecodes(t *testing.T) {
	for _, op := range []*opcode{fadd, fsub, fmul, fmin, fmax, fabs, frintn, fcmgt0, fmulLane, fmlaLane, fmlsLane, narrow, mulLong} {
		for _, size := range []int{4, 8} {
			for r := range 32 {
				operands := vectors((r+7)%32, 31-r)[:strings.Count(op.text, "v{")-1]
				i := instruction{opcode: op, results: vectors(r), operands: operands, size: size, n: r % (vectorBytes / size)}
				if err := only(i).check(); err != nil {
					t.Error(err)
				}
			}
		}
	}
}

func TestCheckRefusesAnyWrongBit(t *testing.T) {
	for bit := range 32 {
		wrong := *fmlaLane
		wrong.word ^= 1 << bit
		if only(instruction{opcode: &wrong, results: vectors(0), operands: vectors(0, 0), size: 4}).check() == nil {
			t.Errorf("%#x passes for %s", wrong.word, wrong.text)
		}
	}
}

func TestCheckRefusesReservedRegisters(t *testing.T) {
	var refused []int
	for n := range 32 {
		i := instruction{opcode: load, results: vectors(n), size: 4, at: &address{base: &register{general: true, number: n}}}
		if only(i).check() != nil {
			refused = append(refused, n)
		}
	}
	if got, want := fmt.Sprint(refused), "[16 17 18 27 28 29 30 31]"; got != want {
		t.Errorf("refused %s, want %s", got, want)
	}
}

func TestStagesUseTheArchitecture(t *testing.T) {
	target := Targets(machine.Float32)[0]
	row := stage.Project{Tile: stage.Tile{Rows: 1, Panels: 1, Lanes: 4}, Sums: stage.FloatSums{Len: 64}}
	pairs := stage.Product{Len: 64, Complex: true, DstGap: 64, Factors: 1, Size: 64, Pairs: true, Index: machine.Uint16, Lanes: 4}
	for s, wants := range map[stage.Stage][]string{
		stage.Zip{Len: 64, Lanes: 4}: {"VST2.P "},
		stage.Scale{Len: 64}:         {"FMOVQ.P ", ".s[1]"},
		row:                          {"FLDPQ ", ".s[3]"},
		pairs:                        {"UBFX    $49,", "<<3)", "FSTPQ "},
		stage.Hadamard{Len: 64, Size: 64, Count: 1, Lanes: 4, Radix: 16}: {"v16.4s"},
	} {
		text, err := Emit(target, []stage.Routine{{Name: "f", Stage: s, Params: stage.Params(target, s)}})
		for _, want := range wants {
			if !strings.Contains(string(text), want) {
				t.Errorf("%s lacks %q: %v\n%s", s.Name(), want, err, text)
			}
		}
	}
}

// The arguments of a routine may overlap, so merging must not carry one access past another.
func TestPairsKeepTheOrderOfAccessesThatMayOverlap(t *testing.T) {
	access := func(op *opcode, param, offset int) *instruction {
		i := &instruction{opcode: op, size: vectorBytes, at: &address{param: param, offset: offset}, results: vectors(0)}
		if op == store {
			i.results, i.operands = nil, i.results
		}
		return i
	}
	const floats, moreFloats, integers = 0, 1, 2
	params := []machine.Param{{Type: machine.Float32}, {Type: machine.Float32}, {Type: machine.Uint32}}
	for outer, inner := range map[*opcode]*opcode{load: store, store: load} {
		for _, test := range []struct{ param, offset, want int }{{moreFloats, 64, 3}, {floats, 8, 3}, {floats, 32, 2}, {integers, 0, 2}} {
			code := []*instruction{access(outer, floats, 0), access(inner, test.param, test.offset), access(outer, floats, 16)}
			f := &function{Routine: stage.Routine{Params: params}, body: &block{code: code}}
			f.pair(8)
			if len(f.body.code) != test.want {
				t.Errorf("%s around %+v leaves %d instructions", outer.text, test, len(f.body.code))
			}
		}
	}
}

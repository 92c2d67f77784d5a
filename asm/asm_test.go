package asm

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"pgregory.net/rapid"

	"github.com/sketchgen/sketchgen/internal/compiler/lower"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/spectest"
)

func TestCompileRefusesUnsafeCode(t *testing.T) {
	avx2 := units(machine.Float32)[1]
	memory := operand.Mem{Base: reg.RAX}
	live := func(n int) func(*writer) {
		return func(e *writer) {
			var all []vec
			for range n {
				all = append(all, e.apply(e.VMOVUPS, memory))
			}
			for _, v := range all {
				e.VMOVUPS(v, memory)
			}
		}
	}
	for want, body := range map[string]func(*writer){
		"<nil>":                      live(16),
		"failed to allocate":         live(17),
		"Y16, which needs AVX-512":   func(e *writer) { e.VADDPS(reg.Y16, reg.Y0, reg.Y0) },
		"K1, which needs AVX-512":    func(e *writer) { e.KMOVW(reg.EAX, reg.K1) },
		"needs AVX512F":              func(e *writer) { e.VADDPS(reg.Z1, reg.Z0, reg.Z0) },
		"needs BMI2":                 func(e *writer) { e.SHLXQ(reg.RAX, reg.RAX, reg.RAX) },
		"R15, which dynamic linking": func(e *writer) { e.INCQ(reg.R15) },
		"BP, the frame pointer":      func(e *writer) { e.INCL(reg.EBP) },
		"legacy SSE":                 func(e *writer) { e.ADDPS(reg.X1, reg.X0) },
		"does not follow VZEROUPPER": func(e *writer) { e.RET() },
		"never have been written":    func(e *writer) { e.VMOVUPS(e.vec(), memory) },
	} {
		e := &writer{Context: build.NewContext(), unit: avx2}
		e.Function("f")
		body(e)
		e.VZEROUPPER()
		e.RET()
		f, err := e.Result()
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(avx2.compile(f.Functions()[0])); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// Running a spec costs a build, but emitting one is cheap, so this reaches many
// more shapes that could run out of registers.
func TestEveryPlanCanBeEmitted(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := spectest.Specs(rapid.SampledFrom([]int{7, 24}).Draw(t, "bits")).Draw(t, "spec")
		for _, target := range Targets(lower.FloatOf(s.Tree())) {
			for _, r := range lower.Plan(spectest.Model(s, 3), target).Routines("f", "") {
				if _, err := Emit(target, []stage.Routine{r}); err != nil {
					t.Fatalf("%s on %s: %v", spectest.Label(s), target.Name, err)
				}
			}
		}
	})
}

// Products whose tables stay in registers leave the fewest for anything else.
func TestResidentTablesLeaveRoom(t *testing.T) {
	for _, kind := range []string{
		"-field real", "-field ctr", "-field complex", "-field ctr -precision float64", "-field real -precision float64",
	} {
		for input := 8; input <= 256; input *= 2 {
			for degree := 2; degree <= 5; degree++ {
				for _, output := range []int{8 * input, 8*input + 2} {
					s := spectest.Parse(t, fmt.Sprintf("%s -input %d -output %d -degree %d", kind, input, output, degree))
					for _, target := range Targets(lower.FloatOf(s.Tree())) {
						for _, r := range lower.Plan(spectest.Model(s, 3), target).Routines("f", "") {
							if !strings.Contains(r.Name, "Product") {
								continue
							}
							if _, err := Emit(target, []stage.Routine{r}); err != nil {
								t.Errorf("%s on %s: %v", spectest.Label(s), target.Name, err)
							}
						}
					}
				}
			}
		}
	}
}

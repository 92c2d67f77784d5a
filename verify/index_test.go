package verify_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
)

// Each line takes other kernels, or other branches of the templates. Every other one gets a center.
const indexes = `
-input 101 -bits 1 -metric dot -index float16
-input 67 -bits 1 -metric cosine -index codes
-input 70 -bits 2 -normalize -index float32
-input 33 -bits 4 -metric dot -index codes
-input 35 -bits 8 -metric cosine -index float16
-axes 5+20+40x70 -index float16
-axes 2+0+12x40 -metric dot -index float32
-axes 0+10+8x30 -metric cosine -index codes
-input 90 -output 40 -bits 4 -index float32
-input 64 -output 11 -bits 4 -index codes
-axes 0+0+4x5 -metric dot -normalize -index float32
-input 1 -bits 2 -metric cosine -index float16
-input 4200 -bits 1 -index float16
`

func indexSpecs(t *testing.T) (specs []spec.Spec) {
	for line := range strings.Lines(strings.TrimSpace(indexes)) {
		s := spectest.Parse(t, "-method rotation "+line)
		if len(specs)%2 == 1 {
			s = spectest.WithCenter(t, s)
		}
		specs = append(specs, s)
	}
	return specs
}

func TestSlowIndexes(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	specs, passed := append(indexSpecs(t), spectest.Parse(t, "-method rotation -input 65536 -bits 4 -index float16")), map[string]int{}
	checkAll(t, start(t, specs, runner.Options{}), passed)
	if passed["index"] != len(specs) {
		t.Errorf("%d of %d indexes were checked", passed["index"], len(specs))
	}
}

func TestSlowIndexesOnOtherProcessors(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	specs := indexSpecs(t)
	for _, cpu := range []struct {
		name, goarch, qemu, want string
		specs                    []spec.Spec
	}{
		{"max", "arm64", "qemu-aarch64", "[neon go]", specs},
		{"cortex-a53", "arm64", "qemu-aarch64", "[neon go]", specs[1:6]},
		{"Haswell", "amd64", "qemu-x86_64", "[avx2 go]", slices.Concat(specs[:1], specs[5:6])},
		{"Haswell,-f16c", "amd64", "qemu-x86_64", "[go]", specs[11:12]},
	} {
		t.Run(fmt.Sprint(cpu.goarch, "/", cpu.name), func(t *testing.T) {
			checkEmulated(t, start(t, cpu.specs, runner.Options{GOARCH: cpu.goarch, Launcher: emulator(t, cpu.qemu, cpu.name)}), cpu.want)
		})
	}
}

package verify_test

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// emulator returns the command that runs a program on another processor.
func emulator(t *testing.T, qemu, cpu string) []string {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("qemu-user needs Linux")
	}
	return []string{testenv.Command(t, "qemu-user", qemu), "-cpu", cpu}
}

// checkEmulated verifies the fastest back end, but for its statistics.
func checkEmulated(t *testing.T, p *runner.Process, want string) {
	t.Helper()
	names := backends(t, p)
	if got := fmt.Sprint(names); got != want {
		t.Fatalf("the back ends are %s, want %s", got, want)
	}
	for i, s := range p.Specs {
		if err := p.Verify(i, names[0], verify.Seeds(0)).Err(); err != nil {
			t.Errorf("%s:\n%v", spectest.Label(s), err)
		}
	}
	if err := p.Close(); err != nil {
		t.Error(err)
	}
}

// A machine with AVX-512 runs AVX2 code that would fault elsewhere.
func TestSlowLesserProcessors(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	for _, cpu := range []struct{ name, goarch, qemu, want string }{
		{"Haswell", "amd64", "qemu-x86_64", "[avx2 go]"},
		{"Haswell,-fma", "amd64", "qemu-x86_64", "[go]"},
		{"Nehalem", "amd64", "qemu-x86_64", "[go]"},
		{"max", "arm64", "qemu-aarch64", "[neon go]"},
		{"cortex-a53", "arm64", "qemu-aarch64", "[neon go]"},
	} {
		t.Run(cpu.goarch+"/"+cpu.name, func(t *testing.T) {
			launcher := emulator(t, cpu.qemu, cpu.name)
			for batch := range slices.Chunk(randomSpecs(t, 1000+*firstSpec, *specCount/4, 8), 50) {
				checkEmulated(t, start(t, batch, runner.Options{GOARCH: cpu.goarch, Launcher: launcher, Edit: noCache, Weights: true}), cpu.want)
			}
		})
	}
}

// Large sizes have offsets that no instruction of arm64 reaches.
func TestSlowBoundarySizesOnNEON(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	launcher := emulator(t, "qemu-aarch64", "cortex-a53")
	checkEmulated(t, start(t, boundarySpecs(t), runner.Options{GOARCH: "arm64", Launcher: launcher, Edit: noCache}), "[neon go]")
}

// The suite must not pass on a capable machine by never running the assembly.
func TestBackendsFollowProcessorAndGODEBUG(t *testing.T) {
	info, err := os.ReadFile("/proc/cpuinfo")
	if err != nil || runtime.GOARCH != "amd64" {
		t.Skip("needs Linux on amd64")
	}
	has := func(flags ...string) bool {
		return !slices.ContainsFunc(flags, func(f string) bool { return !slices.Contains(strings.Fields(string(info)), f) })
	}
	all := []string{"go"}
	if has("avx2", "fma") {
		all = []string{"avx2", "go"}
		if has("avx512f", "avx512bw", "avx512dq", "avx512vl") {
			all = []string{"avx512", "avx2", "go"}
		}
	}
	program, err := runner.Build(t.Context(), []spec.Spec{spectest.Parse(t, "-input 3 -output 4")}, runner.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for godebug, most := range map[string]int{
		"":                            3,
		"cpu.avx512f=off":             2,
		"gctrace=0,cpu.avx512vl=off":  2,
		"cpu.avx512bw=off":            2,
		"cpu.avx2=off":                1,
		"cpu.fma=off":                 1,
		"cpu.all=off":                 1,
		"cpu.avx2=off,cpu.avx2=on":    3,
		"cpu.all=off,cpu.avx512f=on":  1,
		"cpu.avx512fp16=off,avx2=off": 3,
	} {
		t.Setenv("GODEBUG", godebug)
		if got, want := backends(t, launch(t, program)), all[max(0, len(all)-most):]; !slices.Equal(got, want) {
			t.Errorf("GODEBUG=%s gives the back ends %v, want %v", godebug, got, want)
		}
	}
}

package model

import (
	"errors"
	"flag"
	"slices"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
)

func TestVectorOpsAreNotLoadsOrStores(t *testing.T) {
	for name, c := range map[string]struct {
		word word
		want bool
	}{
		"fadd v0.4s": {0x4e22d420, true},
		"fmadd s0":   {0x1f020c20, true},
		"ldr q0":     {0x3dc00000, false},
		"st1 v0.4s":  {0x4c007800, false},
		"add x0":     {0x8b020020, false},
	} {
		if got := c.word.isVectorOp(); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestMissingToolsAreNamed(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	if _, err := Build(t.Context(), t.TempDir(), nil); !errors.Is(err, ErrMissingTool) || !strings.Contains(err.Error(), "llvm-mca") {
		t.Errorf("got %v", err)
	}
}

func TestModelCountsOneCall(t *testing.T) {
	testenv.Long(t)
	_, err := findTools(t.Context())
	testenv.Need(t, "qemu-user or llvm-19", err)
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	keys := spec.NewFlags(flags)
	if err := flags.Parse(strings.Fields("-name small -input 64 -output 64 -degree 2 -field real")); err != nil {
		t.Fatal(err)
	}
	specs, err := keys.Load()
	if err != nil {
		t.Fatal(err)
	}
	p, err := Build(t.Context(), t.TempDir(), specs)
	if err != nil {
		t.Fatal(err)
	}
	r, err := p.Model(t.Context(), 0, Options{Portable: true, Routines: true})
	if err != nil {
		t.Fatal(err)
	}

	const additions = 2 * 64 * 6 // of two transforms
	if r.Backend != "go" || r.Total.VectorOps < additions || r.Total.VectorOps >= 2*additions {
		t.Errorf("back end %q has %d vector operations, for %d additions", r.Backend, r.Total.VectorOps, additions)
	}
	for c, core := range Cores {
		if cycles := r.Total.Cycles[c]; cycles < r.Total.VectorOps/core.VectorPipes || cycles > r.Total.Instructions {
			t.Errorf("%s takes %d cycles for %+v", core.Name, cycles, r.Total)
		}
	}
	if !slices.ContainsFunc(r.Routines, func(c Cost) bool { return c.Routine == "HadamardGo" && c.Calls == 2 }) {
		t.Errorf("the routines lack two calls of HadamardGo: %+v", r.Routines)
	}
}

package output

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/asm"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
)

// TestElementaryFunctions builds the stages alone, on every back end, under the
// program testdata/functions.go, which holds them to their documented bounds.
func TestElementaryFunctions(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	program, err := os.ReadFile("testdata/functions.go")
	if err != nil {
		t.Fatal(err)
	}
	// A sketcher lends the program its choice of back ends.
	files, err := Generate(spectest.Parse(t, "-name Host -package main -input 1 -output 2"), Variant{NoTests: true})
	if err != nil {
		t.Fatal(err)
	}
	files = append(files,
		Source{"go.mod", []byte("module functions\n\ngo 1.22\n")}, Source{"main.go", program})
	decls, assembly := map[bool]string{}, ""
	for _, float := range []machine.Type{machine.Float32, machine.Float64} {
		for _, target := range append(asm.Targets(float), machine.Scalar(float)) {
			var routines []stage.Routine
			var names []string
			scalar := target.Lanes == 1
			for _, f := range []stage.Function{{Kind: stage.SinCos, Gap: 64}, {Kind: stage.Exp}} {
				f.Len, f.Scale, f.Lanes = 64, 1, target.Lanes
				r := stage.Routine{Name: fmt.Sprint(target.Name, f.Name(), float), Stage: f, Params: f.Params()}
				for i := range r.Params {
					r.Params[i].Type, r.Params[i].Form = float, machine.ElementPointer
					if scalar {
						r.Params[i].Form = machine.Slice
					}
				}
				source, err := routineSource(target, r)
				if err != nil {
					t.Fatal(err)
				}
				call := "%s(&dst[0], &src[0])"
				if scalar {
					call = "%s(dst, src)"
				}
				routines, names = append(routines, r), append(names, fmt.Sprintf("func(dst, src []%s) {"+call+"}", float, r.Name))
				decls[scalar] += source
			}
			decls[scalar] += fmt.Sprintf("var _ = check(%q, %s)\n", target.Name, strings.Join(names, ", "))
			if !scalar {
				text, err := asm.Emit(target, routines)
				if err != nil {
					t.Fatal(err)
				}
				assembly += strings.ReplaceAll(string(text), "<>", float.String()+"<>")
			}
		}
	}
	files = append(files, Source{"stages_amd64.s", []byte("#include \"textflag.h\"\n" + assembly)})
	for scalar, name := range map[bool]string{true: "stages.go", false: "stages_amd64.go"} {
		content, err := tidy(Source{name, []byte("\npackage main\n" + decls[scalar])}, Timer{})
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, Source{name, content})
	}
	t.Logf("\n%s", goIn(t, write(t, files), "run", "."))
}

func write(t *testing.T, files []Source) string {
	t.Helper()
	dir := t.TempDir()
	for _, f := range files {
		if err := os.WriteFile(filepath.Join(dir, f.Name), f.Content, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func goCommand(t *testing.T, dir string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), "go", args...)
	cmd.Dir = dir
	return cmd
}

func goIn(t *testing.T, dir string, args ...string) []byte {
	t.Helper()
	out, err := goCommand(t, dir, args...).CombinedOutput()
	if err != nil {
		t.Errorf("go %v: %v\n%s", args, err, out)
	}
	return out
}

package output

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/dave/jennifer/jen"

	"github.com/sketchgen/sketchgen/asm"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/portable"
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
	decls, assembly := map[bool][]Code{}, ""
	for _, float := range []machine.Type{machine.Float32, machine.Float64} {
		for _, target := range append(asm.Targets(float), machine.Scalar(float)) {
			var routines []stage.Routine
			var names []Code
			scalar := target.Lanes == 1
			for _, f := range []stage.Function{{Kind: stage.SinCos, Gap: 64}, {Kind: stage.Exp}} {
				f.Len, f.Scale, f.Lanes = 64, 1, target.Lanes
				r := stage.Routine{Name: fmt.Sprint(target.Name, f.Name(), float), Stage: f, Params: f.Params()}
				r.Params[0].Type, r.Params[1].Type = float, float
				d := signature(r)
				if scalar {
					body, err := portable.Body(target, f)
					if err != nil {
						t.Fatal(err)
					}
					d.Block(body...)
				}
				routines, names, decls[scalar] = append(routines, r), append(names, Id(r.Name)), append(decls[scalar], d)
			}
			decls[scalar] = append(decls[scalar], Var().Id("_").Op("=").Id("check").Call(append([]Code{Lit(target.Name)}, names...)...))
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
		code, err := render(decls[scalar])
		if err != nil {
			t.Fatal(err)
		}
		content, err := tidy(Source{name, []byte("\npackage main\n" + code)})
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

package output

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/compiler/arch"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
)

// TestSlowElementaryFunctions builds the stages alone, on every back end, under the
// program testdata/functions.go, which holds them to their documented bounds.
func TestSlowElementaryFunctions(t *testing.T) {
	testenv.Slow(t)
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
	declare := func(name, decls string) {
		content, err := tidy(Source{name, []byte("\npackage main\n" + decls)}, Timer{})
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, Source{name, content})
	}
	floats, portable := []machine.Type{machine.Float32, machine.Float64}, ""
	for _, float := range floats {
		_, decls := elementaryFunctions(t, machine.Scalar(float))
		portable += decls
	}
	declare("stages.go", portable)
	for _, a := range arch.All {
		decls, assembly := "", "#include \"textflag.h\"\n"
		for _, float := range floats {
			for _, target := range a.Targets(float) {
				routines, more := elementaryFunctions(t, target)
				text, err := a.Print(target, routines)
				if err != nil {
					t.Fatal(err)
				}
				decls, assembly = decls+more, assembly+strings.ReplaceAll(string(text), "<>", float.String()+"<>")
			}
		}
		declare("stages_"+a.GOARCH+".go", decls)
		files = append(files, Source{"stages_" + a.GOARCH + ".s", []byte(assembly)})
	}
	dir := write(t, files)
	t.Logf("\n%s", goIn(t, dir, "run", "."))
	t.Run("arm64", func(t *testing.T) {
		cmd := goCommand(t, dir, "run", "-exec", testenv.Command(t, "qemu-user", "qemu-aarch64"), ".")
		cmd.Env = append(os.Environ(), "GOARCH=arm64")
		out, err := cmd.CombinedOutput()
		t.Logf("\n%s", out)
		if err != nil || !strings.Contains(string(out), "neon") {
			t.Errorf("neon failed, or did not run: %v", err)
		}
	})
}

// elementaryFunctions returns their routines for a target, and Go that declares those and hands them to the program.
func elementaryFunctions(t *testing.T, target machine.Target) (routines []stage.Routine, decls string) {
	form, call := machine.ElementPointer, "%s(&dst[0], &src[0])"
	if target.Lanes == 1 {
		form, call = machine.Slice, "%s(dst, src)"
	}
	var functions []string
	for _, f := range []stage.Function{
		{Kind: stage.SinCos, Gap: 64}, {Kind: stage.Exp},
		{Kind: stage.Exp, Inner: stage.Root, Rate: -1}, {Kind: stage.Exp, Inner: stage.Log, Rate: -0.5},
		{Kind: stage.Exp, Inner: stage.Log, Rate: -0x1p60},
	} {
		f.Len, f.Scale, f.Lanes = 64, 1, target.Lanes
		name := fmt.Sprintf("%s%s%d%s", target.Name, f.Name(), len(routines), target.Float)
		r := stage.Routine{Name: name, Stage: f, Params: stage.Params(target, f)}
		for i := range r.Params {
			r.Params[i].Form = form
		}
		source, err := routineSource(target, r)
		if err != nil {
			t.Fatal(err)
		}
		routines, decls = append(routines, r), decls+source
		functions = append(functions, fmt.Sprintf("func(dst, src []%s) {"+call+"}", target.Float, r.Name))
	}
	return routines, decls + fmt.Sprintf("var _ = check(%q, %s)\n", target.Name, strings.Join(functions, ", "))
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

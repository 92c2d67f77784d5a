package output

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/compiler/arch"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
)

func mustGenerate(t *testing.T, s spec.Spec) []Source {
	t.Helper()
	files, err := Generate(s, Variant{})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestGalleryIsCurrentAndSmall(t *testing.T) {
	paths, err := filepath.Glob("../../../generated/*.yaml")
	if err != nil || len(paths) == 0 {
		t.Fatal("no gallery", err)
	}
	specs, err := new(spec.Flags).Load(paths...)
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range specs {
		s.Package = "generated"
		total := 0
		for _, f := range mustGenerate(t, s) {
			total += len(f.Content)
			if stored, err := os.ReadFile("../../../generated/" + f.Name); err != nil || string(stored) != string(f.Content) {
				t.Errorf("%s is stale: run go generate ./...", f.Name)
			}
		}
		most := 300_000
		if code := sketch.CodeOf(s.Tree()); code != nil { // It adds routines for each kind of integer instructions, and each segment a rotation.
			most += 60_000 + 45_000*(len(code.Segments)-1)
		}
		if s.Index != "" { // It adds its source, its kernels and its checks.
			most += 220_000
		}
		if total > most {
			t.Errorf("%s has %d bytes", s.Name, total)
		}
	}
}

// TestShippedTestsPass puts many sketchers into one package of a Go 1.22 module.
func TestShippedTestsPass(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	files := []Source{{"go.mod", []byte("module random\n\ngo 1.22\n")}}
	for i, name := range []string{"Poly", "poly", "PolyPoly", "Linux", "Foo_test", "_x", "Größe", "名前", "ϒ", "T", "t", "seed", "NTKSketch", "Go"} {
		s := spectest.Specs(9).Example(i)
		s.Name = name
		generated := mustGenerate(t, s)
		if !reflect.DeepEqual(generated, mustGenerate(t, s)) {
			t.Errorf("%s is generated differently each time", spectest.Label(s))
		}
		files = append(files, generated...)
	}
	for i, keys := range []string{"-axes 2+66+8x100 -metric cosine -precision float64", "-axes 0+0+4x5 -normalize"} {
		files = append(files, mustGenerate(t, spectest.WithCenter(t, spectest.Parse(t, fmt.Sprint("-package "+spectest.Specs(9).Example(0).Package+" -method rotation -name Axes", i, " ", keys))))...)
	}
	dir := write(t, files)
	goIn(t, dir, "vet")
	goIn(t, dir, "test")
	goIn(t, dir, "vet", "-tags=purego")
}

// A sketcher may have the name of any variable in its own code.
func TestSlowNoVariableHidesTheName(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	fset := token.NewFileSet()
	config := types.Config{Importer: importer.ForCompiler(fset, "gc", nil)}
	check := func(s spec.Spec) *types.Info {
		var files []*ast.File
		for _, f := range mustGenerate(t, s) {
			if strings.HasSuffix(f.Name, ".go") && !strings.HasSuffix(f.Name, "_other.go") && !strings.HasSuffix(f.Name, "_arm64.go") {
				file, err := parser.ParseFile(fset, f.Name, f.Content, 0)
				if err != nil {
					t.Fatal(err)
				}
				files = append(files, file)
			}
		}
		info := &types.Info{Defs: map[*ast.Ident]types.Object{}}
		if _, err := config.Check("p", fset, files, info); err != nil {
			t.Errorf("name %s: %v", s.Name, err)
		}
		return info
	}
	s := spectest.Parse(t, "-package p -input 1 -output 1 -degree 1 -field complex -normalize")
	var names []string
	for id, object := range check(s).Defs {
		if _, ok := object.(*types.Var); ok && id.Name != "_" {
			names = append(names, id.Name)
		}
	}
	library, err := loadStdlib()
	if err != nil {
		t.Fatal(err)
	}
	isPackage := func(name string) bool {
		return slices.ContainsFunc(slices.Collect(maps.Keys(library)), func(path string) bool { return packageName(path) == name })
	}
	slices.Sort(names)
	for _, s.Name = range slices.Compact(names) {
		if isPackage(s.Name) {
			t.Errorf("the variable %s has the name of a package", s.Name)
		}
		check(s)
	}
}

func TestVetAssemblyObjects(t *testing.T) {
	declarations := Source{"a_amd64.go", []byte("package a\nfunc f(dst, x *[4]float32)\n")}
	for want, text := range map[string]string{
		"<nil>":               "TEXT ·f(SB), $0-16\n\tMOVQ x+8(FP), AX\n\tRET\n",
		"invalid offset":      "TEXT ·f(SB), $0-16\n\tMOVQ x+0(FP), AX\n\tRET\n",
		"wrong argument size": "TEXT ·f(SB), $0-8\n\tRET\n",
	} {
		if got := fmt.Sprint(vetAssembly(arch.All[0], declarations, Source{"a_amd64.s", []byte(text)})); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestGenerateChecksTheSpec(t *testing.T) {
	for want, s := range map[string]spec.Spec{
		"package is missing":  {Name: "A", Input: []int{1}, Output: 2},
		"not a Go identifier": {Name: "A", Package: "p\nimport _ \"evil\"", Input: []int{1}, Output: 2},
	} {
		if files, err := Generate(s, Variant{}); files != nil || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

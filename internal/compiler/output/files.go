package output

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/arch"
	"github.com/sketchgen/sketchgen/templates"
)

// files are those of one sketcher.
type files struct {
	api           Source
	architectures []architectureFiles // in the order of the engines
	other         Source              // for the builds that have no assembly
	index         []Source            // one, or none
	tests         []Source            // one, or none
}

type architectureFiles struct{ declarations, assembly Source }

func (f files) all() []Source {
	all := []Source{f.api}
	for _, a := range f.architectures {
		all = append(all, a.declarations, a.assembly)
	}
	return slices.Concat(all, []Source{f.other}, f.index, f.tests)
}

// files fills in the templates.
func (k *sketcher) files() (f files, err error) {
	render := func(template, suffix string, data any) Source {
		content, renderErr := templates.Render(template, data)
		err = cmp.Or(err, renderErr)
		return Source{k.stem + suffix, content}
	}
	format := func(s Source) Source {
		if err == nil {
			s.Content, err = tidy(s, k.variant.Timer)
		}
		return s
	}

	f.api = render("api.go", ".go", k)
	code := string(f.api.Content)
	for _, e := range k.engines {
		suffix := "_" + e.architecture.GOARCH
		declarations := render("arch.go", suffix+".go", e)
		code += string(declarations.Content)
		f.architectures = append(f.architectures, architectureFiles{format(declarations), render("arch.s", suffix+".s", e)})
	}
	var index, tests Source
	if k.Index != nil {
		index = render("index.go", IndexSuffix, k)
	}
	if !k.variant.NoTests {
		k.testData = k.newTestData()
		tests = render("test.go", "_test.go", k)
	}
	library, libraryErr := copyLibrary(k.Private, code, string(index.Content), string(tests.Content))
	err = cmp.Or(err, libraryErr)
	finish := func(s Source, copied string) []Source {
		if s.Name == "" {
			return nil
		}
		return []Source{format(Source{s.Name, append(s.Content, copied...)})}
	}
	f.api, f.index, f.tests = finish(f.api, library[0])[0], finish(index, library[1]), finish(tests, library[2])
	f.other = format(render("other.go", "_other.go", &engine{sketcher: k, Constraint: arch.Elsewhere()}))
	return f, err
}

var errNameIsImported = errors.New("is also a package that the sketcher imports: choose another")

// imports reports whether a file is Go, and imports a package of the given name.
func imports(s Source, name string) bool {
	file, err := parser.ParseFile(token.NewFileSet(), s.Name, s.Content, parser.ImportsOnly)
	return err == nil && slices.ContainsFunc(file.Imports, func(i *ast.ImportSpec) bool {
		return packageName(strings.Trim(i.Path.Value, `"`)) == name
	})
}

// check type-checks the Go of every build, and vets the assembly.
func (k *sketcher) check(f files) error {
	if k.variant.Timer != (Timer{}) { // Its package is unknown here, and the go command is about to build it.
		return nil
	}
	for _, s := range f.all() {
		if imports(s, k.Name) {
			return errNameIsImported
		}
	}
	// The numbers of the spec's files are appended later, and their values do not matter here.
	numbers := Source{"numbers.go", []byte("package " + k.Package)}
	for _, name := range []string{"Weights", "Variance", "Draws", "Center", "Axes", "Landmarks", "Spectrum", "TableEntries", "TableEdges"} {
		numbers.Content = fmt.Appendf(numbers.Content, "\nconst %s%s = ``", k.Private, name)
	}
	for i, a := range f.architectures {
		architecture := k.engines[i].architecture
		if err := typeCheck(architecture.GOARCH, append([]Source{f.api, numbers, a.declarations}, f.index...)...); err != nil {
			return err
		}
		if err := vetAssembly(architecture, a.declarations, a.assembly); err != nil {
			return err
		}
	}
	return typeCheck("riscv64", slices.Concat([]Source{f.api, numbers, f.other}, f.index, f.tests)...)
}

package output

import (
	_ "embed"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path"
	"strings"
	"sync"

	"golang.org/x/tools/txtar"
)

// stubs declares the part of Go 1.22's library that generated code may use. With it, checking
// types takes milliseconds and needs no Go installation. A test holds it to the real library.
//
//go:embed stdlib.txtar
var stubs []byte

// A stdlib has the packages that generated code may import, by their paths.
type stdlib map[string]*types.Package

var loadStdlib = sync.OnceValues(func() (stdlib, error) {
	all, fset := stdlib{"unsafe": types.Unsafe}, token.NewFileSet()
	for _, f := range txtar.Parse(stubs).Files {
		source := "package " + packageName(f.Name) + "\n" + string(f.Data)
		file, err := parser.ParseFile(fset, f.Name, source, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		config := types.Config{Importer: all, IgnoreFuncBodies: true}
		all[f.Name], err = config.Check(f.Name, fset, []*ast.File{file}, nil)
		if err != nil {
			return nil, err
		}
	}
	return all, nil
})

func packageName(importPath string) string { return path.Base(strings.TrimSuffix(importPath, "/v2")) }

// Import implements [types.Importer].
func (l stdlib) Import(importPath string) (*types.Package, error) {
	if l[importPath] == nil {
		return nil, fmt.Errorf("%s is not in stdlib.txtar", importPath)
	}
	return l[importPath], nil
}

// typeCheck reports what the compiler would, for the Go files of one build.
func typeCheck(goarch string, sources ...Source) error {
	library, err := loadStdlib()
	if err != nil {
		return err
	}
	fset := token.NewFileSet()
	var files []*ast.File
	for _, s := range sources {
		file, err := parser.ParseFile(fset, s.Name, s.Content, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		files = append(files, file)
	}
	const mostErrors = 10
	var errs []error
	config := types.Config{Importer: library, GoVersion: "go1.22", Sizes: types.SizesFor("gc", goarch), Error: func(err error) { errs = append(errs, err) }}
	_, _ = config.Check(files[0].Name.Name, fset, files, nil) // errs has its first error too.
	return errors.Join(errs[:min(len(errs), mostErrors)]...)
}

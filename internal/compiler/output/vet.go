package output

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/sketchgen/sketchgen/internal/compiler/arch"
)

// vetAssembly runs go vet's checks of assembly against its Go declarations.
// Those have only built-in types, so nothing needs to be loaded or built.
func vetAssembly(a arch.Architecture, declarations, assembly Source) error {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, declarations.Name, declarations.Content, parser.SkipObjectResolution)
	if err != nil {
		return err
	}
	file.Decls = slices.DeleteFunc(file.Decls, func(d ast.Decl) bool {
		fn, ok := d.(*ast.FuncDecl)
		return !ok || fn.Body != nil
	})
	files := []*ast.File{file}
	info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
	config := types.Config{Sizes: types.SizesFor("gc", a.GOARCH)}
	pkg, err := config.Check(file.Name.Name, fset, files, info)
	if err != nil {
		return err
	}

	var findings []error
	for _, analyzer := range a.Vet {
		_, err := analyzer.Run(&analysis.Pass{
			Analyzer: analyzer, Fset: fset, Files: files, Pkg: pkg, TypesInfo: info, TypesSizes: config.Sizes,
			OtherFiles: []string{assembly.Name},
			ReadFile:   func(string) ([]byte, error) { return assembly.Content, nil },
			Report: func(d analysis.Diagnostic) {
				findings = append(findings, fmt.Errorf("%s: %s", fset.Position(d.Pos), d.Message))
			},
		})
		findings = append(findings, err)
	}
	return errors.Join(findings...)
}

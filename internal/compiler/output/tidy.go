package output

import (
	"bytes"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"

	"golang.org/x/tools/go/ast/astutil"
)

// tidy gives a Go file the imports that it uses, and formats it. No variable in
// generated code has the name of a package that it may import.
func tidy(f Source, timer Timer) ([]byte, error) {
	library, err := loadStdlib()
	if err != nil {
		return nil, err
	}
	paths := map[string]string{packageName(timer.Import): timer.Import}
	for path := range library {
		paths[packageName(path)] = path
	}

	// An empty import block gives the imports a place ahead of the first comment.
	clause := bytes.Index(f.Content, []byte("\npackage ")) + 1
	end := clause + bytes.IndexByte(f.Content[clause:], '\n')
	source := string(f.Content[:end]) + "\n\nimport ()\n" + string(f.Content[end:])

	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, f.Name, source, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	used := map[string]bool{}
	for node := range ast.Preorder(file) {
		if selector, ok := node.(*ast.SelectorExpr); ok {
			if id, ok := selector.X.(*ast.Ident); ok && paths[id.Name] != "" {
				used[paths[id.Name]] = true
			}
		}
	}
	for path := range used {
		astutil.AddImport(fset, file, path)
	}
	if len(used) == 0 {
		file.Decls = file.Decls[1:]
	}
	var b bytes.Buffer
	if err := format.Node(&b, fset, file); err != nil {
		return nil, err
	}
	return format.Source(b.Bytes())
}

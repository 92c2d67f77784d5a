package output

import (
	"bytes"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"

	"golang.org/x/tools/go/ast/astutil"
)

// standard maps the packages that generated code may use to their paths.
// No variable in that code has one of these names.
var standard = map[string]string{
	"atomic": "sync/atomic", "base64": "encoding/base64", "binary": "encoding/binary", "bits": "math/bits",
	"bytes": "bytes", "cmp": "cmp", "context": "context",
	"errors": "errors", "fmt": "fmt", "math": "math", "os": "os", "rand": "math/rand/v2",
	"runtime": "runtime", "sha256": "crypto/sha256", "slices": "slices", "strings": "strings",
	"sync": "sync", "testing": "testing", "unsafe": "unsafe",
}

// tidy gives a Go file the imports that it uses, and formats it.
func tidy(f Source) ([]byte, error) {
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
			if id, ok := selector.X.(*ast.Ident); ok && standard[id.Name] != "" {
				used[standard[id.Name]] = true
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

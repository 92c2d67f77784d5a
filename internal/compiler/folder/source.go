package folder

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/sketchgen/sketchgen/gen"
)

// text is a file, with the line endings that it had before any checkout on Windows.
type text struct {
	// code lacks the lines of base64 in a generated file, which may be hundreds of megabytes.
	code []byte
	sum  [sha256.Size]byte // of all lines
}

func (t text) generated() bool { return bytes.HasPrefix(t.code, []byte(gen.Header)) }

func readText(path string) (text, error) {
	f, err := os.Open(path)
	if err != nil {
		return text{}, err
	}
	t, err := scanText(f)
	return t, errors.Join(err, f.Close())
}

func scanText(r io.Reader) (text, error) {
	var t text
	hash, lines, newline := sha256.New(), bufio.NewScanner(r), []byte("\n")
	lines.Buffer(make([]byte, 1<<16), math.MaxInt)
	for lines.Scan() {
		line := lines.Bytes()
		hash.Write(line)
		hash.Write(newline)
		isData := len(line) == 120 && t.generated() && bytes.IndexByte(line, ' ') < 0 && line[0] != '\t'
		if !isData {
			t.code = append(append(t.code, line...), '\n')
		}
	}
	hash.Sum(t.sum[:0])
	return t, lines.Err()
}

// source is the package-level names of one Go file.
type source struct {
	pkg                string
	generated          bool
	declared, imported []string
	predeclared        []string // the names of Go's own, such as len, that a generated file uses
}

// parseSource reads what it can of a file, which need not be valid Go. A file
// that is tagged ignore has no package.
func parseSource(t text) source {
	s := source{generated: t.generated()}
	file, _ := parser.ParseFile(token.NewFileSet(), "", t.code, parser.ParseComments|parser.SkipObjectResolution)
	if file == nil || file.Name == nil || isIgnored(file) {
		return s
	}
	s.pkg = file.Name.Name
	for _, d := range file.Decls {
		switch d := d.(type) {
		case *ast.FuncDecl:
			if d.Recv == nil {
				s.declared = append(s.declared, d.Name.Name)
			}
		case *ast.GenDecl:
			for _, item := range d.Specs {
				s.record(item)
			}
		}
		if s.generated {
			s.recordPredeclared(d)
		}
	}
	return s
}

func (s *source) record(item ast.Spec) {
	switch item := item.(type) {
	case *ast.TypeSpec:
		// Packages from before Go 1.18 have this alias, which changes nothing.
		if item.Name.Name == "any" && item.Assign.IsValid() && types.ExprString(item.Type) == "interface{}" {
			return
		}
		s.declared = append(s.declared, item.Name.Name)
	case *ast.ValueSpec:
		for _, name := range item.Names {
			s.declared = append(s.declared, name.Name)
		}
	case *ast.ImportSpec:
		importPath, _ := strconv.Unquote(item.Path.Value)
		name := path.Base(strings.TrimSuffix(importPath, "/v2"))
		if item.Name != nil {
			name = item.Name.Name
		}
		s.imported = append(s.imported, name)
	}
}

// recordPredeclared relies on generated code naming nothing of its own like that.
func (s *source) recordPredeclared(d ast.Decl) {
	for node := range ast.Preorder(d) {
		id, ok := node.(*ast.Ident)
		if ok && types.Universe.Lookup(id.Name) != nil && !slices.Contains(s.predeclared, id.Name) {
			s.predeclared = append(s.predeclared, id.Name)
		}
	}
}

func isIgnored(file *ast.File) bool {
	return slices.ContainsFunc(file.Comments, func(g *ast.CommentGroup) bool {
		return g.Pos() < file.Package && slices.ContainsFunc(g.List, func(c *ast.Comment) bool {
			return strings.TrimSpace(c.Text) == "//go:build ignore"
		})
	})
}

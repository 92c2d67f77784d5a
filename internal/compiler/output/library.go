package output

import (
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/sketchgen/sketchgen/internal/compiler/support"
	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/internal/indexcheck"
)

// A declaration is a piece of package draw, support or indexcheck that can be copied into
// generated code. In its name and text, marker stands before a package-level
// name. A method's name starts with a dot, and its owner is the name of its type.
type declaration struct{ name, owner, text string }

const marker = "\x00"

// noteUses adds each name in some code to used, with a dot before one that is selected.
func noteUses(used map[string]bool, code string) {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(code)), []byte(code), nil, 0)
	for previous := token.ILLEGAL; previous != token.EOF; {
		_, next, name := s.Scan()
		if next == token.IDENT && previous == token.PERIOD {
			used["."+name] = true
		} else if next == token.IDENT {
			used[name] = true
		}
		previous = next
	}
}

// copyLibrary returns, for each text of code in turn, the declarations that it uses, directly or
// not, and that no earlier text has. Their names are made private to one sketcher.
func copyLibrary(private string, texts ...string) ([]string, error) {
	all, err := library()
	used, taken, copies := map[string]bool{"": true}, make([]bool, len(all)), make([]string, len(texts))
	isUsed := func(name string) bool { return used[strings.Replace(name, marker, private, 1)] }
	for n, code := range texts {
		copied := make([]string, len(all))
		for code != "" {
			noteUses(used, code)
			code = ""
			for i, d := range all {
				if !taken[i] && isUsed(d.name) && isUsed(d.owner) {
					copied[i], taken[i] = strings.ReplaceAll(d.text, marker, private), true
					code += copied[i]
				}
			}
		}
		copies[n] = strings.Join(copied, "")
	}
	return copies, err
}

var library = sync.OnceValues(func() ([]declaration, error) {
	var all []declaration
	for _, files := range []fs.FS{support.Source, draw.Source, indexcheck.Typed} {
		declarations, err := readPackage(files)
		if err != nil {
			return nil, err
		}
		all = append(all, declarations...)
	}
	return all, nil
})

// readPackage returns the functions, methods and types of a package.
func readPackage(files fs.FS) ([]declaration, error) {
	paths, err := fs.Glob(files, "*.go")
	if err != nil {
		return nil, err
	}
	var pieces []piece
	for _, path := range paths {
		source, err := fs.ReadFile(files, path)
		if err != nil {
			return nil, err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, source, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		for _, d := range file.Decls {
			switch d := d.(type) {
			case *ast.FuncDecl:
				pieces = append(pieces, piece{string(source), d, d.Doc, d.Name, d.Recv != nil})
			case *ast.GenDecl:
				if t, ok := d.Specs[0].(*ast.TypeSpec); ok {
					pieces = append(pieces, piece{string(source), d, d.Doc, t.Name, false})
				}
			}
		}
	}
	global := func(name string) bool {
		return slices.ContainsFunc(pieces, func(p piece) bool { return !p.method && p.name.Name == name })
	}
	declarations := make([]declaration, len(pieces))
	for i, p := range pieces {
		declarations[i] = declaration{name: marked(p.name.Name), text: p.mark(global)}
		if p.method {
			declarations[i].name, declarations[i].owner = "."+p.name.Name, marked(p.owner())
		}
	}
	return declarations, nil
}

// A piece is a declaration in its file, which is the first of its file set.
type piece struct {
	source string
	decl   ast.Decl
	doc    *ast.CommentGroup
	name   *ast.Ident
	method bool
}

// owner returns the name of a method's type.
func (p piece) owner() string {
	for node := range ast.Preorder(p.decl.(*ast.FuncDecl).Recv.List[0].Type) {
		if id, ok := node.(*ast.Ident); ok {
			return id.Name
		}
	}
	return ""
}

// mark returns the text of the piece and its doc comment, with global names marked.
func (p piece) mark(global func(string) bool) string {
	var b strings.Builder
	done := p.decl.Pos()
	if p.doc != nil {
		doc := p.source[p.doc.Pos()-1 : done-1]
		if !p.method {
			doc = strings.Replace(doc, p.name.Name, marked(p.name.Name), 1)
		}
		b.WriteString(doc)
	}
	for node := range ast.Preorder(p.decl) {
		if s, ok := node.(*ast.SelectorExpr); ok && p.source[s.Pos()-1:s.Sel.Pos()-1] == "draw." { // That is copied too.
			b.WriteString(p.source[done-1:s.Pos()-1] + marked(s.Sel.Name))
			done = s.End()
		}
		id, ok := node.(*ast.Ident)
		if ok && global(id.Name) && p.source[id.Pos()-2] != '.' && (id != p.name || !p.method) {
			b.WriteString(p.source[done-1:id.Pos()-1] + marked(id.Name))
			done = id.End()
		}
	}
	return b.String() + p.source[done-1:p.decl.End()-1] + "\n\n"
}

func marked(name string) string { return marker + strings.ToUpper(name[:1]) + name[1:] }

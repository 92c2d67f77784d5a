package gen

import (
	"go/ast"
	"go/parser"
	"go/token"
	"regexp"
	"strings"

	"github.com/sketchgen/sketchgen/internal/draw"
)

// copyDraw returns the declarations of package draw that code calls, directly
// or not, with its package-level names made private to one sketcher.
func copyDraw(private, code string) (string, error) {
	source := regexp.MustCompile(`\b(NewStream|Stream)\b`).ReplaceAllString(draw.Source, private+"${1}")
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "draw.go", source, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return "", err
	}
	text := func(doc *ast.CommentGroup, d ast.Decl) string {
		return source[fset.Position(doc.Pos()).Offset:fset.Position(d.End()).Offset] + "\n\n"
	}
	copied := make([]string, len(file.Decls))
	for grew := true; grew; {
		grew = false
		for i, d := range file.Decls {
			switch d := d.(type) {
			case *ast.GenDecl:
				if d.Tok != token.IMPORT {
					copied[i] = text(d.Doc, d)
				}
			case *ast.FuncDecl:
				if copied[i] == "" && (d.Recv == nil || calls(code, d.Name.Name)) {
					copied[i], grew = text(d.Doc, d), true
					code += copied[i]
				}
			}
		}
	}
	return strings.Join(copied, ""), nil
}

func calls(code, method string) bool {
	return regexp.MustCompile(`\.\s*` + method + `\s*\(`).MatchString(code)
}

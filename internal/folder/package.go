package folder

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/version"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/sketchgen/sketchgen/gen"
	"github.com/sketchgen/sketchgen/spec"
)

// goPackage is what a folder holds, and what this run has added to it.
type goPackage struct {
	dir     string
	name    string // "" while nothing decides it
	sources map[string]source
	added   map[string]spec.Spec // by the name of the first file
}

// source is the package-level names of one Go file.
type source struct {
	pkg                string
	generated          bool
	declared, imported []string
}

func loadPackage(dir string) (*goPackage, error) {
	p := &goPackage{dir: dir, sources: map[string]source{}, added: map[string]spec.Spec{}}
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return p, nil
	}
	if err != nil {
		return nil, fmt.Errorf("%w: give -dir a folder", err)
	}
	for _, entry := range entries {
		if name := entry.Name(); strings.HasSuffix(name, ".go") && !strings.ContainsAny(name[:1], "._") {
			if content, err := os.ReadFile(filepath.Join(dir, name)); err == nil {
				p.sources[name] = parseSource(content)
			}
		}
	}

	// The go command knows which files count, and the module. Outside of a
	// module, or without that command, the files have to speak for themselves.
	config := &packages.Config{
		Mode: packages.NeedName | packages.NeedFiles | packages.NeedModule, Dir: dir,
		Env: append(os.Environ(), "GOPROXY=off", "CGO_ENABLED=1"),
	}
	var built []string
	if loaded, err := packages.Load(config, "."); err == nil && len(loaded) == 1 {
		built = loaded[0].GoFiles
		if m := loaded[0].Module; m != nil && m.GoVersion != "" && version.Compare("go"+m.GoVersion, "go1.22") < 0 {
			return nil, fmt.Errorf("%s: the module is for Go %s, but generated code needs 1.22: run go mod edit -go=1.22", m.GoMod, m.GoVersion)
		}
	}
	p.name = p.chooseName(built)
	for _, file := range slices.Sorted(maps.Keys(p.sources)) {
		if s := p.sources[file]; s.pkg == p.name && slices.Contains(s.imported, "C") {
			return nil, fmt.Errorf("%s: this package uses cgo, and Go allows no assembly beside that: give -dir a package of its own", filepath.Join(dir, file))
		}
	}
	return p, nil
}

// chooseName returns the package of the user's own files. Generated files do
// not count, so that they follow when the user renames the package.
func (p *goPackage) chooseName(built []string) string {
	for _, file := range built {
		if s := p.sources[filepath.Base(file)]; !s.generated && s.pkg != "" {
			return s.pkg
		}
	}
	for _, file := range slices.Sorted(maps.Keys(p.sources)) {
		if s := p.sources[file]; !s.generated && s.pkg != "" {
			return strings.TrimSuffix(s.pkg, "_test")
		}
	}
	return ""
}

// nameFor returns the package that a sketcher goes into.
func (p *goPackage) nameFor(s spec.Spec) (string, error) {
	if s.Package != "" && p.name != "" && s.Package != p.name {
		return "", fmt.Errorf("%s: package %s differs from package %s in %s: remove the key, or give -dir another folder", s.Place("package"), s.Package, p.name, p.dir)
	}
	if p.name = cmp.Or(p.name, s.Package); p.name != "" {
		return p.name, nil
	}
	for _, file := range slices.Sorted(maps.Keys(p.sources)) {
		p.name = cmp.Or(p.name, p.sources[file].pkg) // that of earlier sketchers
	}
	dir, err := filepath.Abs(p.dir)
	if err != nil {
		return "", err
	}
	name := cmp.Or(p.name, strings.NewReplacer("-", "", ".", "", " ", "").Replace(filepath.Base(dir)))
	if !token.IsIdentifier(name) || name == "_" {
		return "", fmt.Errorf("%s: package is missing, and the folder's name %q is not a Go identifier: set package", s.Place("package"), filepath.Base(dir))
	}
	p.name = name
	return name, nil
}

// declare replaces a sketcher's files in the package, unless a name clashes.
func (p *goPackage) declare(s spec.Spec, files []gen.Source) error {
	var own source
	parsed := map[string]source{}
	for _, f := range files {
		if strings.HasSuffix(f.Name, ".go") {
			delete(p.sources, f.Name)
			parsed[f.Name] = parseSource(f.Content)
			own.declared = append(own.declared, parsed[f.Name].declared...)
			own.imported = append(own.imported, parsed[f.Name].imported...)
		}
	}
	if slices.Contains(own.imported, s.Name) {
		return fmt.Errorf("%s: name %s is also a package that the sketcher imports: choose another", s.Place("name"), s.Name)
	}
	for _, file := range slices.Sorted(maps.Keys(p.sources)) {
		other := p.sources[file]
		if other.pkg != p.name {
			continue
		}
		for _, name := range slices.Concat(other.declared, other.imported) {
			if slices.Contains(own.declared, name) || slices.Contains(own.imported, name) && slices.Contains(other.declared, name) {
				return fmt.Errorf("%s: the sketcher %s needs the name %s, which %s has taken: rename one of them, or give -dir a package of its own",
					s.Place("name"), s.Name, name, filepath.Join(p.dir, file))
			}
		}
	}
	maps.Copy(p.sources, parsed)
	return nil
}

// parseSource reads what it can of a file, which need not be valid Go. A file
// that is tagged ignore has no package.
func parseSource(content []byte) source {
	s := source{generated: isGenerated(content)}
	file, _ := parser.ParseFile(token.NewFileSet(), "", content, parser.ParseComments|parser.SkipObjectResolution)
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
	}
	return s
}

func (s *source) record(item ast.Spec) {
	switch item := item.(type) {
	case *ast.TypeSpec:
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

func isIgnored(file *ast.File) bool {
	return slices.ContainsFunc(file.Comments, func(g *ast.CommentGroup) bool {
		return g.Pos() < file.Package && slices.ContainsFunc(g.List, func(c *ast.Comment) bool {
			return strings.TrimSpace(c.Text) == "//go:build ignore"
		})
	})
}

package folder

import (
	"cmp"
	"errors"
	"fmt"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/spec"
)

// goPackage is what a folder holds, and what this run has added to it.
type goPackage struct {
	dir     string
	name    string // "" while nothing decides it
	sources map[string]source
	added   map[string]spec.Spec // by the name of the first file
}

func loadPackage(dir string) (*goPackage, error) {
	p := &goPackage{dir: dir, sources: map[string]source{}, added: map[string]spec.Spec{}}
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w: give -dir a folder", err)
	}
	err = checkModule(dir)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		name := entry.Name()
		if !strings.HasSuffix(name, ".go") || strings.ContainsAny(name[:1], "._") {
			continue
		}
		content, err := readText(filepath.Join(dir, name))
		if err == nil {
			p.sources[name] = parseSource(content)
		}
	}
	p.name = p.chooseName()
	for _, file := range slices.Sorted(maps.Keys(p.sources)) {
		if s := p.sources[file]; s.pkg == p.name && slices.Contains(s.imported, "C") {
			return nil, fmt.Errorf("%s: this package uses cgo, and Go allows no assembly beside that: give -dir a package of its own", filepath.Join(dir, file))
		}
	}
	return p, nil
}

// chooseName returns the package of the user's own files. A file that needs a
// build tag, such as tools, does not count. Nor do generated files, so that they
// follow when the user renames the package.
func (p *goPackage) chooseName() string {
	for _, built := range []func(dir, file string) bool{builtHere, builtSomewhere} {
		var ofTests string
		for _, file := range slices.Sorted(maps.Keys(p.sources)) {
			switch s := p.sources[file]; {
			case s.generated || s.pkg == "" || !built(p.dir, file):
			case strings.HasSuffix(file, "_test.go"):
				ofTests = cmp.Or(ofTests, strings.TrimSuffix(s.pkg, "_test"))
			default:
				return s.pkg
			}
		}
		if ofTests != "" {
			return ofTests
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
		if earlier := p.sources[file]; earlier.generated {
			p.name = cmp.Or(p.name, earlier.pkg)
		}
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
func (p *goPackage) declare(s spec.Spec, files map[string]source) error {
	var own source
	for name, f := range files {
		delete(p.sources, name)
		own.declared = append(own.declared, f.declared...)
		own.imported = append(own.imported, f.imported...)
		own.predeclared = append(own.predeclared, f.predeclared...)
	}
	for _, file := range slices.Sorted(maps.Keys(p.sources)) {
		other := p.sources[file]
		if other.pkg != p.name {
			continue
		}
		for _, name := range other.declared {
			if slices.Contains(own.predeclared, name) {
				return fmt.Errorf("%s: the sketcher %s needs Go's own %s, which %s hides by declaring another: rename that, or give -dir a package of its own",
					s.Place("name"), s.Name, name, filepath.Join(p.dir, file))
			}
		}
		for _, name := range slices.Concat(other.declared, other.imported) {
			if slices.Contains(own.declared, name) || slices.Contains(own.imported, name) && slices.Contains(other.declared, name) {
				return fmt.Errorf("%s: the sketcher %s needs the name %s, which %s has taken: rename one of them, or give -dir a package of its own",
					s.Place("name"), s.Name, name, filepath.Join(p.dir, file))
			}
		}
	}
	maps.Copy(p.sources, files)
	return nil
}

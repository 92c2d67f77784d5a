// Package runner compiles specs into a program and drives their sketchers in it.
//
// The program is the generated code, unchanged, in a scratch module that needs
// nothing but the standard library, so it builds offline. Programs are cached
// under a hash of all that decides them: the specs, the files that they name,
// the generator and the toolchain.
//
// When a context ends, the runner returns at once, and leaves no process and no
// temporary file behind.
package runner

import (
	"bytes"
	"context"
	"crypto/sha256"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"text/template"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/sketchgen/sketchgen/internal/batches"
	"github.com/sketchgen/sketchgen/internal/compiler/output"
	"github.com/sketchgen/sketchgen/internal/indexcheck"
	"github.com/sketchgen/sketchgen/spec"
)

//go:embed driver/*.go main.go.tmpl
var sources embed.FS

var mainTemplate = template.Must(template.ParseFS(sources, "main.go.tmpl"))

// Options vary a build. The zero value builds the generated code for this machine.
type Options struct {
	GOOS, GOARCH string
	Launcher     []string                             // an emulator and its arguments
	Stages       bool                                 // dense rows time each of their calls, for [Process.Stages]
	Edit         func(sketcher int, f *output.Source) // changes a file before the build
	// Weights compiles in the models that the specs name, where their files exist.
	// Without it, fit can run while a model is missing or stale.
	Weights bool
	// FewRows keeps the batches of [Process.Verify] small, for tests of very many sketchers.
	FewRows bool
}

func (o Options) variant() output.Variant {
	v := output.Variant{NoTests: true}
	if o.Stages {
		v.Timer = stageTimer
	}
	return v
}

// Program is a compiled set of sketchers.
type Program struct {
	Specs   []spec.Spec
	options Options
	command []string
}

// Build generates and compiles the specs, or finds them in the cache.
func Build(ctx context.Context, specs []spec.Spec, o Options) (*Program, error) {
	cache, err := cacheDir()
	if err != nil {
		return nil, err
	}
	tools, err := findToolchain(ctx, cache, o.GOOS, o.GOARCH)
	if err != nil {
		return nil, err
	}
	built := asBuilt(specs, o)
	generate := sync.OnceValues(func() ([]output.Source, error) { return module(ctx, built, o) })
	key, err := unlessCancelled(ctx, func() (string, error) {
		key, err := keyOfSpecs(built)
		if err == nil && o.Edit == nil {
			return fmt.Sprint(key, o.variant()), nil
		}
		// Only the source can tell what an edit does. Generating also explains a bad file.
		files, err := generate()
		return keyOfFiles(files), err
	})
	if err != nil {
		return nil, err
	}

	sum := sha256.Sum256([]byte(tools.identity + key))
	path, now := filepath.Join(cache, fmt.Sprintf("%s%x.exe", cachePrefix, sum[:16])), time.Now()
	missing := os.Chtimes(path, now, now) != nil
	if missing {
		files, err := unlessCancelled(ctx, generate)
		if err == nil {
			err = compile(ctx, tools, files, path)
		}
		if err != nil {
			return nil, err
		}
		trim(cache)
	}
	return &Program{specs, o, append(slices.Clone(o.Launcher), path)}, nil
}

// asBuilt returns the specs as the scratch module has them. The sketchers are S0, S1, ….
func asBuilt(specs []spec.Spec, o Options) []spec.Spec {
	built := slices.Clone(specs)
	for i := range built {
		s := &built[i]
		s.Name, s.Package = fmt.Sprint("S", i), "main"
		_, err := os.Stat(s.Path("weights"))
		if !o.Weights || errors.Is(err, fs.ErrNotExist) {
			s.Weights, s.Variance = "", ""
		}
	}
	return built
}

// module returns the files of the scratch module.
func module(ctx context.Context, specs []spec.Spec, o Options) ([]output.Source, error) {
	generated := make([][]output.Source, len(specs))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, s := range specs {
		group.Go(func() (err error) {
			if ctx.Err() != nil {
				return ctx.Err()
			}
			generated[i], err = output.Generate(s, o.variant())
			return err
		})
	}
	var main bytes.Buffer
	if err := errors.Join(group.Wait(), mainTemplate.Execute(&main, specs)); err != nil {
		return nil, err
	}
	files := []output.Source{{Name: "go.mod", Content: []byte("module scratch\n\ngo 1.22\n")}, {Name: "main.go", Content: main.Bytes()}}
	for i := range generated {
		for _, f := range generated[i] {
			if o.Edit != nil {
				o.Edit(i, &f)
			}
			files = append(files, f)
		}
	}
	driver, err := fs.Sub(sources, "driver")
	if err != nil {
		return nil, err
	}
	files, err = appendPackage(files, "driver", driver)
	if err == nil && slices.ContainsFunc(specs, func(s spec.Spec) bool { return s.Index != "" }) {
		files, err = appendPackage(files, "indexcheck", indexcheck.Source)
	}
	if err != nil {
		return nil, err
	}
	return appendPackage(files, "batches", batches.Source)
}

func appendPackage(files []output.Source, dir string, source fs.FS) ([]output.Source, error) {
	names, err := fs.Glob(source, "*.go")
	for _, name := range names {
		content, readErr := fs.ReadFile(source, name)
		files, err = append(files, output.Source{Name: dir + "/" + name, Content: content}), errors.Join(err, readErr)
	}
	return files, err
}

// compile builds files in a folder of their own, so that path appears whole or not at all.
func compile(ctx context.Context, tools toolchain, files []output.Source, path string) (err error) {
	dir, err := os.MkdirTemp(filepath.Dir(path), cachePrefix)
	if err != nil {
		return cacheError(err)
	}
	defer func() { err = errors.Join(err, removeAll(dir)) }()
	// The go command ignores a module at the root of its temporary folder.
	source := filepath.Join(dir, "scratch")
	for _, f := range files {
		name := filepath.Join(source, f.Name)
		err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, f.Content, 0o666))
		if err != nil {
			return cacheError(err)
		}
	}
	_, err = tools.run(ctx, dir, "build", "-C", source, "-trimpath", "-buildvcs=false", "-ldflags=-w", "-o", "program", ".")
	if err != nil {
		return err
	}
	return os.Rename(filepath.Join(source, "program"), path)
}

// Package runner compiles specs into a program and drives their sketchers in it.
//
// The program is the generated code, unchanged, in a scratch module that needs
// nothing but the standard library, so it builds offline. Programs are cached
// under the hash of their source.
package runner

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"text/template"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/sketchgen/sketchgen/gen"
	"github.com/sketchgen/sketchgen/spec"
)

//go:embed driver/*.go main.go.tmpl
var sources embed.FS

var mainTemplate = template.Must(template.ParseFS(sources, "main.go.tmpl"))

// Options vary a build. The zero value builds the generated code for this machine.
type Options struct {
	GOARCH   string
	Launcher []string                          // an emulator and its arguments
	Edit     func(sketcher int, f *gen.Source) // changes a file before the build
}

// Program is a compiled set of sketchers.
type Program struct {
	Specs   []spec.Spec
	command []string
}

// Build generates and compiles the specs, or finds them in the cache.
func Build(ctx context.Context, specs []spec.Spec, o Options) (*Program, error) {
	files, err := module(specs, o)
	if err != nil {
		return nil, err
	}
	// The user's workspace, flags and cross-compiling target are for other builds.
	env := []string{"GOWORK=off", "GOPROXY=off", "GOFLAGS=-mod=mod", "GO111MODULE=on", "CGO_ENABLED=0", "GOOS=" + runtime.GOOS, "GOARCH=" + cmp.Or(o.GOARCH, runtime.GOARCH)}
	toolchain, err := goCommand(ctx, os.TempDir(), env, "env", "GOVERSION", "GOARCH", "GOAMD64", "GOEXPERIMENT")
	if err != nil {
		return nil, err
	}
	hash := sha256.New()
	hash.Write(toolchain)
	for _, f := range files {
		hash.Write(fmt.Appendf(nil, "%s %d %s", f.Name, len(f.Content), f.Content))
	}

	cache, err := cacheDir()
	if err != nil {
		return nil, err
	}
	path := filepath.Join(cache, fmt.Sprintf("%s%x.exe", cachePrefix, hash.Sum(nil)[:16]))
	if now := time.Now(); os.Chtimes(path, now, now) != nil {
		if err := compile(ctx, files, env, path); err != nil {
			return nil, err
		}
		trim(cache)
	}
	return &Program{specs, append(slices.Clone(o.Launcher), path)}, nil
}

// module returns the files of the scratch module. The sketchers are S0, S1, ….
func module(specs []spec.Spec, o Options) ([]gen.Source, error) {
	generated := make([][]gen.Source, len(specs))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, s := range specs {
		s.Name, s.Package, s.Weights = fmt.Sprint("S", i), "main", ""
		group.Go(func() (err error) {
			generated[i], err = gen.Generate(s)
			return err
		})
	}
	var main bytes.Buffer
	if err := errors.Join(group.Wait(), mainTemplate.Execute(&main, specs)); err != nil {
		return nil, err
	}
	files := []gen.Source{{Name: "go.mod", Content: []byte("module scratch\n\ngo 1.22\n")}, {Name: "main.go", Content: main.Bytes()}}
	for i := range generated {
		for _, f := range generated[i] {
			if o.Edit != nil {
				o.Edit(i, &f)
			}
			files = append(files, f)
		}
	}
	names, err := fs.Glob(sources, "driver/*.go")
	for _, name := range names {
		content, readErr := sources.ReadFile(name)
		files, err = append(files, gen.Source{Name: name, Content: content}), errors.Join(err, readErr)
	}
	return files, err
}

// compile builds files in a folder of their own, so that path appears whole or not at all.
func compile(ctx context.Context, files []gen.Source, env []string, path string) (err error) {
	dir, err := os.MkdirTemp(filepath.Dir(path), cachePrefix)
	if err != nil {
		return cacheError(err)
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	if err := os.Mkdir(filepath.Join(dir, "driver"), 0o777); err != nil {
		return cacheError(err)
	}
	for _, f := range files {
		if err := os.WriteFile(filepath.Join(dir, f.Name), f.Content, 0o666); err != nil {
			return cacheError(err)
		}
	}
	if _, err := goCommand(ctx, dir, env, "build", "-trimpath", "-buildvcs=false", "-ldflags=-w", "-o", "program", "."); err != nil {
		return err
	}
	return os.Rename(filepath.Join(dir, "program"), path)
}

func goCommand(ctx context.Context, dir string, env []string, args ...string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, "go", args...)
	var stderr strings.Builder
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), env...), &stderr
	out, err := cmd.Output()
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return nil, errors.New("the go command is needed to build the sketcher, and is not on PATH: install Go 1.22 or later")
	case err != nil:
		return nil, fmt.Errorf("go %s: %w\n%s", args[0], err, stderr.String())
	}
	return out, nil
}

// Package folder puts generated sketchers into the folder of a Go package.
//
// It reads the package without compiling it, refuses whatever would clash with
// the user's files, and changes either all files or none.
package folder

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"strings"

	"github.com/sketchgen/sketchgen/gen"
	"github.com/sketchgen/sketchgen/internal/compiler/output"
	"github.com/sketchgen/sketchgen/spec"
)

// Job is a sketcher and the folder that it belongs in.
type Job struct {
	Spec spec.Spec
	Dir  string
}

// Change is a file that is missing or stale.
type Change struct {
	Path    string
	Missing bool
	content []byte
	remove  bool // the file is to go
}

// Changes generates the jobs and returns the files that differ from those on
// disk. It writes nothing.
func Changes(jobs []Job) ([]Change, error) {
	usual := debug.SetMemoryLimit(-1)
	defer debug.SetMemoryLimit(usual)

	var changes []Change
	var errs []error
	packages := map[string]*goPackage{}
	for _, job := range jobs {
		dir, err := filepath.Abs(job.Dir)
		if err != nil {
			return nil, err
		}
		if packages[dir] == nil {
			if packages[dir], err = loadPackage(job.Dir); err != nil {
				return nil, err
			}
		}
		debug.SetMemoryLimit(min(usual, memoryLimit(jobs, changes)))
		more, err := packages[dir].add(job.Spec)
		changes, errs = append(changes, more...), append(errs, err)
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	return changes, nil
}

// memoryLimit returns one for generating the next job. Left alone, the collector lets
// garbage grow as large as what is in use, and a spec at the limits uses over half a
// gigabyte. But a limit below what is in use would keep the collector running.
func memoryLimit(jobs []Job, done []Change) int64 {
	var held, scales int64
	for _, c := range done {
		held += int64(len(c.content))
	}
	for _, job := range jobs {
		for _, row := range job.Spec.ChosenDraws() {
			scales += 27 * int64(len(row)) // Each number is held twice, and once as text.
		}
		if job.Spec.Landmarks != "" {
			scales += 27 * int64(job.Spec.Output) * int64(job.Spec.InputDim())
		}
	}
	return held + max(650<<20, scales+64<<20)
}

// add generates a sketcher into the package, in memory.
func (p *goPackage) add(s spec.Spec) ([]Change, error) {
	var err error
	if s.Package, err = p.nameFor(s); err != nil {
		return nil, err
	}
	files, err := gen.Generate(s)
	if err != nil {
		return nil, err
	}
	if first, ok := p.added[files[0].Name]; ok {
		return nil, fmt.Errorf("%s: name %s needs the same files as %s at %s: rename one", s.Place("name"), s.Name, first.Name, first.Place("name"))
	}
	p.added[files[0].Name] = s

	var changes []Change
	parsed := map[string]source{}
	for _, f := range files {
		fresh, err := scanText(bytes.NewReader(f.Content))
		if err != nil {
			return nil, err
		}
		if strings.HasSuffix(f.Name, ".go") {
			parsed[f.Name] = parseSource(fresh)
		}
		path := filepath.Join(p.dir, f.Name)
		old, err := readGenerated(path, s.Name)
		switch missing := errors.Is(err, fs.ErrNotExist); {
		case err != nil && !missing:
			return nil, fmt.Errorf("%s: name %s needs the file %s, but %w: move that file, or choose another name", s.Place("name"), s.Name, path, err)
		case old.sum != fresh.sum:
			changes = append(changes, Change{Path: path, Missing: missing, content: f.Content})
		}
	}
	if s.Index == "" { // The file of an earlier index would no longer compile.
		name := strings.TrimSuffix(files[0].Name, ".go") + output.IndexSuffix
		if _, err := readGenerated(filepath.Join(p.dir, name), s.Name); err == nil {
			changes = append(changes, Change{Path: filepath.Join(p.dir, name), remove: true})
			delete(p.sources, name)
		}
	}
	return changes, p.declare(s, parsed)
}

var specName = regexp.MustCompile(`(?m)^//\tname: "?([^"\n]+)`)

// readGenerated reads a file that sketchgen wrote for the named sketcher.
func readGenerated(path, name string) (text, error) {
	info, err := os.Lstat(path)
	if err != nil {
		return text{}, err
	}
	if !info.Mode().IsRegular() {
		return text{}, errors.New("that is not a plain file")
	}
	t, err := readText(path)
	switch holds := specName.FindSubmatch(t.code); {
	case err != nil:
	case !t.generated():
		err = errors.New("sketchgen did not write it")
	case holds != nil && string(holds[1]) != name:
		err = fmt.Errorf("it holds the sketcher %s", holds[1])
	}
	return t, err
}

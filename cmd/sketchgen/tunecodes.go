package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/internal/tuning/recall"
	"github.com/sketchgen/sketchgen/internal/tuning/retune"
	"github.com/sketchgen/sketchgen/spec"
)

// A codesFile is the spec that tune writes for codes, with the center and the axes beside it.
type codesFile struct {
	*retune.File
	path   string          // or "" for standard output
	given  map[string]bool // the keys of the command line
	inputs []string
	mean   []byte // the file of the center, or nil if that is the user's
}

// takeMean makes a vector the center, unless the spec has one.
func (f *codesFile) takeMean(s spec.Spec, mean []float64) {
	if s.Center == "" {
		f.mean = data.NPYVector(mean)
	}
}

func (f codesFile) ownsCenter(c recall.Candidate) bool { return f.mean != nil && c.Centered }

// checkCenter is check for the mean, which is known before any trial.
func (f codesFile) checkCenter() error {
	if f.path == "" || f.mean == nil {
		return nil
	}
	return f.check("center", f.mean, "use it with -center, ")
}

// check refuses to replace the file of a key, unless tune wrote it for this spec or nothing in it would change.
func (f codesFile) check(key string, content []byte, otherWay string) error {
	path := beside(f.path, key)
	err := safefile.Check(path, f.inputs...)
	if err != nil {
		return err
	}
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) || f.Wrote(key, filepath.Base(path)) {
		return nil
	}
	if err == nil && info.Size() == int64(len(content)) {
		old, err := os.ReadFile(path)
		if err == nil && bytes.Equal(old, content) {
			return nil
		}
	}
	return fmt.Errorf("%s: it exists, and the %s would replace it: remove it, %sor give -o another name", path, key, otherWay)
}

// write returns the text of the spec. If there is a path, it writes that and the files that are tune's: all, or none.
func (f codesFile) write(best recall.Candidate, heading string) (string, error) {
	var files []safefile.Content
	center, axes := f.fromSpec(best.Spec.Center), ""
	if f.ownsCenter(best) {
		center, files = filepath.Base(beside(f.path, "center")), append(files, safefile.Content{Path: beside(f.path, "center"), Bytes: f.mean})
	}
	if best.Kind == recall.OnAxes {
		content, err := os.ReadFile(best.Spec.Path("axes"))
		if err = cmp.Or(err, f.check("axes", content, "")); err != nil {
			return "", err
		}
		axes, files = filepath.Base(beside(f.path, "axes")), append(files, safefile.Content{Path: beside(f.path, "axes"), Bytes: content})
	}
	text, err := f.MergeCodes(best.Spec, center, axes, heading, func(key string) bool { return f.given[key] })
	if err != nil || f.path == "" {
		return text, err
	}
	err = safefile.WriteAll(append(files, safefile.Content{Path: f.path, Bytes: []byte(text)}), f.inputs...)
	if err != nil {
		return "", err
	}
	if len(files) == 2 {
		notef("the center is in %s, and the axes are in %s: keep them with the spec", files[0].Path, files[1].Path)
	} else if len(files) == 1 {
		notef("the %s in %s: keep it with the spec", either(axes == "", "center is", "axes are"), files[0].Path)
	}
	if old := beside(f.path, "axes"); axes == "" && f.Wrote("axes", filepath.Base(old)) && os.Remove(old) == nil {
		notef("removed %s, which the spec no longer uses", old)
	}
	return text, nil
}

// fromSpec returns a path of the command line as the spec must name it.
func (f codesFile) fromSpec(path string) string {
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	dir, dirErr := filepath.Abs(filepath.Dir(f.path))
	file, fileErr := filepath.Abs(path)
	relative, err := filepath.Rel(dir, file)
	if errors.Join(dirErr, fileErr, err) != nil {
		return file
	}
	return filepath.ToSlash(relative)
}

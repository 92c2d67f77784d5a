// Package safefile writes a file so that it appears whole or not at all.
package safefile

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// File is written under a temporary name until [Commit].
type File struct {
	*os.File
	path string
}

// Create starts a file that will replace path, or the file that path links to.
// It refuses to replace any of the inputs.
func Create(path string, inputs ...string) (*File, error) {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, statErr := os.Stat(path)
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil && statErr == nil && os.SameFile(old, info) {
			return nil, fmt.Errorf("%s: it is also an input: give -o another name", path)
		}
	}
	if statErr == nil && !old.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: it is not a plain file: give -o another name", path)
	}
	temporary := filepath.Join(filepath.Dir(path), fmt.Sprintf(".%s.%08x", filepath.Base(path), rand.Uint32()))
	f, err := os.OpenFile(temporary, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, Explain(path, err)
	}
	file := &File{f, path}
	if statErr == nil {
		if err := f.Chmod(old.Mode().Perm()); err != nil {
			file.Abort()
			return nil, Explain(path, err)
		}
	}
	return file, nil
}

// Explain words an error of writing to path.
func Explain(path string, err error) error {
	if pathErr := new(fs.PathError); errors.As(err, &pathErr) {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: %w: nothing was written; check the folder, its permissions and its free space", path, err)
}

// Commit puts all the files in place, once all are complete.
func Commit(files ...*File) error {
	for _, f := range files {
		if err := f.Close(); err != nil {
			return Explain(f.path, err)
		}
	}
	for _, f := range files {
		if err := os.Rename(f.Name(), f.path); err != nil {
			return Explain(f.path, err)
		}
	}
	return nil
}

// Abort drops the file. After a commit it does nothing, so it can be deferred.
func (f *File) Abort() {
	_ = f.Close()           // It may be closed already,
	_ = os.Remove(f.Name()) // or renamed.
}

// Write replaces path with content.
func Write(path string, content []byte, inputs ...string) error {
	f, err := Create(path, inputs...)
	if err != nil {
		return err
	}
	defer f.Abort()
	if _, err := f.Write(content); err != nil {
		return Explain(path, err)
	}
	return Commit(f)
}

// Package safefile writes a file so that it appears whole or not at all.
package safefile

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"
)

// File is written under a temporary name until [Commit].
type File struct {
	*os.File
	path string
	gone bool // Commit is to remove path, and not to replace it
}

// unfinished holds the files that are neither committed nor aborted. Its lock is
// held while names change, so that [Abandon] never finds that half done.
var unfinished = struct {
	sync.Mutex
	files map[*File]bool
}{files: map[*File]bool{}}

// Create starts a file that will replace path, or the file that path links to.
// It refuses to replace any of the inputs, where "-" is the file behind standard input.
func Create(path string, inputs ...string) (*File, error) {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return create(path, inputs)
}

// Removal returns a file that is not to be written: committing it removes path.
func Removal(path string, inputs ...string) (*File, error) {
	f, err := create(path, inputs)
	if err == nil {
		f.gone = true
	}
	return f, err
}

// Check returns the error that [Create] would, so that a command can fail before its work.
func Check(path string, inputs ...string) error {
	f, err := Create(path, inputs...)
	if err == nil {
		f.Abort()
	}
	return err
}

func create(path string, inputs []string) (*File, error) {
	old, statErr := os.Stat(path)
	switch {
	case statErr == nil && isAmong(old, inputs):
		return nil, fmt.Errorf("%s: it is also an input: give the output another name", path)
	case statErr != nil && slices.ContainsFunc(inputs, func(other string) bool { return isSameName(path, other) }):
		return nil, fmt.Errorf("%s: the command has another use for this name: give each file its own", path)
	case statErr == nil && !old.Mode().IsRegular():
		return nil, fmt.Errorf("%s: it is not a plain file: give the output another name", path)
	}
	unfinished.Lock()
	defer unfinished.Unlock()
	f, err := os.OpenFile(hiddenName(path), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, Explain(path, err)
	}
	file := &File{File: f, path: path}
	if statErr == nil {
		if err := f.Chmod(old.Mode().Perm()); err != nil {
			file.drop()
			return nil, Explain(path, err)
		}
	}
	unfinished.files[file] = true
	return file, nil
}

// isSameName reports whether two paths would be one file, once that exists.
func isSameName(path, other string) bool {
	folder, err := os.Stat(filepath.Dir(path))
	return err == nil && filepath.Base(path) == filepath.Base(other) && isAmong(folder, []string{filepath.Dir(other)})
}

func isAmong(file fs.FileInfo, paths []string) bool {
	for _, path := range paths {
		info, err := os.Stat(path)
		if path == "-" {
			info, err = os.Stdin.Stat()
		}
		if err == nil && os.SameFile(file, info) {
			return true
		}
	}
	return false
}

// Explain words an error of writing to path.
func Explain(path string, err error) error {
	return fmt.Errorf("%s: %w: nothing was written; check the folder, its permissions and its free space", path, cause(err))
}

// cause returns an error without the temporary name in it.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		return linkErr.Err
	}
	return err
}

// hiddenName returns an unused one beside path.
func hiddenName(path string) string {
	return filepath.Join(filepath.Dir(path), fmt.Sprintf(".%.50s.%08x", filepath.Base(path), rand.Uint32()))
}

// Abort drops the file. After a commit it does nothing, so it can be deferred.
func (f *File) Abort() {
	unfinished.Lock()
	defer unfinished.Unlock()
	f.drop()
}

func (f *File) drop() {
	_ = f.Close()           // It may be closed already,
	_ = os.Remove(f.Name()) // or renamed.
	delete(unfinished.files, f)
}

// Abandon drops every unfinished file, for a process that is about to exit while
// other goroutines still work. Any later call into this package blocks for good.
func Abandon() {
	unfinished.Lock()
	for f := range unfinished.files {
		f.drop()
	}
}

// Write replaces path with content.
func Write(path string, content []byte, inputs ...string) error {
	return WriteAll([]Content{{path, content}}, inputs...)
}

// Content is what a file is to hold.
type Content struct {
	Path  string
	Bytes []byte
}

// WriteAll replaces several files, once all are complete.
func WriteAll(contents []Content, inputs ...string) error {
	var files []*File
	for _, c := range contents {
		f, err := Create(c.Path, inputs...)
		if err != nil {
			return err
		}
		defer f.Abort()
		_, err = f.Write(c.Bytes)
		if err != nil {
			return Explain(c.Path, err)
		}
		files = append(files, f)
	}
	return Commit(files...)
}

package folder

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Write makes all the changes or, after an error, none.
//
// Every file is first written under a temporary name, which is where a full
// disk shows. Only renames follow, and those can be undone.
func Write(changes []Change) error {
	var t transaction
	err := t.write(changes)
	if err != nil {
		for _, undo := range slices.Backward(t.undo) {
			err = errors.Join(err, undo())
		}
		err = fmt.Errorf("%w: no file was changed; check the folder's permissions and free space", err)
	}
	for _, path := range t.temporary {
		if removeErr := os.Remove(path); !errors.Is(removeErr, fs.ErrNotExist) {
			err = errors.Join(err, removeErr)
		}
	}
	return err
}

type transaction struct {
	undo      []func() error
	temporary []string
}

func (t *transaction) write(changes []Change) error {
	fresh, saved := make([]string, len(changes)), make([]string, len(changes))
	for i, c := range changes {
		err := t.mkdirAll(filepath.Dir(c.Path))
		if err == nil {
			fresh[i], err = t.stage(c.Path, bytes.NewReader(c.content))
		}
		if err == nil && !c.Missing {
			saved[i], err = t.backUp(c.Path)
		}
		if err != nil {
			return err
		}
	}
	for i, c := range changes {
		if err := os.Rename(fresh[i], c.Path); err != nil {
			return err
		}
		t.undo = append(t.undo, func() error {
			if c.Missing {
				return os.Remove(c.Path)
			}
			return os.Rename(saved[i], c.Path)
		})
		if c.remove {
			if err := os.Remove(c.Path); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *transaction) backUp(path string) (string, error) {
	old, err := os.Open(path)
	if err != nil {
		return "", err
	}
	saved, err := t.stage(path, old)
	return saved, errors.Join(err, old.Close())
}

// stage writes content beside path, under a name that the go command ignores.
func (t *transaction) stage(path string, content io.Reader) (string, error) {
	f, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*")
	if err != nil {
		return "", err
	}
	t.temporary = append(t.temporary, f.Name())
	_, err = io.Copy(f, content)
	return f.Name(), errors.Join(err, f.Chmod(0o644), f.Close())
}

func (t *transaction) mkdirAll(dir string) error {
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := t.mkdirAll(filepath.Dir(dir)); err != nil {
		return err
	}
	if err := os.Mkdir(dir, 0o777); err != nil {
		return err
	}
	// Whatever is in a new folder is ours.
	t.undo = append(t.undo, func() error { return os.RemoveAll(dir) })
	return nil
}

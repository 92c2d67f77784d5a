package safefile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
)

// These are variables so that tests can make them fail.
var rename, link = os.Rename, os.Link

// Commit puts all the files in place, once all are complete. If one cannot be, it puts back what the others replaced.
func Commit(files ...*File) error {
	for _, f := range files {
		if err := f.Close(); err != nil {
			return Explain(f.path, err)
		}
	}
	unfinished.Lock()
	defer unfinished.Unlock()
	var changes []change
	for _, f := range files {
		c, err := f.put(len(files) > 1)
		changes = append(changes, c)
		if err != nil {
			return undo(changes, f.path, err)
		}
	}
	for i, f := range files {
		changes[i].forget()
		f.drop()
	}
	return nil
}

// A change is what has happened to one path.
type change struct {
	path    string
	saved   string // another name of the file that was there, or ""
	touched bool   // path is no longer as it was
}

// put gives the file its name. If the change may have to be undone, it keeps the old file under another.
func (f *File) put(undoable bool) (c change, err error) {
	c.path = f.path
	old, statErr := os.Lstat(f.path)
	if undoable && statErr == nil && !old.IsDir() {
		saved := hiddenName(f.path)
		if link(f.path, saved) != nil { // Some file systems have no links, and there path is missing for a moment.
			if err := rename(f.path, saved); err != nil {
				return c, err
			}
			c.touched = true
		}
		c.saved = saved
	}
	if !f.gone {
		err = rename(f.Name(), f.path)
	} else if err = os.Remove(f.path); errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	c.touched = c.touched || err == nil
	return c, err
}

func (c change) forget() {
	if c.saved != "" {
		_ = os.Remove(c.saved) // At worst a hidden copy stays.
	}
}

// undo takes the changes back after a failure at path, and returns an error that says how things now stand.
func undo(changes []change, path string, failure error) error {
	var stuck []string
	for _, c := range slices.Backward(changes) {
		switch {
		case !c.touched:
			c.forget()
		case c.saved == "":
			if err := os.Remove(c.path); err != nil && !errors.Is(err, fs.ErrNotExist) {
				stuck = append(stuck, "remove the new "+c.path)
			}
		case rename(c.saved, c.path) != nil:
			stuck = append(stuck, fmt.Sprintf("move %s back to %s", c.saved, c.path))
		}
	}
	if stuck != nil {
		return fmt.Errorf("%s: %w, and other files have changed already: %s", path, cause(failure), strings.Join(stuck, ", and "))
	}
	return Explain(path, failure)
}

// Package model reads and writes the small .npy matrices that a spec can name:
// the weights of a linear model, and chosen frequencies.
package model

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/sketchgen/sketchgen/internal/data"
)

// File is a matrix, and what sketchgen knows of it if it wrote the file.
type File struct {
	Rows [][]float64
	About
}

// About follows the array as a line of JSON, which NumPy ignores. In the same
// file, it cannot be lost or mixed up.
type About struct {
	Version     int      `json:"version"`
	Fingerprint string   `json:"fingerprint,omitempty"`
	Classes     []string `json:"classes,omitempty"`
	Ridge       float64  `json:"ridge,omitempty"`
	// These are of the training file. They came after the first release, which ignores them.
	Columns    []string `json:"columns,omitempty"`
	FirstIndex *int     `json:"first_index,omitempty"`
}

// MaxNumbers is the most that a file may have.
const MaxNumbers = 1 << 26

const (
	marker  = "\nsketchgen "
	version = 1
)

// Bytes returns the file, unless [Read] would refuse it.
func (f File) Bytes() ([]byte, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	f.Version = version
	about, err := json.Marshal(f.About)
	content := data.NPYHeader("f8", len(f.Rows), len(f.Rows[0]))
	for _, row := range f.Rows {
		if err == nil {
			content, err = binary.Append(content, binary.NativeEndian, row)
		}
	}
	return append(append(content, marker...), append(about, '\n')...), err
}

func (f File) check() error {
	switch {
	case len(f.Rows) == 0 || len(f.Rows[0]) == 0:
		return errors.New("there are no numbers to save")
	case len(f.Rows) > MaxNumbers/len(f.Rows[0]):
		return fmt.Errorf("%d rows of %d numbers are above the limit of %d in a file: use fewer", len(f.Rows), len(f.Rows[0]), MaxNumbers)
	case f.Classes != nil && len(f.Classes) != len(f.Rows):
		return fmt.Errorf("there are %d classes for %d rows of weights: give one for each", len(f.Classes), len(f.Rows))
	case slices.ContainsFunc(f.Classes, func(class string) bool { return !utf8.ValidString(class) }):
		return errors.New("the name of a class is not UTF-8, and would not be stored as it is: decode it first")
	case f.FirstIndex != nil && *f.FirstIndex != 0 && *f.FirstIndex != 1:
		return fmt.Errorf("the first index is %d: use 0 or 1", *f.FirstIndex)
	}
	for r, row := range f.Rows {
		if len(row) != len(f.Rows[0]) || slices.ContainsFunc(row, func(v float64) bool { return v-v != 0 }) {
			return fmt.Errorf("row %d is not %d finite numbers, and so cannot be saved", r, len(f.Rows[0]))
		}
	}
	return nil
}

// Read reads a file. A vector of the given width counts as one row.
func Read(path string, width int) (f File, err error) {
	r, err := data.Open(path, data.Options{Vector: width, Trailer: true})
	if err != nil {
		return f, err
	}
	defer func() { err = errors.Join(err, r.Close()) }()
	for {
		row, err := r.Next()
		switch {
		case errors.Is(err, io.EOF):
			return f, f.readAbout(path, r.Trailer())
		case err != nil:
			return f, err
		case r.Sparse || (len(f.Rows)+1)*r.Width > MaxNumbers:
			return f, fmt.Errorf("%s: it is not a dense matrix of at most %d numbers: save one with numpy.save", path, MaxNumbers)
		}
		f.Rows = append(f.Rows, row.Clone().Value)
	}
}

func (f *File) readAbout(path string, trailer []byte) error {
	about, ok := bytes.CutPrefix(trailer, []byte(marker))
	switch {
	case len(trailer) == 0:
	case !ok || json.Unmarshal(about, &f.About) != nil || f.check() != nil:
		return fmt.Errorf("%s: what follows its array is damaged: copy or save it again", path)
	case f.Version != version:
		return fmt.Errorf("%s: it has the format version %d, but this sketchgen reads %d: use a newer one", path, f.Version, version)
	}
	return nil
}

// Weights reads a linear model, and checks that it is one for these features.
func Weights(path string, features int, fingerprint string) (File, error) {
	f, err := Read(path, features+1)
	switch {
	case err != nil:
	case len(f.Rows[0]) != features+1:
		err = fmt.Errorf("%s: its shape is (%d, %d), but weights for %d features need (targets, %d), with the intercept last: "+
			"export numpy.insert(numpy.atleast_2d(coef_), coef_.shape[-1], intercept_, axis=1)",
			path, len(f.Rows), len(f.Rows[0]), features, features+1)
	case f.Fingerprint != "" && f.Fingerprint != fingerprint:
		err = fmt.Errorf("%s: it was fitted to features with the fingerprint %.40q, but these have %q: fit it again, or restore the spec", path, f.Fingerprint, fingerprint)
	}
	return f, err
}

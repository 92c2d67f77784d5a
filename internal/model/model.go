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
}

const (
	marker     = "\nsketchgen "
	version    = 1
	maxNumbers = 1 << 26
)

// Bytes returns the file.
func (f File) Bytes() ([]byte, error) {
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
		case r.Sparse || (len(f.Rows)+1)*r.Width > maxNumbers:
			return f, fmt.Errorf("%s: it is not a dense matrix of at most %d numbers: save one with numpy.save", path, maxNumbers)
		}
		f.Rows = append(f.Rows, row.Clone().Value)
	}
}

func (f *File) readAbout(path string, trailer []byte) error {
	about, ok := bytes.CutPrefix(trailer, []byte(marker))
	switch {
	case len(trailer) == 0:
	case !ok || json.Unmarshal(about, &f.About) != nil || f.Classes != nil && len(f.Classes) != len(f.Rows):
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
		err = fmt.Errorf("%s: its shape is (%d, %d), but weights for %d features need (targets, %d), with the intercept last: export numpy.column_stack([coef_, intercept_])",
			path, len(f.Rows), len(f.Rows[0]), features, features+1)
	case f.Fingerprint != "" && f.Fingerprint != fingerprint:
		err = fmt.Errorf("%s: it was fitted to features with the fingerprint %.40q, but these have %q: fit it again, or restore the spec", path, f.Fingerprint, fingerprint)
	}
	return f, err
}

// Package apply streams a data file through a compiled sketcher into a file of features or of codes.
package apply

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unsafe"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/spec"
)

// Format is a kind of output.
type Format string

// The formats.
const (
	NPY    Format = "npy"
	CSV    Format = "csv"
	LIBSVM Format = "libsvm"
)

// FormatOf returns the format that a file's extension names, or "".
func FormatOf(path string) Format {
	return map[string]Format{".npy": NPY, ".csv": CSV, ".libsvm": LIBSVM, ".svm": LIBSVM, ".svmlight": LIBSVM}[strings.ToLower(filepath.Ext(path))]
}

// Job is one run. The process's first sketcher is the one to use.
type Job struct {
	Process *runner.Process
	Data    *data.Reader
	Inputs  []string // paths that must not be overwritten

	Path     string // of the output, or "-" for Stdout
	Stdout   io.Writer
	Format   Format
	Exact    bool // labels get no apostrophe; see [data.Cell]
	Codes    bool // write the codes or the sign bits, and not the features; the format must be NPY
	Progress func(rows int)
	Note     func(format string, args ...any)
}

// LabelsPath returns where the labels of a .npy output go.
func LabelsPath(path string) string {
	return strings.TrimSuffix(path, filepath.Ext(path)) + ".labels.csv"
}

// Run writes the features or the code of every row, in order. On an error, no file has changed.
func (j Job) Run(ctx context.Context) error {
	if j.Process.Specs[0].Precision == spec.Float32 {
		return run[float32](ctx, j)
	}
	return run[float64](ctx, j)
}

func run[T runner.Float](ctx context.Context, j Job) error {
	s := j.Process.Specs[0]
	sketcher, err := runner.Fastest[T](j.Process, 0, s.Seed)
	if err != nil {
		return err
	}
	var files []*safefile.File
	for _, path := range j.paths() {
		f, err := safefile.Create(path, j.Inputs...)
		if err != nil {
			return err
		}
		defer f.Abort()
		files = append(files, f)
	}
	stale, err := j.staleLabels()
	if err != nil {
		return err
	}
	if stale != nil {
		defer stale.Abort()
	}
	// text is the output or, beside a .npy, the labels. Flush reports its errors.
	text := bufio.NewWriterSize(j.Stdout, 1<<20)
	if len(files) > 0 {
		text.Reset(files[len(files)-1])
	}
	_, _ = text.WriteString(j.header(s))

	guarded := "" // the first label that a spreadsheet would run
	rows, rowBytes := 0, int64(runner.FeatureFloats(s))*int64(unsafe.Sizeof(T(0)))
	err = runner.EachBlock(ctx, j.Data, s, func(b *runner.Block[T]) (err error) {
		var features []T
		switch {
		case j.Codes:
			err = writeCodes(files[0], j.Path, sketcher, b, rows)
		case j.Format == NPY:
			err = sketcher.WriteFeatures(b, files[0].Name(), data.NPYHeaderSize+int64(rows)*rowBytes)
		default:
			features, err = sketcher.Features(b)
		}
		if err == nil {
			err = writeText(text, j, b, features)
		}
		if i := slices.IndexFunc(b.Labels, data.NeedsGuard); i >= 0 && guarded == "" {
			guarded = b.Labels[i]
		}
		rows += b.Len()
		j.Progress(rows)
		return err
	})
	if errors.As(err, new(runner.WriteError)) {
		return safefile.Explain(j.Path, err)
	} else if err != nil {
		return err
	}
	if j.Format == NPY {
		_, err = files[0].WriteAt(j.npyHeader(s, rows), 0)
	}
	if err = errors.Join(err, text.Flush()); err != nil {
		return safefile.Explain(j.Path, err)
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if stale != nil {
		files = append(files, stale)
	}
	if err := safefile.Commit(files...); err != nil {
		return err
	}
	if guarded != "" && !j.Exact && j.Format != LIBSVM {
		j.Note("%s", data.GuardNote(guarded))
	}
	switch {
	case stale != nil:
		j.Note("removed %s, which had the labels of earlier features", LabelsPath(j.Path))
	case j.Format == NPY && j.Data.Labelled:
		j.Note("the labels are in %s", LabelsPath(j.Path))
	}
	return nil
}

// writeCodes puts those of a block after so many earlier rows.
func writeCodes[T runner.Float](f io.WriterAt, path string, sketcher runner.Remote[T], b *runner.Block[T], earlier int) error {
	codes, err := sketcher.Codes(b)
	if err != nil {
		return err
	}
	_, err = f.WriteAt(codes, data.NPYHeaderSize+int64(earlier)*int64(len(codes)/b.Len()))
	if err != nil {
		return safefile.Explain(path, err)
	}
	return nil
}

// staleLabels returns the removal of a file that would pass for the labels of features that have
// none, or nil. It refuses a file of that name that apply did not write, with labels or without.
func (j Job) staleLabels() (*safefile.File, error) {
	if j.Format != NPY {
		return nil, nil
	}
	path := LabelsPath(j.Path)
	f, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	const header = data.LabelColumn + "\n"
	start := make([]byte, len(header))
	if err == nil {
		_, _ = io.ReadFull(f, start) // A short file is not apply's either.
		_ = f.Close()
	}
	if string(start) != header {
		return nil, fmt.Errorf("%s: it would pass for the labels of %s, and apply did not write it: move it, or give -o another name", path, j.Path)
	}
	if other := j.otherOwner(path); other != "" {
		return nil, fmt.Errorf("%s: it has the labels of %s, and would pass for those of %s: give -o a name that differs before its last dot", path, other, j.Path)
	}
	if j.Data.Labelled {
		return nil, nil
	}
	return safefile.Removal(path, j.Inputs...)
}

// otherOwner returns another array whose labels have a path, as z.v1 is to z.v2; or else "".
func (j Job) otherOwner(labels string) string {
	if _, err := os.Stat(j.Path); err == nil {
		return ""
	}
	folder := filepath.Dir(labels)
	entries, _ := os.ReadDir(folder) // What cannot be listed cannot be looked at.
	for _, entry := range entries {
		other := filepath.Join(folder, entry.Name())
		if entry.Type().IsRegular() && LabelsPath(other) == filepath.Clean(labels) && data.IsNPY(other) {
			return other
		}
	}
	return ""
}

func (j Job) paths() []string {
	switch {
	case j.Path == "-":
		return nil
	case j.Format == NPY && j.Data.Labelled:
		return []string{j.Path, LabelsPath(j.Path)}
	}
	return []string{j.Path}
}

func (j Job) npyHeader(s spec.Spec, rows int) []byte {
	if j.Codes {
		return data.NPYHeader("u1", rows, runner.CodeBytes(s))
	}
	return data.NPYHeader(dtype(s), rows, s.Output)
}

func dtype(s spec.Spec) string {
	size := map[spec.Precision]int{spec.Float32: 4, spec.Float64: 8}[s.Precision]
	if s.Field == spec.Complex {
		return fmt.Sprint("c", 2*size)
	}
	return fmt.Sprint("f", size)
}

// Package apply streams a data file through a compiled sketcher into a file of features.
package apply

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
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
	Progress func(rows int)
}

// LabelsPath returns where the labels of a .npy output go.
func LabelsPath(path string) string {
	return strings.TrimSuffix(path, filepath.Ext(path)) + ".labels.csv"
}

// Run writes the features of every row, in order. On an error, no file has changed.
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
	// text is the output or, beside a .npy, the labels. Flush reports its errors.
	text := bufio.NewWriterSize(j.Stdout, 1<<20)
	if len(files) > 0 {
		text.Reset(files[len(files)-1])
	}
	_, _ = text.WriteString(j.header(s))

	rows, rowBytes := 0, int64(runner.FeatureFloats(s))*int64(unsafe.Sizeof(T(0)))
	err = runner.EachBlock(ctx, j.Data, s, func(b *runner.Block[T]) (err error) {
		var features []T
		if j.Format == NPY {
			err = sketcher.WriteFeatures(b, files[0].Name(), data.NPYHeaderSize+int64(rows)*rowBytes)
		} else {
			features, err = sketcher.Features(b)
		}
		if err == nil {
			err = writeText(text, j, b, features)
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
		_, err = files[0].WriteAt(data.NPYHeader(dtype(s), rows, s.Output), 0)
	}
	if err = errors.Join(err, text.Flush()); err != nil {
		return safefile.Explain(j.Path, err)
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return safefile.Commit(files...)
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

func dtype(s spec.Spec) string {
	size := map[spec.Precision]int{spec.Float32: 4, spec.Float64: 8}[s.Precision]
	if s.Field == spec.Complex {
		return fmt.Sprint("c", 2*size)
	}
	return fmt.Sprint("f", size)
}

func (j Job) header(s spec.Spec) string {
	var names []string
	if j.Data.Labelled && j.Format != LIBSVM {
		names = append(names, "label")
	}
	for i := 0; i < s.Output && j.Format == CSV; i++ {
		if s.Field == spec.Complex {
			names = append(names, fmt.Sprintf("z%d_re,z%[1]d_im", i))
		} else {
			names = append(names, fmt.Sprint("z", i))
		}
	}
	if names == nil {
		return ""
	}
	return strings.Join(names, ",") + "\n"
}

// writeText formats a block on all cores, because that costs far more than sketching it.
func writeText[T runner.Float](w io.Writer, j Job, b *runner.Block[T], features []T) error {
	for r, label := range b.Labels {
		if _, ok := data.Number(label); j.Format == LIBSVM && j.Data.Labelled && !ok {
			return fmt.Errorf("%s: row %d: the label %q is not a number, as LIBSVM needs: write a .csv instead", b.Source, b.Lines[r], label)
		}
	}
	width, parts := len(features)/b.Len(), make([][]byte, runtime.GOMAXPROCS(0))
	var wg sync.WaitGroup
	for p := range parts {
		wg.Go(func() {
			for r := p * b.Len() / len(parts); r < (p+1)*b.Len()/len(parts); r++ {
				parts[p] = appendRow(parts[p], j, b.Labels[r], features[r*width:][:width])
			}
		})
	}
	wg.Wait()
	for _, part := range parts {
		if _, err := w.Write(part); err != nil {
			return safefile.Explain(j.Path, err)
		}
	}
	return nil
}

func appendRow[T runner.Float](line []byte, j Job, label string, features []T) []byte {
	switch {
	case j.Format == LIBSVM && !j.Data.Labelled:
		return data.AppendLIBSVM(append(line, '0'), features)
	case j.Format == LIBSVM:
		return data.AppendLIBSVM(append(line, label...), features)
	case j.Format == CSV && j.Data.Labelled:
		return data.AppendCSV(append(line, data.Cell(label)+","...), features)
	case j.Format == CSV:
		return data.AppendCSV(line, features)
	case j.Data.Labelled:
		return append(line, data.Cell(label)+"\n"...)
	}
	return line
}

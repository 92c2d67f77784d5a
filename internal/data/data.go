// Package data streams rows of numbers from files as people save them, and
// writes features back.
//
// It reads CSV and TSV, NumPy .npy, LIBSVM and IDX, each also gzipped, and tells
// them apart by content. Where a file could mean two things, the error says so
// and names the flag that settles it. docs/data.md is the reference.
package data

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"unicode/utf8"
)

// Row is one row of a file. Its slices last until the next row is read.
type Row struct {
	Index []int32 // ascending and distinct; nil if Value has every input
	Value []float64
	Label string
	Line  int // where the file has it, counted from 1
}

// Clone returns a row that lasts.
func (r Row) Clone() Row {
	r.Index, r.Value = slices.Clone(r.Index), slices.Clone(r.Value)
	return r
}

// Options say how to read a file. The zero value finds out what it can.
type Options struct {
	Width   int     // the inputs that a row must have, or 0 for any number
	Vector  int     // the length at which an array of one axis is one row, if not Width
	Trailer bool    // keep what follows an array, rather than refuse it
	Largest float64 // the greatest magnitude allowed, or 0 for any that is finite

	Label, Labels, Columns                           string
	Rows                                             int
	Header, Delimiter, Decimal, Encoding, FirstIndex string
}

// Bind defines the flags of the options.
func (o *Options) Bind(flags *flag.FlagSet) {
	flags.StringVar(&o.Label, "label", "", "the `column` of labels, by name or by number from 1")
	flags.StringVar(&o.Labels, "labels", "", "a `file` with one label for each row")
	flags.StringVar(&o.Columns, "columns", "", "the `columns` of inputs, such as 2-5,8,age (default all but the label)")
	flags.Func("rows", "read only the first `n` rows", func(text string) (err error) {
		if _, err = fmt.Sscanln(text, &o.Rows); err != nil || o.Rows < 1 {
			return errors.New("want a whole number from 1 up")
		}
		return nil
	})
	choice := func(field *string, name, usage string, words ...string) {
		flags.Func(name, usage, func(text string) error {
			if *field = text; !slices.Contains(words, text) {
				return fmt.Errorf("want one of %q", words)
			}
			return nil
		})
	}
	choice(&o.Header, "header", "whether a text file starts with names: `yes` or no", "yes", "no", "true", "false")
	choice(&o.Delimiter, "delimiter", "what parts the cells of a text file: `comma`, semicolon, tab, pipe or space", "comma", "semicolon", "tab", "pipe", "space", ",", ";", "|")
	choice(&o.Decimal, "decimal", "the decimal mark of a text file: `point` or comma", "point", "comma", ".", ",")
	choice(&o.FirstIndex, "first-index", "the `number` of the first input in a LIBSVM file: 0 or 1", "0", "1")
	flags.StringVar(&o.Encoding, "encoding", "", "the code page of a text file that is not Unicode, such as `windows-1252`")
}

// maxWidth is the longest dense row.
const maxWidth = 1 << 24

// A format yields the rows of one kind of file, and then io.EOF.
type format interface {
	next() (Row, error)
}

// Reader reads the rows of a file, with their labels.
type Reader struct {
	Name     string
	Width    int
	Sparse   bool
	Labelled bool
	Notes    []string // what it took for granted
	Trailer  []byte   // see Options

	options Options
	source  *source
	format  format
	labels  *Reader
	count   int
}

// Open starts reading a file, or standard input for "-".
func Open(path string, o Options) (*Reader, error) {
	switch {
	case o.Label != "" && o.Labels != "":
		return nil, errors.New("-label and -labels both give labels: keep one")
	case path == "-" && o.Labels == "-":
		return nil, errors.New("standard input cannot hold both the data and -labels: put one in a file")
	}
	r, err := open(path, o, false)
	if err != nil {
		return nil, err
	}
	if o.Width > 0 && r.Width != o.Width {
		err = r.wrongWidth()
	} else if o.Labels != "" {
		r.Labelled = true
		r.labels, err = open(o.Labels, Options{Encoding: o.Encoding, Decimal: o.Decimal}, true)
	}
	if err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

// open starts on a file of rows, or of labels alone.
func open(path string, o Options, labels bool) (*Reader, error) {
	src, err := openSource(path)
	if err != nil {
		return nil, err
	}
	r := &Reader{Name: src.name, options: o, source: src}
	if r.format, err = r.detect(labels); err != nil {
		return nil, errors.Join(r.placed(err), r.Close())
	}
	return r, nil
}

func (r *Reader) wrongWidth() error {
	wayOut := "pick them with -columns, or change the spec's input"
	if r.Width == r.options.Width+1 && !r.Labelled && r.options.Labels == "" {
		wayOut = "if one is a label, name it with -label; or " + wayOut
	}
	return fmt.Errorf("%s: row 1, column %d: a row has %d inputs, but the spec has %d: %s",
		r.Name, min(r.Width, r.options.Width)+1, r.Width, r.options.Width, wayOut)
}

// Next returns the next row, or io.EOF. A file with no rows is an error.
func (r *Reader) Next() (Row, error) {
	if r.count > 0 && r.count == r.options.Rows {
		return Row{}, io.EOF
	}
	row, err := r.format.next()
	ended := errors.Is(err, io.EOF)
	switch {
	case ended && r.count == 0:
		return row, r.placed(errNoRows)
	case err != nil && !ended:
		return row, r.placed(err)
	case r.labels != nil:
		label, labelErr := r.labels.Next()
		switch labelsEnded := errors.Is(labelErr, io.EOF); {
		case labelErr != nil && !labelsEnded:
			return row, labelErr
		case labelsEnded && !ended:
			return row, fmt.Errorf("%s: row %d: it has %d labels, but %s has more rows: give one label for each", r.labels.Name, r.count+1, r.count, r.Name)
		case ended && !labelsEnded:
			return row, fmt.Errorf("%s: row %d: it has more labels than the %d rows of %s: give one label for each, under a header named label if any", r.labels.Name, label.Line, r.count, r.Name)
		}
		row.Label = label.Label
	}
	if !ended {
		r.count++
	}
	return row, err
}

// Progress returns the share of the file that so many rows are, or NaN if that
// is unknown. Any goroutine may call it.
func (r *Reader) Progress(rows int) float64 {
	total := int64(r.options.Rows)
	if array, ok := r.format.(*array); ok && (total == 0 || array.rows < total) {
		total = array.rows
	}
	if total == 0 {
		return r.source.progress()
	}
	return float64(rows) / float64(total)
}

// Close releases the files.
func (r *Reader) Close() error {
	err := r.source.close()
	if r.labels != nil {
		err = errors.Join(err, r.labels.Close())
	}
	return err
}

func (r *Reader) placed(err error) error { return fmt.Errorf("%s: %w", r.Name, err) }

var errNoRows = errors.New("it has no rows of data: check that it is the right file")

// cellError places a problem. Rows and columns count from 1.
func cellError(row, column int, format string, args ...any) error {
	return fmt.Errorf("row %d, column %d: %s", row, column, fmt.Sprintf(format, args...))
}

// unusable says why a number cannot be an input, or returns "".
func (o Options) unusable(v float64) string {
	switch size := math.Abs(v); {
	case !(size <= math.MaxFloat64):
		return fmt.Sprintf("%v is not a finite number: fill it in, or drop the row", v)
	case o.Largest > 0 && size > o.Largest:
		return fmt.Sprintf("%g is too large for float32: scale the data, or use precision: float64", v)
	}
	return ""
}

// Sample returns up to n rows, in the order of the file, each as likely as any other.
func (r *Reader) Sample(n int) ([]Row, error) {
	random := rand.New(rand.NewPCG(1, 2))
	var rows []Row
	for seen := 1; ; seen++ {
		row, err := r.Next()
		switch {
		case errors.Is(err, io.EOF):
			slices.SortFunc(rows, func(a, b Row) int { return a.Line - b.Line })
			return rows, nil
		case err != nil:
			return nil, err
		case len(rows) < n:
			rows = append(rows, row.Clone())
		default:
			if i := random.IntN(seen); i < n {
				rows[i] = row.Clone()
			}
		}
	}
}

// firstUnusable returns the index of the first such number, or -1.
func (o Options) firstUnusable(values []float64) int {
	largest := cmp.Or(o.Largest, math.MaxFloat64)
	return slices.IndexFunc(values, func(v float64) bool { return !(math.Abs(v) <= largest) })
}

// badLabel says why a text cannot be a label, or returns "".
func badLabel(text string) string {
	switch strings.ToLower(strings.TrimLeft(text, "+-")) {
	case "nan", "inf", "infinity":
		return fmt.Sprintf("the label %s is not a finite number: fill it in, or drop the row", text)
	}
	switch {
	case text == "":
		return "the label is missing: fill it in, or drop the row"
	case !utf8.ValidString(text):
		return fmt.Sprintf("the label %q is not UTF-8, so its code page is ambiguous: name it, as with -encoding windows-1252", text)
	}
	return ""
}

// Package data streams rows of numbers from files as people save them, and
// writes features back.
//
// It reads CSV and TSV, Parquet, JSON Lines, word vectors, NumPy's .npy and .npz, safetensors, LIBSVM, IDX,
// .fvecs and .fbin, each also compressed, and tells them apart by content. Where a file could mean two things,
// the error says so and names the flag that settles it. Whatever is not read as
// data is reported. docs/data.md is the reference.
package data

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// Row is one row of a file. Its slices last until the next row is read.
type Row struct {
	Index []int32 // ascending and distinct; nil if Value has every input
	Value []float64
	Text  []string // the cell of each input of a table, if the options are Raw; a number that the file stores as one may have none
	Label string
	More  []string // further labels, if the options allow Targets
	Query string   // the qid of a LIBSVM row
	Line  int      // where the file has it, counted from 1
	Standing

	sums     bool     // it holds those of other rows
	numerals []string // nil unless a label is an amount
}

// Clone returns a row that lasts.
func (r Row) Clone() Row {
	r.Index, r.Value = slices.Clone(r.Index), slices.Clone(r.Value)
	r.Text, r.More = slices.Clone(r.Text), slices.Clone(r.More)
	return r
}

// Dense returns the values of the row with its zeros. room has the length of that, and may be what is returned.
func (r Row) Dense(room []float64) []float64 {
	if r.Index == nil {
		return r.Value
	}
	clear(room)
	for k, i := range r.Index {
		room[i] = r.Value[k]
	}
	return room
}

// Labels returns all that the row has.
func (r Row) Labels() []string { return append([]string{r.Label}, r.More...) }

// maxWidth is the longest dense row.
const maxWidth = 1 << 24

// Contents is what the start of a file shows of all its rows.
type Contents struct {
	Schema
	Width    int
	Sparse   bool
	Labelled bool
	// LabelNames has those of the columns of labels, if their file has a header.
	LabelNames []string
	// Header has the names of all columns of the file, or is nil.
	Header []string
	// Prose lists the inputs that -text names. Dates has those of -dates, each with its order or "", and OrderDates that of the column of -order.
	Prose      []int
	Dates      map[int]string
	OrderDates string
	// Categorical lists the inputs that -categories names, and CodedLabel says that it names the label.
	Categorical []int
	CodedLabel  bool
	// Numbers has the place of each input among the columns of a table, from 1. It is nil unless the options are Raw.
	Numbers []int
	// These name the columns of the [Roles], or else give their numbers. OrderInput is that column's place among the inputs from 1, or 0.
	GroupName, OrderName, WeightName string
	OrderInput                       int
	// Gaps has what -gaps gives for each input, or is nil.
	Gaps [][]string
	// Seen and LabelsSeen have the units of each input and each label of a table. They fill in as the rows are read, as do those of the schema.
	Seen, LabelsSeen []spelling.Units

	declared int64 // how many rows the file says that it has, or 0
}

// A format reads one kind of file.
type format interface {
	contents() Contents
	// next returns a row, or io.EOF after the last.
	next() (Row, error)
	// describe says how the file is read, and what has been skipped so far.
	describe() account
}

// Reader reads the rows of a file, with their labels.
type Reader struct {
	Name string
	Contents
	// Watch, if it is set, sees each row before Next returns it.
	Watch func(Row)

	first    int // of each row's inputs are taken, or 0 for all
	options  Options
	source   *source
	format   format
	labels   *Reader
	prepared *preparation // or nil
	others   nonExamples
	count    int
	ended    bool
}

// Open starts reading a file, or standard input for "-".
func Open(path string, o Options) (*Reader, error) {
	switch {
	case o.Label != "" && o.Labels != "":
		return nil, errors.New("-label and -labels both give labels: keep one")
	case path == "-" && o.Labels == "-":
		return nil, errors.New("standard input cannot hold both the data and -labels: put one in a file")
	}
	if o.Prepare != nil {
		o.Width, o.Trained.Columns = len(o.Prepare), prepare.Names(o.Prepare)
		o.texts = make([]bool, len(o.Prepare))
		for _, i := range prepare.Texts(o.Prepare) {
			o.texts[i] = true
		}
	}
	r, err := open(path, o)
	if err != nil {
		return nil, err
	}
	if longer := o.Longer && o.Prepare == nil && !r.Sparse && r.Width >= o.Width+LeastLonger; o.Width > 0 && r.Width != o.Width && !longer {
		err = r.wrongWidth()
	} else if err = r.checkRoles(); err == nil && o.Labels != "" {
		r.Labelled = true
		trained := Schema{Regression: o.Trained.Regression, LabelUnits: o.Trained.LabelUnits}
		r.labels, err = open(o.Labels, Options{Trained: trained, Encoding: o.Encoding, Decimal: o.Decimal, Quote: o.Quote, Targets: o.Targets, Use: o.Use, onlyLabels: true})
	}
	if err != nil {
		return nil, errors.Join(err, r.Close())
	}
	if r.labels != nil {
		r.LabelNames, r.LabelUnits, r.LabelsSeen = r.labels.LabelNames, r.labels.LabelUnits, r.labels.LabelsSeen
	}
	if o.Prepare != nil {
		r.prepared = newPreparation(o, &r.Contents)
	}
	return r, nil
}

func open(path string, o Options) (*Reader, error) {
	src, err := openSource(path)
	if err != nil {
		return nil, err
	}
	r := &Reader{Name: src.name, options: o, source: src}
	r.format, err = detect(src, o)
	if err != nil {
		return nil, errors.Join(r.placed(err), r.Close())
	}
	r.Contents = r.format.contents()
	return r, nil
}

func (r *Reader) wrongWidth() error {
	wayOut := "pick them with -columns, or change the spec's input"
	if r.options.Prepare != nil {
		wayOut = "give it the columns that prepare lists, or pick them with -columns or -drop"
	}
	if r.Width == r.options.Width+1 && !r.Labelled && r.options.Labels == "" {
		wayOut = "if one is a label, name it with -label; or " + wayOut
	}
	return fmt.Errorf("%s: row 1, column %d: a row has %d inputs, but the spec has %d: %s (it reads as %s)",
		r.Name, min(r.Width, r.options.Width)+1, r.Width, r.options.Width, wayOut, r.format.describe())
}

// TakeFirst cuts the dense rows that are still to come to so many inputs. Watch still sees them whole.
func (r *Reader) TakeFirst(n int) { r.first, r.Width = n, n }

// Next returns the next row, or io.EOF. A file with no rows is an error.
func (r *Reader) Next() (Row, error) {
	for {
		row, err := r.nextRow()
		if err != nil {
			return row, err
		}
		if !r.isExample(row) {
			if r.options.Use == Learning {
				continue
			}
			row.Label, row.More, row.numerals = "", nil, nil
		}
		if r.prepared != nil {
			row, err = r.prepared.apply(row)
		}
		if err != nil {
			return row, r.placed(err)
		}
		if r.Watch != nil {
			r.Watch(row)
		}
		if r.first > 0 {
			row.Value = row.Value[:r.first]
		}
		return row, nil
	}
}

// nextRow returns any row as its file has it, with its label.
func (r *Reader) nextRow() (Row, error) {
	switch {
	case r.ended:
		return Row{}, io.EOF
	case r.count > 0 && r.count == r.options.Rows:
		return Row{}, r.finish(r.checkLabelsAlign())
	}
	row, err := r.format.next()
	if errors.Is(err, io.EOF) {
		return Row{}, r.finish(r.checkEnd())
	}
	if err != nil {
		return row, r.placed(err)
	}
	if r.labels != nil {
		label, err := r.labels.nextRow()
		if errors.Is(err, io.EOF) {
			return row, r.tooFewLabels()
		}
		if err != nil {
			return row, err
		}
		row.Label, row.More, row.numerals = label.Label, label.More, label.numerals
	}
	r.count++
	return row, nil
}

// checkEnd requires that the file has ended where it should, and its labels too.
func (r *Reader) checkEnd() error {
	switch {
	case r.count == 0:
		return r.placed(ErrNoRows)
	case r.declared > 0 && r.declared != int64(r.count):
		return fmt.Errorf("%s: row 1: it says that %d rows follow, but %d do: check that the file is whole, or give -rows %[3]d",
			r.Name, r.declared, r.count)
	case r.labels == nil:
		return nil
	}
	label, err := r.labels.nextRow()
	switch {
	case errors.Is(err, io.EOF):
		return nil
	case err != nil:
		return err
	}
	return r.tooManyLabels(label.Line, r.count)
}

// checkLabelsAlign counts the rows that -rows leaves out, if only the count can tell
// whether the first line of the labels was a header.
func (r *Reader) checkLabelsAlign() error {
	if r.labels == nil {
		return nil
	}
	if t, ok := r.labels.format.(*table); !ok || !t.headerGuessed {
		return nil
	}
	rows, rowsWhole := countRest(r.format)
	labels, labelsWhole := countRest(r.labels.format)
	switch {
	case !rowsWhole || !labelsWhole:
	case labels == rows+1:
		return r.tooManyLabels(r.count+labels, r.count+rows)
	case labels == rows-1:
		r.labels.count += labels
		return r.tooFewLabels()
	}
	return nil
}

// countRest reads on to the end, or to an error.
func countRest(f format) (rows int, whole bool) {
	for ; ; rows++ {
		if _, err := f.next(); err != nil {
			return rows, errors.Is(err, io.EOF)
		}
	}
}

const labelsWayOut = "give one label for each, under a header named label if any"

func (r *Reader) tooFewLabels() error {
	n, wayOut := r.labels.count, labelsWayOut
	if t, ok := r.labels.format.(*table); ok && t.skips.of(skipBlank).count > 0 {
		wayOut = `its blank lines are no labels, so write "" for one that is missing`
	}
	return fmt.Errorf("%s: row %d: it has %d labels, but %s has more rows: %s", r.labels.Name, n+1, n, r.Name, wayOut)
}

func (r *Reader) tooManyLabels(line, rows int) error {
	return fmt.Errorf("%s: row %d: it has more labels than the %d rows of %s: %s", r.labels.Name, line, rows, r.Name, labelsWayOut)
}

// finish returns err or, if that is nil, reports on the files and returns io.EOF.
func (r *Reader) finish(err error) error {
	if err != nil {
		return err
	}
	if r.options.Use == Learning && r.others.unlabelled.count == r.count {
		return r.placed(errors.New("no row has a label: check -label"))
	}
	if r.options.Use == Learning && r.others.unlabelled.count+r.others.weightless.count == r.count {
		return r.placed(errors.New("no row has a weight above 0: check -sample-weight"))
	}
	r.ended = true
	if report := r.options.Report; report != nil {
		report(r.summary("row"))
		if r.labels != nil {
			report(r.labels.summary("label"))
		}
	}
	return io.EOF
}

func (r *Reader) summary(noun string) string {
	read, a := count(r.count, noun), r.format.describe()
	if r.count == r.options.Rows {
		read = "the first " + read
	}
	if r.prepared != nil && r.options.Use != Predicting && r.options.Training == nil { // Otherwise they are warnings.
		a.remarks = append(a.remarks, r.prepared.remarks()...)
	}
	if r.source.packing != "" {
		a.traits = append(a.traits, r.source.packing)
	}
	return fmt.Sprintf("%s: read %s as %s", r.Name, read, a)
}

// Rows returns how many rows there will be, or 0 if only reading them can tell.
func (r *Reader) Rows() int64 {
	if limit := int64(r.options.Rows); limit > 0 {
		return min(limit, r.declared)
	}
	return r.declared
}

// Progress returns the share of the file that so many rows are, or NaN if that
// is unknown. Any goroutine may call it.
func (r *Reader) Progress(rows int) float64 {
	switch {
	case r.Rows() > 0:
		return float64(rows) / float64(r.Rows())
	case r.options.Rows > 0:
		return float64(rows) / float64(r.options.Rows)
	}
	return r.source.progress()
}

// Trailer returns what followed an array, once its rows are read. See [Options].
func (r *Reader) Trailer() []byte {
	if a, ok := r.format.(*array); ok {
		return a.trailer
	}
	return nil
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

// ErrNoRows is the error for a file that has none.
var ErrNoRows = errors.New("it has no rows of data: check that it is the right file")

// cellError places a problem. Rows and columns count from 1.
func cellError(row, column int, format string, args ...any) error {
	return fmt.Errorf("row %d, column %d: %w", row, column, fmt.Errorf(format, args...))
}

package data

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/prepare"
)

// LeastLonger is by how much a row must exceed the inputs, for those to pass as the start of a longer vector. Fewer are a label or an id.
const LeastLonger = 8

// Options say how to read a file. The zero value finds out what it can.
type Options struct {
	Width   int     // the inputs that a row must have, or 0 for any number
	Longer  bool    // a dense row may have more, by at least [LeastLonger]
	Vector  int     // the length at which an array of one axis is one row, if not Width
	Trailer bool    // keep what follows an array, rather than refuse it
	Largest float64 // the greatest magnitude allowed, or 0 for any that is finite

	// Prepare, if it is set, says what the columns are, and turns them into the inputs of a row.
	Prepare []prepare.Column
	// Single rounds each number to float32 before it is prepared, as the field of a generated row does.
	Single bool
	// Raw asks for rows that are not judged yet. A cell that is no number is NaN, and a number may be infinite.
	Raw bool
	Use Use
	// Targets allows several labels for each row.
	Targets bool

	// Queries says that the flags were given for another file, whose inputs were one vector. They are passed over if this file plainly needs none.
	Queries bool

	// Trained is the schema of the file that a model was fitted to. This file is read to match it.
	Trained Schema
	// Training is set if the flags are those of that file. If both files have a header,
	// its names then stand for -label and -columns, which may give positions.
	Training *Contents
	// Report, if it is set, gets a line for each file once its last row is read: how it
	// was read, and what was skipped.
	Report func(line string)

	// These are flags.
	Label, Labels, Columns, Drop, Categories string
	Text, Dates                              string
	Rows                                     int
	Gaps                                     string
	Roles
	Header, Delimiter, Quote, Decimal, Encoding, FirstIndex string

	onlyLabels bool   // this is the file of -labels
	texts      []bool // which entries of Prepare are used, and hold texts
}

// A Schema says what the inputs of a file are, so that another file can be read alike.
type Schema struct {
	Columns    []string // the name of each input, or nil if the file has no header
	FirstIndex *int     // the index of the first input, if the file is LIBSVM
	LabelGaps  []string // what -gaps gives for the label
	// Units and LabelUnits have the unit of each input and each label, or "". The units of prepared columns are in their entries instead.
	Units, LabelUnits []string
	// OneVector says that the inputs are the numbers of one column of vectors.
	OneVector bool
	// Regression says that a model takes the labels for numbers.
	Regression bool
}

// Bind defines the flags of the options.
func (o *Options) Bind(flags *flag.FlagSet) {
	flags.StringVar(&o.Label, "label", "", "the `column` of labels, by name or by number from 1; for a model, a list gives several targets")
	flags.StringVar(&o.Labels, "labels", "", "a `file` with one label for each row")
	flags.StringVar(&o.Columns, "columns", "", "the `columns` of inputs, such as 2-5,8,age, or the one that has the vectors")
	flags.StringVar(&o.Drop, "drop", "", "the `columns` to leave out, such as id,2-5")
	flags.Func("rows", "read only the first `n` rows", func(text string) (err error) {
		if _, err = fmt.Sscanln(text, &o.Rows); err != nil || o.Rows < 1 {
			return errors.New("want a whole number from 1 up")
		}
		return nil
	})
	choice := func(field *string, name, usage string, words ...string) {
		flags.Func(name, usage, func(text string) error {
			*field = text
			if !slices.Contains(words, text) {
				return fmt.Errorf("want one of %q", words)
			}
			return nil
		})
	}
	choice(&o.Header, "header", "whether a text file starts with names: `yes` or no", "yes", "no", "true", "false")
	choice(&o.Delimiter, "delimiter", "what parts the cells of a text file: `comma`, semicolon, tab, pipe or space", "comma", "semicolon", "tab", "pipe", "space", ",", ";", "|")
	choice(&o.Quote, "quote", "the quotes around cells of a text file: `double`, single or none", "double", "single", "none")
	choice(&o.Decimal, "decimal", "the decimal mark of a text file: `point` or comma", "point", "comma", ".", ",")
	choice(&o.FirstIndex, "first-index", "the `number` of the first input in a LIBSVM file: 0 or 1", "0", "1")
	flags.StringVar(&o.Encoding, "encoding", "", "the code page of a text file that is not Unicode, such as `windows-1252`")
}

// takesTables reports whether a row may have gaps and texts.
func (o Options) takesTables() bool { return o.Raw || o.Prepare != nil }

// column returns the entry of input i, which is a plain number's unless Prepare has one.
func (o *Options) column(i int) *prepare.Column {
	if i < len(o.Prepare) {
		return &o.Prepare[i]
	}
	return &plainNumber
}

var plainNumber prepare.Column

func (o *Options) isText(i int) bool { return i < len(o.texts) && o.texts[i] }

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

// firstUnusable returns the index of the first such number, or -1.
func (o Options) firstUnusable(values []float64) int {
	largest := cmp.Or(o.Largest, math.MaxFloat64)
	for i, v := range values {
		switch {
		case math.Abs(v) <= largest:
		case o.Raw || o.Prepare != nil && math.IsNaN(v):
		case i < len(o.Prepare) && (o.Prepare[i].Unused || o.isText(i) || o.Prepare[i].IsMissing(v)):
		default:
			return i
		}
	}
	return -1
}

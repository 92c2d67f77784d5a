package prepare

import (
	"cmp"
	"fmt"

	"github.com/sketchgen/sketchgen/internal/spelling"
)

// Cells are one column of a training table.
type Cells interface {
	Len() int
	// Number returns NaN for a cell that is no number.
	Number(row int) float64
	Text(row int) string
	// Line returns where the file has a row.
	Line(row int) int
}

// A Request is how the user has asked for a column.
type Request int

// The requests.
const (
	Unasked Request = iota
	AsInput
	AsTime // it orders the rows
	AsDates
	AsText
	AsCategories
)

// The reasons to leave a column out.
const (
	Constant = "constant"
	AnID     = "looks like an id"
	FreeText = "looks like free text"
	TheTime  = "restates the time"
)

// A Profile is what the cells of a column show, without their labels.
type Profile struct {
	// These are set beforehand, and so are the name and the gaps in Plain.
	Number int // among the columns of the file, from 1
	Asked  Request
	// DateOrder is the one that the user gave, or "". Wordless says that the model will have no tables, and so cannot take words.
	DateOrder string
	Wordless  bool
	Needed    bool // its numbers are no id, whatever they look like
	Sparse    bool // most of them are 0, and must stay so
	Units     spelling.Units
	// StandOut, if it is set, reports whether the labels of some rows are unlike the others. Far numbers are then no mistakes there.
	StandOut func(rows []int) bool

	// Plain is its entry at unit scale.
	Plain Column
	// Why says why it is left out, if it is. Counts says that it is taken for an id only because it counts the rows.
	Why    string
	Counts bool
	// DateDigits says that its numbers could be dates, as 20211231 could.
	DateDigits bool
	// Doubt is a warning, or "".
	Doubt string

	// Quantiles are some distinct numbers of the column, from its least to its greatest. A curve may bend there.
	Quantiles []float64
	// Ranks has the share of its numbers that lie below each quantile.
	Ranks []float64
	// Placeholders counts the cells that were found to stand for a gap, and Wild has the rows of those that are clamped.
	Placeholders int
	Wild         []int
	// Coarse says that float32 would blur its numbers.
	Coarse bool
	median float64

	// Common has its categories in order, with more than Plain has room for.
	Common []string
	// RareRows counts the cells that are too rare to be categories.
	RareRows int
	// Unlisted counts the different texts that Plain lacks, as they are rare or too many. Only a table tells them apart.
	Unlisted int
}

// String returns its name, or else its number.
func (c Profile) String() string { return cmp.Or(c.Plain.Name, fmt.Sprint("column ", c.Number)) }

// Survey fills in a profile, by the first kind that recognises the cells.
func (c *Profile) Survey(cells Cells) (err error) {
	for i, recognised := 0, false; !recognised && err == nil; i++ {
		recognised, err = kinds[i].Recognise(c, cells)
	}
	return err
}

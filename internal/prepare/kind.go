package prepare

import (
	"cmp"
	"fmt"
	"slices"
)

// A Kind is one sort of column, with all that sketchgen knows of it: its keys in a spec, how train
// recognises it, the inputs that it makes, and its generated code. A new kind passes itself to [Register].
type Kind interface {
	Info() *Info
	// Has reports whether an entry of prepare is of this kind. Later kinds are asked first.
	Has(c Column) bool

	// Recognise reports whether a column of a training table is of this kind, and if so fills in its profile.
	Recognise(p *Profile, cells Cells) (bool, error)
	// Validate returns what is wrong with the keys of an entry together, or "".
	Validate(c Column) string
	// Unused returns the entry of a column that gives no input, but keeps its field in generated code.
	Unused(name string) Column

	// Inputs returns how many an entry gives, if it is used.
	Inputs(c Column) int
	// Encoder returns the definition of those inputs.
	Encoder(c Column) Encoder
	// Gains returns the numbers of an entry that train learns, each of which multiplies some of those inputs.
	Gains(c *Column) []Gain
	// Parts names what an [Axis] can read of a cell. The first is "", the cell as a whole. Reading defines one.
	Parts() []string
	Reading(c Column, part string) Reading
	// Code returns the generated code for all used columns of this kind. Tests hold it to the encoder, so the two share nothing.
	Code(g Generator, fields []Field) Code
	// Example returns the cell of row n for those tests, for the column at a place. Row 0 has a gap. Numbers lie
	// about offset deviations from the middle of their column, but in rows 4 to 7 outside any range.
	Example(c Column, place, n int, offset float64) (number float64, text string)
}

// A Learner is a [Kind] that may learn a better entry from the labels. train tries both.
type Learner interface {
	// Learn returns that entry, or false. It sees only the training rows of a fold, and their targets less their means.
	Learn(p Profile, cells Cells, targets [][]float64, weight func(row int) float64) (Column, bool)
}

// An Encoder sets the inputs of a cell at the start of dst, which is all 0.
type Encoder func(dst []float64, number float64, text string) Doubt

// A Gain multiplies the inputs of a column from one up to another. The first is the key weight, whose default is 1.
type Gain struct {
	Value    *float64
	From, To int
}

// A Reading returns a number to put in a bin, which is NaN for a gap, or else the hash of a category.
type Reading func(number float64, text string) float64

// A Doubt says how a cell is unlike the training rows.
type Doubt int

// The doubts.
const (
	Usual      Doubt = iota
	NewGap           // in a column that had none
	Unseen           // none of the categories
	Far              // out of the range
	Unreadable       // no date
)

// Info is what a spec says of a kind.
type Info struct {
	Name    string     // as in "a column of numbers"
	Text    bool       // its cells are texts, and its field in generated code is a string
	Ordered bool       // an axis puts them in bins
	Marker  string     // the key that makes an entry one of this kind
	Keys    []EntryKey // in the order that they are written
	Hint    string     // ends the complaint about a key of another kind
}

// An EntryKey is one of an entry. Value returns its place in a column, whose type says what it takes: a *string, *bool,
// *float64, **float64, *[]string, *[]float64, *[][]float64, *[][2]float64, **[2]float64, [Positive], [Either], [Word], [Cell] or [Gaps].
type EntryKey struct {
	Name  string
	Value func(c *Column) any
}

// Positive is a number above 0.
type Positive struct{ Number *float64 }

// Either is one of two words. The flag is set for the other one.
type Either struct {
	Flag         *bool
	Usual, Other string
}

// Word is one of a few.
type Word struct {
	Text  *string
	Words []string
}

// Cell is a text or a number, as a file would have it.
type Cell struct{ Text **string }

// Gaps is the list of [Column.AddGap].
type Gaps struct{ *Column }

// Several kinds have these keys.
var (
	commonKeys = []EntryKey{{"column", func(c *Column) any { return &c.Name }}, {"unused", func(c *Column) any { return &c.Unused }}}
	weightKey  = EntryKey{"weight", func(c *Column) any { return Positive{&c.Weight} }}
	inputKey   = EntryKey{"input", func(c *Column) any { return Either{&c.NoInput, "own", "none"} }}
	gapsKey    = EntryKey{"gaps", func(c *Column) any { return Gaps{c} }}
	typicalKey = EntryKey{"typical", func(c *Column) any { return Cell{&c.Typical} }}
)

// Takes reports whether a key is one of the kind's.
func (i *Info) Takes(key string) bool {
	is := func(k EntryKey) bool { return k.Name == key }
	return slices.ContainsFunc(commonKeys, is) || slices.ContainsFunc(i.Keys, is)
}

// The kinds that every other gives way to.
var (
	Numbers    Kind = numbers{}
	Categories Kind = categories{}
)

var kinds = []Kind{Numbers, Categories}

// Register adds a kind, ahead of the earlier ones.
func Register(k Kind) Kind {
	kinds = slices.Insert(kinds, 0, k)
	return k
}

// Kinds returns all of them, in the order that they are asked.
func Kinds() []Kind { return kinds }

// KindOf returns the kind of an entry.
func KindOf(c Column) Kind {
	return kinds[slices.IndexFunc(kinds, func(k Kind) bool { return k.Has(c) })]
}

// Keys returns the keys of all kinds, each once.
func Keys() []EntryKey {
	all := slices.Clone(commonKeys)
	for _, k := range slices.Concat([]Kind{Numbers, Categories}, kinds) {
		for _, key := range k.Info().Keys {
			if !slices.ContainsFunc(all, func(other EntryKey) bool { return other.Name == key.Name }) {
				all = append(all, key)
			}
		}
	}
	return all
}

// A Generator says what the code of a kind is for.
type Generator struct {
	Name, Private string // the sketcher's type, and the prefix of its unexported names
	Single        bool   // inputs are float32, and not float64
	Array         bool   // a row is an array of numbers, and not a struct
	Serves        bool   // see [Serves]
}

// A Field is a column, with its place in generated code.
type Field struct {
	Column
	Field        string // its name in the row's struct
	Place, Input int    // among the columns, and of its first input
	Axes         []PlacedAxis
}

// A PlacedAxis is one whose cell a column's statement sets: cells[Place], for a number by bins[Bins].
type PlacedAxis struct {
	Axis
	Place, Bins int
}

// binned returns the statement that sets the cell of an expression.
func (a PlacedAxis) binned(x string) string {
	return fmt.Sprintf("cells[%d] = bins[%d].of(%s)", a.Place, a.Bins, x)
}

// Label returns what a message of generated code calls the column.
func (f Field) Label() string { return cmp.Or(f.Name, fmt.Sprint("column ", f.Place+1)) }

// Code is the part of one kind in the generated method Prepare, which sets dst from row.
type Code struct {
	Doc          string   // ends the method's comment
	Setup        string   // runs before any field's statement. Only this may clear dst.
	Statements   []string // for each field
	Remarks      []string // for the comment on each field, or nil
	Declarations string   // follow the method

	// These are for a generator that serves. Checks has an expression of type error for each field. If Marks is set,
	// the statements set unseen[Place] for a cell that they do not know, and the checks may read that.
	Checks []string
	Marks  bool
}

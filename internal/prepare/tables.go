package prepare

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/sketchgen/sketchgen/internal/compiler/support"
)

// Tables are the additive part of a model, and the definition of the spec key tables. A row has one cell on each axis.
// Each table looks up the key of a few of those cells, and what all tables find is summed. The sums are the last inputs.
type Tables struct {
	Columns []string `json:"columns,omitempty"` // the names of all, if they have any
	Axes    []Axis   `json:"axes"`
	Tables  []Table  `json:"tables"`
	// Units has, for each sum, what 1 of it adds to a score.
	Units []float64 `json:"units"`
	// Loss names the loss of those scores. Classes or else Labels names what they are of.
	Loss    string   `json:"loss"`
	Classes []string `json:"classes,omitempty"`
	Labels  []string `json:"labels,omitempty"`

	Path string `json:"-"` // of the file that they were read from, if any

	once   sync.Once
	digest string
}

// Faint multiplies a sum on its way into the inputs. A kernel then takes no notice of it, and the model divides by this again.
const Faint = 0x1p-30

// An Axis sorts rows into cells by one column: a category by its hash, and a number by its bin.
type Axis struct {
	Column int       `json:"column"`
	Part   string    `json:"part,omitempty"` // one of the column's [Kind.Parts]
	Edges  []float64 `json:"edges,omitzero"` // between the bins of numbers, in ascending order
	// Bits is set for words, which fall into 2^Bits buckets. Their table has no other axis.
	Bits int `json:"bits,omitempty"`
}

// A Table has numbers for the keys that training has seen. Any other key adds nothing.
type Table struct {
	Sides []Side `json:"sides"`
	Len   int    `json:"entries"`

	Keys   []uint32  `json:"-"` // in ascending order
	Values []float32 `json:"-"` // one for each sum, key after key
}

// A Side is an axis of a table. It joins 2^Shift neighbouring bins into one.
type Side struct {
	Axis  int `json:"axis"`
	Shift int `json:"shift,omitempty"`
}

// Key returns that of a row's cells on some sides.
func Key(sides []Side, cell func(axis int) uint32) (key uint32) {
	for _, side := range sides {
		key = support.Join(key, cell(side.Axis)>>side.Shift)
	}
	return key
}

// EachToken passes on the key and the factor of each token of a text, on an axis of words. It returns what multiplies them all.
func (a Axis) EachToken(text string, use func(key uint32, factor float64)) (scale float64) {
	return support.EachToken(text, a.Bits, func(bucket uint32, factor float64) { use(support.Join(0, bucket), factor) })
}

// Cell returns the cell of a [Reading].
func (a Axis) Cell(c Column, reading float64) uint32 {
	if KindOf(c).Info().Ordered {
		return Bin(a.Edges, reading)
	}
	return uint32(reading)
}

// Bin returns the cell of a number: how many of some ascending edges are below it. NaN has the last cell of all.
func Bin(edges []float64, x float64) uint32 {
	if math.IsNaN(x) {
		return math.MaxUint32
	}
	below, _ := slices.BinarySearch(edges, x)
	return uint32(below)
}

// WithTables returns columns that make the sums of some tables too, or no longer for nil.
// The last entry carries them, so that a list of entries stays the whole of a preparation.
func WithTables(columns []Column, t *Tables) []Column {
	if TablesOf(columns) != t {
		columns = slices.Clone(columns)
		columns[len(columns)-1].tables = t
	}
	return columns
}

// TablesOf returns nil for columns that have none.
func TablesOf(columns []Column) *Tables {
	if len(columns) == 0 {
		return nil
	}
	return columns[len(columns)-1].tables
}

// Sums returns how many inputs the tables give. Nil ones give none.
func (t *Tables) Sums() int {
	if t == nil {
		return 0
	}
	return len(t.Units)
}

// Len returns how many there are.
func (t *Tables) Len() int {
	if t == nil {
		return 0
	}
	return len(t.Tables)
}

// Reads reports whether a column has an axis.
func (t *Tables) Reads(column int) bool {
	return t != nil && slices.ContainsFunc(t.Axes, func(a Axis) bool { return a.Column == column })
}

// Digest stands for all that decides the sums.
func (t *Tables) Digest() string {
	t.once.Do(func() {
		hash := sha256.New()
		for _, a := range t.Axes {
			hash.Write(fmt.Appendf(nil, "%d %q %v %d\n", a.Column, a.Part, a.Edges, a.Bits))
		}
		for _, table := range t.Tables {
			hash.Write(table.AppendEntries(fmt.Appendf(nil, "%v %d %d\n", table.Sides, table.Len, t.Sums())))
		}
		t.digest = fmt.Sprintf("%x", hash.Sum(nil)[:16])
	})
	return t.digest
}

// AppendEntries appends each key with its numbers, as four little-endian bytes each.
func (t Table) AppendEntries(b []byte) []byte {
	for i, key := range t.Keys {
		b = binary.LittleEndian.AppendUint32(b, key)
		for _, value := range t.Values[i*len(t.Values)/t.Len:][:len(t.Values)/t.Len] {
			b = binary.LittleEndian.AppendUint32(b, math.Float32bits(value))
		}
	}
	return b
}

// Check refuses tables that are unsound in themselves.
func (t *Tables) Check() error {
	sound := t.Sums() > 0 && t.Tables != nil && !slices.ContainsFunc(t.Units, func(unit float64) bool { return math.IsInf(unit/Faint, 0) })
	for _, a := range t.Axes {
		sound = sound && a.Column >= 0 && 0 <= a.Bits && a.Bits < 32 && slices.IsSorted(a.Edges)
	}
	for _, table := range t.Tables {
		for _, side := range table.Sides {
			sound = sound && 0 <= side.Axis && side.Axis < len(t.Axes) && 0 <= side.Shift && side.Shift < 32 && (t.Axes[side.Axis].Bits == 0 || len(table.Sides) == 1)
		}
		for i, key := range table.Keys {
			sound = sound && key > 0 && (i == 0 || table.Keys[i-1] < key)
		}
		sound = sound && table.Sides != nil && len(table.Keys) == table.Len && len(table.Values) == table.Len*t.Sums() &&
			!slices.ContainsFunc(table.Values, func(v float32) bool { return v-v != 0 })
	}
	if !sound {
		return errors.New("its tables are damaged: copy it again, or run sketchgen train")
	}
	return nil
}

// Suit refuses columns that the tables cannot read.
func (t *Tables) Suit(columns []Column) error {
	for _, a := range t.Axes {
		if a.Column >= len(columns) {
			return fmt.Errorf("read column %d, but prepare has %d: restore its entries, or run sketchgen train", a.Column+1, len(columns))
		}
		c := columns[a.Column]
		if kind := KindOf(c); c.Unused || !slices.Contains(kind.Parts(), a.Part) || c.Words != (a.Bits > 0) || kind.Info().Ordered != (a.Edges != nil) ||
			a.Column < len(t.Columns) && t.Columns[a.Column] != c.Name {
			return fmt.Errorf("read %.40q as another column than prepare makes of it: restore the entries and their order, or run sketchgen train",
				Field{Column: c, Place: a.Column}.Label())
		}
	}
	return nil
}

// A summer looks rows up in tables.
type summer struct {
	*Tables
	columns  []Column
	readings []Reading // for each axis
	cells    sync.Pool
}

func newSummer(t *Tables, columns []Column) *summer {
	s := &summer{Tables: t, columns: columns, cells: sync.Pool{New: func() any { return new(make([]uint32, len(t.Axes))) }}}
	for _, a := range t.Axes {
		s.readings = append(s.readings, KindOf(columns[a.Column]).Reading(columns[a.Column], a.Part))
	}
	return s
}

// sum sets dst, which is all 0, to the inputs for a row. It returns the doubts without those of categories that their own table has.
func (s *summer) sum(dst, numbers []float64, texts []string, odd []Oddity) []Oddity {
	room := s.cells.Get().(*[]uint32)
	defer s.cells.Put(room)
	for i, a := range s.Axes {
		(*room)[i] = a.Cell(s.columns[a.Column], s.readings[i](numbers[a.Column], texts[a.Column]))
	}
	for _, table := range s.Tables.Tables {
		first := s.Axes[table.Sides[0].Axis]
		if first.Bits > 0 {
			text := s.columns[first.Column].UnlessGap(texts[first.Column])
			scale := first.EachToken(text, func(uint32, float64) {})
			first.EachToken(text, func(key uint32, factor float64) { table.add(dst, key, scale*factor) })
		} else if table.add(dst, Key(table.Sides, func(axis int) uint32 { return (*room)[axis] }), 1) && len(table.Sides) == 1 {
			odd = slices.DeleteFunc(odd, func(o Oddity) bool { return o.Column == first.Column && s.columns[o.Column].Categories != nil })
		}
	}
	if len(odd) == 0 {
		return nil
	}
	return odd
}

func (t Table) add(inputs []float64, key uint32, factor float64) (found bool) {
	at, found := slices.BinarySearch(t.Keys, key)
	for i := 0; found && i < len(inputs); i++ {
		inputs[i] += Faint * float64(factor*float64(t.Values[at*len(inputs)+i]))
	}
	return found
}

// Package survey holds a table in memory, and tells what its columns are: numbers, categories, or nothing to learn from.
package survey

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// A Table is the rows of a file that have a label.
type Table struct {
	Source string
	data.Contents
	Columns  []Column // nil if the rows are inputs already
	Warnings []string
	// Digest stands for the cells of all rows, whatever the file's name, packing or delimiter.
	Digest string

	rows         []row
	readWarnings int // how many came before the survey
}

// A row has the numbers of a [data.Row], and a code for each of its texts.
type row struct {
	data.Row
	codes []code
}

// A table keeps a random sample of a file that has more cells or rows than this.
const mostCells, mostRows = 1 << 26, 1 << 21

// Read reads all rows of a reader whose use is [data.Learning]. If raw is set, the reader's options must be too, and
// the columns are told apart.
func Read(ctx context.Context, r *data.Reader, raw bool, progress func(rows int)) (*Table, error) {
	t := &Table{Source: r.Name, Contents: r.Contents}
	var texts []dictionary
	random, seen, cells := rand.New(rand.NewPCG(1, 2)), 0, 0
	digest, record := sha256.New(), []byte{}
	for {
		next, err := r.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err = errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
		if texts == nil && next.Text != nil {
			texts = make([]dictionary, len(next.Text))
			for _, c := range slices.Concat(r.Categorical, r.Prose, slices.Collect(maps.Keys(r.Dates))) {
				texts[c].ofTexts = true
			}
		}
		record = appendCells(record[:0], next)
		digest.Write(record)
		if seen++; cells < mostCells && len(t.rows) < mostRows {
			t.rows, cells = append(t.rows, keep(next, texts)), cells+len(next.Value)
			for _, text := range next.Text {
				cells += len(text) / 32 // A long text takes the memory of many cells.
			}
		} else if i := random.IntN(seen); i < len(t.rows) {
			t.rows[i] = keep(next, texts)
		}
		progress(seen)
	}
	t.Warnings, t.Digest = r.Warnings(), fmt.Sprintf("%x", digest.Sum(nil)[:6])
	if seen > len(t.rows) {
		t.warnf("it is too large to search, so the model is of %d rows picked at random from its %d: sketchgen fit then fits the spec to all.", len(t.rows), seen)
	}
	for c := 0; raw && c < t.Width; c++ {
		t.Columns = append(t.Columns, t.newColumn(c, texts))
	}
	return t, nil
}

func appendCells(b []byte, r data.Row) []byte {
	for k, x := range r.Value {
		if r.Index != nil {
			b = binary.LittleEndian.AppendUint32(b, uint32(r.Index[k]))
		}
		if !math.IsNaN(x) {
			b = binary.LittleEndian.AppendUint64(b, math.Float64bits(x))
		} else if b = append(b, 0); r.Text != nil {
			b = append(b, r.Text[k]...)
		}
	}
	return fmt.Appendln(b, r.Label, r.More, r.Group, r.Time, r.Weight)
}

func keep(r data.Row, texts []dictionary) row {
	var codes []code
	for c, text := range r.Text {
		if codes == nil {
			codes = make([]code, len(r.Text))
		}
		codes[c] = texts[c].codeOf(text, r.Value[c])
	}
	r.Text = nil
	return row{r.Clone(), codes}
}

func (t *Table) warnf(format string, args ...any) {
	t.Warnings = append(t.Warnings, t.Source+": "+fmt.Sprintf(format, args...))
}

// Len returns the number of rows.
func (t *Table) Len() int { return len(t.rows) }

// Row returns one as it was read, without its texts.
func (t *Table) Row(i int) data.Row { return t.rows[i].Row }

// Number returns the number of a row in one of the [Table.Columns], or NaN.
func (t *Table) Number(i, column int) float64 {
	r, at := &t.rows[i], t.Columns[column].at
	if r.Index == nil {
		return r.Value[at]
	}
	if k, found := slices.BinarySearch(r.Index, int32(at)); found {
		return r.Value[k]
	}
	return 0
}

// Text returns the text of a row in one of the [Table.Columns].
func (t *Table) Text(i, column int) string {
	if c := &t.Columns[column]; t.rows[i].codes != nil {
		return c.texts.text(t.rows[i].codes[c.at], t.Number(i, column))
	}
	return data.Category(t.Number(i, column))
}

// Readings returns what an entry for one of the [Table.Columns] reads of a part of each row's cell.
func (t *Table) Readings(column int, entry prepare.Column, part string) []float64 {
	all, read, isText := make([]float64, t.Len()), prepare.KindOf(entry).Reading(entry, part), entry.IsText()
	known := map[string]float64{}
	for i := range all {
		if !isText {
			all[i] = read(t.Number(i, column), "")
			continue
		}
		text := t.Text(i, column)
		reading, found := known[text]
		if !found {
			reading = read(math.NaN(), text)
			known[text] = reading
		}
		all[i] = reading
	}
	return all
}

// Identities returns rows that are equal only if a model can tell them no more apart. They are the plain inputs, and then a hash
// for each free text and each column that has more categories than it lists. The inputs of such a column are 0, lest it count twice.
func (t *Table) Identities() dataset.Rows {
	entries := t.Standardised()
	rows := identities{Rows: t.Prepared(entries)}
	for i, c := range t.Columns {
		if c.Plain.Words || c.Unlisted > 0 && !c.Wordless {
			hashes := t.Readings(i, prepare.Column{Categories: []string{}, ByValue: true}, "")
			rows.hashed = append(rows.hashed, hashedColumn{hashes, prepare.Inputs(entries[:i]), entries[i].Inputs()})
		}
	}
	return rows
}

type identities struct {
	dataset.Rows
	hashed []hashedColumn
}

type hashedColumn struct {
	hashes        []float64
	first, inputs int
}

func (r identities) Reader() func(int) (data.Row, error) {
	read, own := r.Rows.Reader(), []float64{}
	return func(i int) (data.Row, error) {
		row, err := read(i)
		if r.hashed == nil {
			return row, err
		}
		own = append(own[:0], row.Value...)
		for _, c := range r.hashed {
			clear(own[c.first:][:c.inputs])
			own = append(own, c.hashes[i]/(1<<32))
		}
		row.Value = own
		return row, err
	}
}

// Prepared returns the inputs that one entry for each of the [Table.Columns] makes. With no entries, they are the rows as they are.
func (t *Table) Prepared(columns []prepare.Column) dataset.Rows { return t.Shuffled(columns, -1) }

// Shuffled is [Table.Prepared], but each row takes one column from some other row.
func (t *Table) Shuffled(columns []prepare.Column, column int) dataset.Rows {
	return prepared{t, columns, prepare.New(columns), prepare.Texts(columns), column}
}

type prepared struct {
	*Table
	entries  []prepare.Column
	preparer *prepare.Preparer
	texts    []int
	shuffled int // a column, or -1
}

func (p prepared) Reader() func(int) (data.Row, error) {
	if p.entries == nil {
		return func(i int) (data.Row, error) { return p.Row(i), nil }
	}
	numbers, texts, inputs := make([]float64, len(p.entries)), make([]string, len(p.entries)), make([]float64, prepare.Inputs(p.entries))
	room := make([]float64, p.Width)
	return func(i int) (data.Row, error) {
		values := p.rows[i].Dense(room)
		for c := range p.entries {
			numbers[c] = values[p.Columns[c].at]
		}
		for _, c := range p.texts {
			texts[c] = p.Text(i, c)
		}
		if c := p.shuffled; c >= 0 {
			other := int(rand.NewPCG(uint64(i), uint64(c)).Uint64() % uint64(p.Len()))
			numbers[c], texts[c] = p.Number(other, c), p.Text(other, c)
		}
		p.preparer.Row(inputs, numbers, texts)
		return data.Row{Value: inputs, Line: p.rows[i].Line}, nil
	}
}

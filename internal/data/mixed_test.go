package data

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// A kind is a sort of column, with the entry that a trained spec has for it.
type kind struct {
	entry prepare.Column
	// cell returns a value that is no gap, as a program with some habits writes it and as a generated row holds it.
	cell func(d *draft, h habits) (written string, number float64, text string)
}

// habits are how a program spells the values of a table with mixed columns.
type habits struct {
	style
	gap, yes, no, infinity string
	floats                 bool // whole numbers get a fraction, as pandas gives them in a column with gaps
}

func (h habits) whole(n int) string {
	if h.floats {
		return strconv.Itoa(n) + strings.TrimSuffix(h.number(0.5), "5")[1:] + "0"
	}
	return strconv.Itoa(n)
}

func textKind(texts ...string) kind {
	return kind{prepare.Column{Categories: texts, ByValue: true}, func(d *draft, h habits) (string, float64, string) {
		text := oneOf(d, slices.DeleteFunc(slices.Clone(texts), spelling.IsGap)...)
		return h.text(text), 0, text
	}}
}

// idKind has any name if name is empty.
func idKind(name string, formats ...string) kind {
	return kind{prepare.Column{Name: name, Unused: true}, func(d *draft, h habits) (string, float64, string) {
		return h.text(fmt.Sprintf(oneOf(d, formats...), 1000+d.IntN(9000))), 0, ""
	}}
}

var kinds = []kind{
	{prepare.Column{Gap: new(7.0), Flag: 1}, func(d *draft, h habits) (string, float64, string) {
		x := float64(d.IntN(4000)-2000) / 4
		return h.number(x), x, ""
	}},
	{prepare.Column{Gap: new(7.0), Flag: 1, InfiniteGap: true}, func(d *draft, h habits) (string, float64, string) {
		if d.IntN(8) == 0 {
			return oneOf(d, "", "-") + h.infinity, math.NaN(), ""
		}
		n := d.IntN(50)
		return h.whole(n), float64(n), ""
	}},
	{prepare.Column{Gap: new(0.5)}, func(d *draft, h habits) (string, float64, string) {
		n := d.IntN(2)
		return []string{h.no, h.yes}[n], float64(n), ""
	}},
	{prepare.Column{Categories: []string{"", "1", "2", "10115"}, ByValue: true}, func(d *draft, h habits) (string, float64, string) {
		code := oneOf(d, 1, 2, 10115)
		return h.whole(code), 0, strconv.Itoa(code)
	}},
	idKind("", "#%d"),
	idKind("", "%x", "%de7696"),
	idKind("", "#%d", "A-%d"),
	idKind("id ", "#%d", "%d", "%d", "%d", "%d"), // Only its name tells a rare #1042 from a row that was taken out.
	textKind("", "red", "green", "INF", "été"),
	textKind("#ff0000", "#00ff00", "blue"),
	textKind("", "345.1", "345.10", "007", "7", "V22"),
	textKind(hardWords...),
}

// mixedWriters imitate the habits of programs.
var mixedWriters = map[string]func(d *draft) habits{
	"pandas": func(d *draft) habits {
		delimiter := oneOf(d, ",", ",", "\t", ";", "|")
		s := style{delimiter: delimiter, newline: "\n", number: shortest, text: quotedIfNeeded(delimiter)}
		return habits{s, oneOf(d, "", "", "NaN", "<NA>"), "True", "False", "inf", d.IntN(2) == 0}
	},
	"R": func(d *draft) habits {
		s := style{delimiter: ",", newline: "\n", number: shortest, text: inQuotes}
		if d.IntN(3) == 0 {
			s.delimiter, s.number = ";", withComma
		}
		return habits{s, "NA", "TRUE", "FALSE", "Inf", false}
	},
	"Excel": func(d *draft) habits {
		s := style{delimiter: ",", newline: "\r\n", number: shortest}
		if d.IntN(2) == 0 {
			s.delimiter, s.number = ";", withComma
		}
		s.text = quotedIfNeeded(s.delimiter)
		return habits{s, oneOf(d, "", "#N/A"), "TRUE", "FALSE", "INF", false}
	},
	"a database": func(d *draft) habits {
		delimiter := oneOf(d, ",", "\t")
		s := style{delimiter: delimiter, newline: "\n", number: shortest, text: quotedIfNeeded(delimiter)}
		return habits{s, oneOf(d, "", "NULL", `\N`), "true", "false", "Infinity", false}
	},
}

// A mixedTable is a file with a header, and what a model must get from each of its rows.
type mixedTable struct {
	content string
	columns []prepare.Column
	inputs  []string
	labels  []string // nil for none, and "" where one is missing
}

func newMixedTable(d *draft, h habits) (m mixedTable) {
	var picked []kind
	var header []string
	width := oneOf(d, 1, 1, 2, 3, 6)
	for c := range width {
		k := oneOf(d, kinds...)
		for c == width-1 && k.entry.Unused { // A model uses some column.
			k = oneOf(d, kinds...)
		}
		k.entry.Name = fmt.Sprint(cmp.Or(k.entry.Name, oneOf(d, "x", "unit price ", "größe", "width, cm ")), c+1)
		picked, m.columns, header = append(picked, k), append(m.columns, k.entry), append(header, h.text(k.entry.Name))
	}
	labelled, at, gaps := d.IntN(2) == 0, oneOf(d, 0, len(picked)), oneOf(d, 0, 0.05, 0.4)
	if labelled {
		header = slices.Insert(header, at, h.text("kind"))
	}
	m.content = strings.Join(header, h.delimiter) + h.newline
	preparer, inputs := prepare.New(m.columns), make([]float64, prepare.Inputs(m.columns))
	for range oneOf(d, 1, 3, 12, 40, sampleLines+50) {
		cells, numbers, texts := make([]string, len(picked)), make([]float64, len(picked)), make([]string, len(picked))
		for c, k := range picked {
			cells[c], numbers[c], texts[c] = k.cell(d, h)
			if d.Float64() < gaps {
				cells[c], numbers[c], texts[c] = h.gap, math.NaN(), ""
			}
		}
		preparer.Row(inputs, numbers, texts)
		m.inputs = append(m.inputs, fmt.Sprint(inputs))
		if labelled {
			label := oneOf(d, "yes", "no", "#1", "-ve", "yes", "no", "")
			m.labels, cells = append(m.labels, label), slices.Insert(cells, at, h.text(label))
		}
		m.content += strings.Join(cells, h.delimiter) + h.newline
		if d.IntN(30) == 0 { // A spreadsheet pads a remark to the width of the table.
			m.content += "# checked up to here" + strings.Repeat(h.delimiter, oneOf(d, 0, len(cells)-1)) + h.newline
		}
	}
	return m
}

// Whatever wrote a table, each of its rows gets one prediction, from the inputs that generated code would make of it.
// Training takes each row that has a label.
func TestEveryRowOfAMixedTableCountsOnce(t *testing.T) {
	for name, writer := range mixedWriters {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			refused, failed := 0, 0
			for seed := 0; seed < *tableCount && failed < 3; seed++ {
				d := newDraft(uint64(seed))
				m := newMixedTable(d, writer(d))
				path, o, want := save(t, m.content), Options{Prepare: m.columns, Use: Predicting}, slices.Clone(m.inputs)
				examples := 0
				for r, label := range m.labels {
					o.Label, want[r], examples = "kind", label+want[r], examples+min(1, len(label))
				}
				got, err := readAll(path, o)
				learnt := examples
				if err == nil && examples > 0 {
					var raw string
					raw, err = readAll(path, Options{Raw: true, Use: Learning, Label: "kind"})
					learnt = strings.Count(raw, "[")
				}
				if doubt.MatchString(fmt.Sprint(err)) {
					refused++
				} else if got != strings.Join(want, " ") || learnt != examples {
					failed++
					t.Errorf("seed %d: %.200q\ngives %d examples of %d, and %.200q, %v\nwant %.200q", seed, m.content, learnt, examples, got, err, strings.Join(want, " "))
				}
			}
			t.Logf("%d of %d are refused as ambiguous", refused, *tableCount)
			if refused > *tableCount/30 {
				t.Error("that is too many")
			}
		})
	}
}

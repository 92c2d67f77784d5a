package prepare

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/support"
	"github.com/sketchgen/sketchgen/internal/quote"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// categories is the kind whose cells are texts from a list. Each has an input of its own, or a few numbers for the inputs that all share.
type categories struct{}

var categoriesInfo = Info{Name: "categories", Text: true, Marker: "categories", Hint: `; the category "" stands for a gap`, Keys: []EntryKey{
	inputKey,
	weightKey,
	{"match", func(c *Column) any { return Either{&c.ByValue, "text", "value"} }},
	{"categories", func(c *Column) any { return &c.Categories }},
	{"values", func(c *Column) any { return &c.Values }},
	{"vectors", func(c *Column) any { return &c.Vectors }},
	gapsKey,
	typicalKey,
}}

func (categories) Info() *Info       { return &categoriesInfo }
func (categories) Has(c Column) bool { return c.Categories != nil }

func (categories) Validate(c Column) string {
	if c.Values != nil && len(c.Values) != len(c.Categories) {
		return fmt.Sprintf("this column has %d values for %d categories: give one for each", len(c.Values), len(c.Categories))
	}
	if c.Vectors != nil && (c.Values != nil || len(c.Vectors) != len(c.Categories) ||
		slices.ContainsFunc(c.Vectors, func(v []float64) bool { return len(v) == 0 || len(v) != len(c.Vectors[0]) })) {
		return fmt.Sprintf("vectors needs a list for each of the %d categories, all of one length, in place of values: mend it", len(c.Categories))
	}
	return ""
}

func (categories) Unused(name string) Column {
	return Column{Name: name, Unused: true, Categories: []string{""}}
}

func (categories) Inputs(c Column) int {
	switch {
	case len(c.Vectors) > 0:
		return len(c.Vectors[0])
	case c.Values != nil:
		return 1
	}
	return len(c.Categories)
}

func (k categories) Gains(c *Column) []Gain { return []Gain{{&c.Weight, 0, k.Inputs(*c)}} }

// Category returns the first of the column's inputs that category k sets, and what it sets them to before the weight.
func (c *Column) Category(k int) (input int, values []float64) {
	switch {
	case c.NoInput:
		return 0, nil
	case c.Vectors != nil:
		return 0, c.Vectors[k]
	case c.Values != nil:
		return 0, c.Values[k : k+1]
	}
	return k, one
}

var one = []float64{1}

// Finder returns the function that gives the place of a text's category, if it has one.
func (c Column) Finder() func(text string) (k int, known bool) {
	matcher, gaps := spelling.NewMatcher(c.Categories, c.ByValue), c.Gaps()
	return func(text string) (int, bool) {
		k, known := matcher.Find(text)
		if !known && gaps != nil && (slices.Contains(gaps, text) || c.ByValue && slices.Contains(gaps, spelling.Meaning(text))) {
			return matcher.Find("")
		}
		return k, known
	}
}

func (categories) Encoder(c Column) Encoder {
	find, factor := c.Finder(), c.Factor()
	return func(dst []float64, _ float64, text string) Doubt {
		k, known := find(text)
		switch {
		case known:
			input, values := c.Category(k)
			for i, value := range values {
				dst[input+i] = factor * value
			}
			return Usual
		case c.IsGap(text):
			return NewGap
		}
		return Unseen
	}
}

func (categories) Parts() []string { return []string{""} }

// Reading hashes one spelling of a text, so tables take categories that the entry has no room to list.
func (categories) Reading(c Column, _ string) Reading {
	find, spellings := c.Finder(), c.spellings()
	return func(_ float64, text string) float64 {
		if k, known := find(text); known {
			text = spellings[k]
		} else if c.ByValue {
			text = spelling.Meaning(text)
		}
		return float64(support.Hash(text))
	}
}

// spellings returns the text that stands for each category. That is its meaning, unless another category has that too.
func (c Column) spellings() []string {
	texts, matcher := slices.Clone(c.Categories), spelling.NewMatcher(c.Categories, true)
	for k, category := range c.Categories {
		if owner, _ := matcher.Find(spelling.Meaning(category)); owner == k && c.ByValue {
			texts[k] = spelling.Meaning(category)
		}
	}
	return texts
}

// Example takes the categories in turn, after a gap and a text that is none of them. Where the
// column takes other spellings of a value, some rows have those.
func (categories) Example(c Column, place, n int, _ float64) (_ float64, text string) {
	if n == 1 {
		text = "none of the categories"
	} else if gaps := c.Gaps(); n == 3 && gaps != nil {
		return 0, gaps[0]
	} else if n > 1 {
		text = c.Categories[(n+place)%len(c.Categories)]
	}
	if c.ByValue && (n == 0 || n/len(c.Categories)%2 == 1) {
		text = respelled(text)
	}
	return 0, text
}

// respelled returns another text with the same meaning, if there is one.
func respelled(text string) string {
	meaning := spelling.Meaning(text)
	for _, other := range []string{"N/A", "TRUE", "False", meaning + ".0", meaning + "0"} {
		if other != text && spelling.Meaning(other) == meaning {
			return other
		}
	}
	return text
}

// Code has a switch for each column.
func (k categories) Code(g Generator, fields []Field) Code {
	code := Code{
		Doc:   " A text that is none of\n// its column's categories gives inputs of 0.",
		Setup: fmt.Sprintf("*dst = [%sInputDim]%s{}", g.Name, map[bool]string{true: "float32", false: "float64"}[g.Single]),
	}
	if slices.ContainsFunc(fields, func(f Field) bool { return f.ByValue }) {
		code.Doc += " The spellings of one value are\n// one category, such as 2 and 2.0, TRUE and true, or NA and \"\"."
		code.Setup += "\nvar room [32]byte"
	}
	for _, f := range fields {
		if g.Serves {
			code.Checks = append(code.Checks, fmt.Sprintf("%sFields[%d].checkCategory(row.%s, unseen[%[2]d])", g.Private, f.Place, f.Field))
		}
		remark := ""
		if list := quote.List(f.Categories, 70, " "); len(list) < 68 {
			remark = "one of " + list
		}
		code.Statements, code.Remarks = append(code.Statements, k.statement(g, f)), append(code.Remarks, remark)
	}
	if g.Serves {
		code.Marks, code.Declarations = true, fmt.Sprintf(checkCategory, g.Private)
	}
	return code
}

const checkCategory = `
func (f *%sField) checkCategory(text string, unseen bool) error {
	switch {
	case !unseen:
		return nil
	case f.isGap(text):
		return f.newGap()
	}
	return fmt.Errorf("%%s: %%.40q is none of the model's categories", f.column, text)
}
`

// statement returns the switch of a field. Most texts are spelled as their case is, so it looks for another spelling only after a miss.
func (categories) statement(g Generator, f Field) string {
	texts, respelled := f.spellings(), "strings.TrimSpace(text)"
	if f.ByValue {
		respelled = g.Private + "Meaning(&room, text"
		for _, text := range texts {
			if text != spelling.Meaning(text) { // Only its own spelling matches it.
				respelled += ", " + quote.Text(text)
			}
		}
		respelled += ")"
	}
	lines := []string{fmt.Sprintf("for text, plain := row.%s, false; ; {", f.Field), "switch text {"}
	setCells := func(hash string) {
		for _, a := range f.Axes {
			lines = append(lines, fmt.Sprintf("cells[%d] = %s", a.Place, hash))
		}
	}
	for category, text := range texts {
		cases := quote.Text(text)
		for _, gap := range f.Gaps() {
			if text == "" && !slices.Contains(texts, gap) {
				cases += ", " + quote.Text(gap)
			}
		}
		lines = append(lines, "case "+cases+":")
		input, values := f.Category(category)
		for i, value := range values {
			lines = append(lines, fmt.Sprintf("dst[%d] = %s", f.Input+input+i, quote.Float(f.Factor()*value, g.Single)))
		}
		setCells(fmt.Sprintf("%#08x", support.Hash(text)))
	}
	lines = append(lines, "default:", "if !plain {", "text, plain = "+respelled+", true", "continue", "}")
	if g.Serves {
		lines = append(lines, fmt.Sprintf("unseen[%d] = true", f.Place))
	}
	setCells(g.Private + "Hash(text)")
	return strings.Join(append(lines, "}", "break", "}"), "\n")
}

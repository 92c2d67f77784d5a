package prepare

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/quote"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// categories is the kind whose cells are texts from a list. Each has an input of its own, or a value of one input.
type categories struct{}

var categoriesInfo = Info{Name: "categories", Text: true, Marker: "categories", Hint: `; the category "" stands for a gap`, Keys: []Key{
	weightKey,
	{"match", func(c *Column) any { return Either{&c.ByValue, "text", "value"} }},
	{"categories", func(c *Column) any { return &c.Categories }},
	{"values", func(c *Column) any { return &c.Values }},
	gapsKey,
	typicalKey,
}}

func (categories) Info() *Info       { return &categoriesInfo }
func (categories) Has(c Column) bool { return c.Categories != nil }

func (categories) Validate(c Column) string {
	if c.Values != nil && len(c.Values) != len(c.Categories) {
		return fmt.Sprintf("this column has %d values for %d categories: give one for each", len(c.Values), len(c.Categories))
	}
	return ""
}

func (categories) Unused(name string) Column {
	return Column{Name: name, Unused: true, Categories: []string{""}}
}

func (categories) Inputs(c Column) int {
	if c.Values != nil {
		return 1
	}
	return len(c.Categories)
}

// Category returns which of the column's inputs category k sets, and to what.
func (c Column) Category(k int) (input int, value float64) {
	if c.Values == nil {
		return k, c.Factor()
	}
	return 0, c.Factor() * c.Values[k]
}

func (categories) Encoder(c Column) Encoder {
	matcher := spelling.NewMatcher(c.Categories, c.ByValue)
	gaps := c.Gaps()
	return func(dst []float64, _ float64, text string) Doubt {
		k, known := matcher.Find(text)
		if !known && gaps != nil && (slices.Contains(gaps, text) || c.ByValue && slices.Contains(gaps, spelling.Meaning(text))) {
			k, known = matcher.Find("")
		}
		switch {
		case known:
			input, value := c.Category(k)
			dst[input] = value
			return Usual
		case c.IsGap(text):
			return NewGap
		}
		return Unseen
	}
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
		subject, texts := k.subject(g, f)
		statement := []string{"switch " + subject + " {"}
		for category, text := range texts {
			input, value := f.Category(category)
			cases := quote.Text(text)
			for _, gap := range f.Gaps() {
				if text == "" && !slices.Contains(texts, gap) {
					cases += ", " + quote.Text(gap)
				}
			}
			statement = append(statement, fmt.Sprintf("case %s:\ndst[%d] = %s", cases, f.Input+input, quote.Float(value, g.Single)))
		}
		if g.Serves {
			statement = append(statement, fmt.Sprintf("default:\nunseen[%d] = true", f.Place))
			code.Checks = append(code.Checks, fmt.Sprintf("%sFields[%d].checkCategory(row.%s, unseen[%[2]d])", g.Private, f.Place, f.Field))
		}
		remark := ""
		if list := quote.List(f.Categories, 70, " "); len(list) < 68 {
			remark = "one of " + list
		}
		code.Statements, code.Remarks = append(code.Statements, strings.Join(append(statement, "}"), "\n")), append(code.Remarks, remark)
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

// subject returns the expression that a field's switch is on, and its value for each category.
func (categories) subject(g Generator, f Field) (expression string, texts []string) {
	if !f.ByValue {
		return "strings.TrimSpace(row." + f.Field + ")", f.Categories
	}
	expression = g.Private + "Meaning(&room, row." + f.Field
	matcher := spelling.NewMatcher(f.Categories, true)
	for k, category := range f.Categories {
		text := spelling.Meaning(category)
		if owner, _ := matcher.Find(text); owner != k { // Another category has its meaning, so only its own spelling matches it.
			text, expression = category, expression+", "+quote.Text(category)
		}
		texts = append(texts, text)
	}
	return expression + ")", texts
}

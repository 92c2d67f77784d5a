package output

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/quote"
)

// This file has what the templates need for the calls that take a whole row.

// Entry returns the field's entry in the generated table of fields, without its braces.
func (f field) Entry() string {
	text := fmt.Sprintf("column: %s, name: %s", quote.Text(f.Label()), quote.Text(f.Field.Field))
	if !f.Unused {
		text += ", used: true"
	}
	if gaps := f.Gaps(); gaps != nil {
		text += ", gaps: []string{" + quote.All(gaps) + "}"
	}
	return text
}

// Named reports whether the columns have names.
func (p *preparation) Named() bool {
	return slices.ContainsFunc(p.Fields, func(f field) bool { return f.Name != "" })
}

// Typical returns the items of the literal of a typical row. A column with no key typical has a gap.
func (p *preparation) Typical() string {
	var items []string
	numbers, texts := prepare.TypicalRow(p.columns)
	for i, f := range p.Fields {
		var item string
		switch x := numbers[i]; {
		case f.IsText():
			item = quote.Text(texts[i])
		case f.Unused:
			item = "0"
		case math.IsNaN(x), p.single && math.Abs(x) > math.MaxFloat32:
			item = map[bool]string{true: "float32(math.NaN())", false: "math.NaN()"}[p.single]
		default:
			item = quote.Float(x, p.single)
		}
		if !p.Array {
			item = f.Field.Field + ": " + item
		}
		items = append(items, item)
	}
	if p.Array {
		return quote.InLines(items)
	}
	return strings.Join(items, ",\n") + ","
}

// TypicalIsUsual reports whether Check passes that row.
func (p *preparation) TypicalIsUsual() bool {
	numbers, texts := prepare.TypicalRow(p.columns)
	return prepare.New(p.columns).Row(make([]float64, prepare.Inputs(p.columns)), numbers, texts) == nil
}

// Change returns the rest of a statement that changes the first used field of a row.
func (p *preparation) Change() string {
	switch f := p.Fields[slices.IndexFunc(p.Fields, func(f field) bool { return !f.Unused })]; {
	case p.Array:
		return fmt.Sprintf("[%d]--", f.Place)
	case f.IsText():
		return "." + f.Field.Field + ` = "another text"`
	default:
		return "." + f.Field.Field + "--"
	}
}

// Crossed reports whether the name of one column is that of another's field.
func (p *preparation) Crossed() bool {
	places := map[string]int{}
	for i, f := range p.Fields {
		places[f.Field.Field] = i
	}
	return slices.ContainsFunc(p.Fields, func(f field) bool {
		place, found := places[f.Name]
		return found && place != f.Place
	})
}

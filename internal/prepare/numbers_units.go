package prepare

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/quote"
)

// This file has what a column of amounts, such as $5 or 12 kg, adds to one of numbers. Its reader has taken the units off.

// These keys say how a text is read, and change no input.
var (
	unitKey    = EntryKey{"unit", func(c *Column) any { return &c.Unit }}
	decimalKey = EntryKey{"decimal", func(c *Column) any { return Word{&c.Decimal, []string{"point", "comma"}} }}
)

// HasAmounts reports whether the generated UnmarshalJSON takes amounts for the column.
func (c Column) HasAmounts() bool { return !c.Unused && c.Unit+c.Decimal != "" }

// unitRemark is for the comment on the column's field.
func (c Column) unitRemark() string {
	if c.Unit == "" {
		return ""
	}
	return "in " + quote.Short(c.Unit, 40)
}

// takeUnit reports whether the numbers of a column have one unit, or none. No id has a unit.
func (c *Profile) takeUnit() bool {
	if c.Units.Mixed() {
		return false
	}
	c.Plain.Unit, c.Plain.Decimal = c.Units.First.Unit, c.Units.Decimal
	c.Needed = c.Needed || c.Plain.Unit != ""
	return true
}

// checkUnits refuses numbers in several units, unless they are so few that they may be categories.
func (c *Profile) checkUnits(rows, distinct int) error {
	other := c.Units.Other
	mixture := fmt.Sprintf("row %d, column %d: %.40q in %.40q %s", other.Line, c.Number, other.Text, c, c.Units.Mixture())
	if distinct > fewValues || 3*distinct > rows {
		return fmt.Errorf("%s: convert the column to one unit, or name it with -categories or -drop", mixture)
	}
	c.Doubt = mixture + ", so the column is taken for categories: convert it to one unit to have numbers."
	return nil
}

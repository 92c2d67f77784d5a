package survey

import (
	"math"
	"strings"
)

// A code stands for a text of a column. 0 stands for any that came when the dictionary was full.
type code = uint16

// A dictionary has the texts of a column.
type dictionary struct {
	texts   []string // from code 1 on
	codes   map[string]code
	numbers int // of those texts
}

// mostNumbers is how many numbers a dictionary spells out, in case they turn out to be categories.
const mostNumbers = 1024

func (d *dictionary) codeOf(text string, isNumber bool) code {
	if c, known := d.codes[text]; known || len(d.texts) == math.MaxUint16 || isNumber && d.numbers == mostNumbers {
		return c
	}
	if d.codes == nil {
		d.codes = map[string]code{}
	}
	if isNumber {
		d.numbers++
	}
	text = strings.Clone(text)
	d.texts = append(d.texts, text)
	d.codes[text] = code(len(d.texts))
	return code(len(d.texts))
}

// unlisted is the text of code 0. No cell has it, as none has a zero byte.
const unlisted = "\x00"

func (d *dictionary) text(c code) string {
	if c == 0 {
		return unlisted
	}
	return d.texts[c-1]
}

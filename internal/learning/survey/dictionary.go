package survey

import (
	"math"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// A code stands for a text of a column. 0 stands for a number that has no text, or that the dictionary had no room for.
type code = uint32

// A dictionary has the texts of a column.
type dictionary struct {
	texts []string // from code 1 on
	codes map[string]code
	// ofTexts says that the column is known to hold some. Until then it is probably numbers, whose spellings are not worth their memory.
	ofTexts bool
}

// mostNumbers is how many texts a dictionary has room for while all are numbers.
const mostNumbers = 1024

func (d *dictionary) codeOf(text string, number float64) code {
	finite := number-number == 0
	if finite && text == "" { // The file has the number in binary.
		return 0
	}
	if c, known := d.codes[text]; known {
		return c
	}
	d.ofTexts = d.ofTexts || math.IsNaN(number) && !spelling.IsGap(text)
	if !d.ofTexts && len(d.texts) < mostNumbers { // An amount cannot be spelled anew from its number.
		_, d.ofTexts = spelling.ReadAmount(text)
	}
	if finite && !d.ofTexts && len(d.texts) >= mostNumbers {
		return 0
	}
	if d.codes == nil {
		d.codes = map[string]code{}
	}
	text = strings.Clone(text)
	d.texts = append(d.texts, text)
	d.codes[text] = code(len(d.texts))
	return code(len(d.texts))
}

// text returns the text of a cell. A number that has no code is spelled anew, which keeps its meaning.
func (d *dictionary) text(c code, number float64) string {
	if c > 0 {
		return d.texts[c-1]
	}
	return data.Category(number)
}

package data

import (
	"errors"
	"io"
	"strings"
	"unicode"
)

// cells splits the records of a table. Unlike encoding/csv, it allows padding
// around quotes and runs of spaces as the delimiter, yet still notices a quote that
// is never closed.
type cells struct {
	lines     *lines
	delimiter byte
	record    []string
}

// maxQuoted is how many lines one cell may span.
const maxQuoted = 100

// next returns the next record, which lasts until the one after, and its line.
func (c *cells) next() (record []string, number int, err error) {
	line, err := c.lines.next()
	if err != nil {
		return nil, 0, err
	}
	c.record, number = c.record[:0], c.lines.number
	if c.delimiter == ' ' {
		line = strings.TrimSpace(strings.ReplaceAll(line, "\t", " "))
	}
	for more := true; more; {
		line = strings.TrimLeftFunc(line, func(r rune) bool { return unicode.IsSpace(r) && (r != '\t' || c.delimiter != '\t') })
		var quoted, cell string
		if strings.HasPrefix(line, `"`) {
			if quoted, line, err = c.unquote(line[1:]); err != nil {
				return nil, 0, cellError(number, len(c.record)+1, "%v", err)
			}
		}
		if i := strings.IndexByte(line, c.delimiter); i >= 0 {
			cell, line = line[:i], line[i+1:]
		} else {
			cell, more = line, false
		}
		c.record = append(c.record, strings.TrimSpace(quoted+cell))
	}
	return c.record, number, nil
}

// unquote reads up to the closing quote, on further lines if need be.
func (c *cells) unquote(line string) (text, rest string, err error) {
	var b strings.Builder
	for spanned := 0; spanned < maxQuoted; {
		before, after, found := strings.Cut(line, `"`)
		b.WriteString(before)
		switch {
		case found && strings.HasPrefix(after, `"`):
			b.WriteByte('"')
			line = after[1:]
		case found:
			return b.String(), after, nil
		default:
			b.WriteByte('\n')
			spanned++
			if line, err = c.lines.next(); errors.Is(err, io.EOF) {
				spanned = maxQuoted
			} else if err != nil {
				return "", "", err
			}
		}
	}
	return "", "", errors.New("a quote opens here and never closes, so the file may be truncated: close it")
}

func isBlank(record []string) bool { return filled(record) == 0 }

func filled(record []string) (n int) {
	for _, cell := range record {
		if cell != "" {
			n++
		}
	}
	return n
}

package data

import (
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"
)

// A record is the cells of one line, or of several if a quoted cell spans them.
type record struct {
	cells  []string
	quoted []int // which of them were in quotes
	line   int
	span   int  // how many lines it takes
	hashed bool // it starts with #, so it may be a remark
	flawed bool // a quote opens a cell, but does not close it
}

// maxQuoted is how many lines one cell may span.
const maxQuoted = 10000

var errOpenQuote = errors.New("a quote opens here and never closes, so the file may be truncated: " +
	"close it, or give -quote none if it is part of the text")

// split sets r to the next record, and leaves its lines to be dropped. Unlike
// encoding/csv, it allows padding around quotes and runs of spaces as the
// delimiter, yet still notices a quote that is never closed.
func (d dialect) split(l *lines, r *record) error {
	rest, err := l.peek(0)
	if err != nil {
		return err
	}
	*r = record{cells: r.cells[:0], quoted: r.quoted[:0], line: l.number + 1, span: 1}
	if d.delimiter == ' ' {
		rest = strings.TrimRight(rest, " \t")
	}
	r.hashed = d.wordVectors == 0 && strings.HasPrefix(strings.TrimLeft(rest, " "), "#")
	for more := true; more; {
		rest = strings.TrimLeftFunc(rest, d.isPadding)
		if d.quote == 0 || rest == "" || rest[0] != d.quote {
			rest, more = d.takePlain(r, rest, 0)
			continue
		}
		rest, more, err = d.takeQuoted(l, r, rest)
		if err != nil {
			return err
		}
	}
	return nil
}

// isPadding reports whether a character may stand around a cell. Between spaces
// only ASCII does, because a no-break space can be a word of its own there.
func (d dialect) isPadding(c rune) bool {
	if d.delimiter == ' ' {
		return c == ' ' || c == '\t'
	}
	return c != rune(d.delimiter) && unicode.IsSpace(c)
}

// cut splits text at its first delimiter.
func (d dialect) cut(text string) (cell, rest string, found bool) {
	i := strings.IndexByte(text, d.delimiter)
	if d.delimiter == ' ' {
		i = strings.IndexAny(text, " \t")
	}
	if i < 0 {
		return text, "", false
	}
	return text[:i], text[i+1:], true
}

// takePlain adds the cell that text starts with. Its first skip bytes hold no delimiter.
func (d dialect) takePlain(r *record, text string, skip int) (rest string, more bool) {
	end, rest, more := d.cut(text[skip:])
	r.cells = append(r.cells, strings.TrimRightFunc(text[:skip+len(end)], d.isPadding))
	return rest, more
}

// takeQuoted adds a cell that starts with a quote.
func (d dialect) takeQuoted(l *lines, r *record, text string) (rest string, more bool, err error) {
	cell, after, closed := d.unquote(text[1:], false)
	if !closed || !d.endsCell(after) || strings.HasSuffix(cell, `\`) {
		// R's write.table puts a backslash before a quote, where others double it.
		if escaped, behind, ok := d.unquote(text[1:], true); ok && d.endsCell(behind) {
			cell, after, closed = escaped, behind, true
		}
	}
	switch {
	case closed && !d.endsCell(after): // The quotes are part of the text, as in "5" nail.
		r.flawed = true
		rest, more = d.takePlain(r, text, len(text)-len(after))
		return rest, more, nil
	case !closed && r.hashed && (d.delimiter == ' ' || isSpaced(*r)): // A remark ends with its line.
		rest, more = d.takePlain(r, text, 0)
		return rest, more, nil
	case !closed:
		cell, after, err = d.continueQuoted(l, r, cell)
		if errors.Is(err, errOpenQuote) && r.hashed {
			rest, more = d.takePlain(r, text, 0)
			return rest, more, nil
		}
		if err != nil {
			r.flawed = true
			return "", false, err
		}
	}
	r.quoted, r.cells = append(r.quoted, len(r.cells)), append(r.cells, strings.TrimSpace(cell))
	_, rest, more = d.cut(after)
	return rest, more, nil
}

// continueQuoted reads the further lines of a cell.
func (d dialect) continueQuoted(l *lines, r *record, first string) (cell, after string, err error) {
	parts := []string{first}
	for span := r.span; span < maxQuoted; span++ {
		line, err := l.peek(span)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return "", "", err
		}
		part, after, closed := d.unquote(line, false)
		parts = append(parts, part)
		if closed && !d.endsCell(after) {
			break
		}
		if closed {
			r.span = span + 1
			return strings.Join(parts, "\n"), after, nil
		}
	}
	return "", "", cellError(r.line, len(r.cells)+1, "%w", errOpenQuote)
}

// unquote reads up to a closing quote. A quote within the cell is doubled, or else follows a backslash.
func (d dialect) unquote(text string, backslash bool) (cell, after string, closed bool) {
	escape := d.quote
	if backslash {
		escape = '\\'
	}
	if end := strings.IndexByte(text, d.quote); !backslash && end >= 0 && (end+1 == len(text) || text[end+1] != d.quote) {
		return text[:end], text[end+1:], true // Most cells need no copy.
	}
	var b strings.Builder
	for i := 0; i < len(text); i++ {
		if text[i] == escape && i+1 < len(text) && text[i+1] == d.quote {
			i++
		} else if text[i] == d.quote {
			return b.String(), text[i+1:], true
		}
		b.WriteByte(text[i])
	}
	return b.String(), "", false
}

// endsCell reports whether only padding stands before the next delimiter.
func (d dialect) endsCell(text string) bool {
	before, _, _ := d.cut(text)
	return strings.TrimSpace(before) == ""
}

// records splits a sample, and leaves out what is blank. A line with an open quote is a record by itself.
func (d dialect) records(sample []string) []record {
	var all []record
	for l := (&lines{ahead: sample}); len(l.ahead) > 0; {
		var r record
		if err := d.split(l, &r); err != nil {
			_ = dialect{delimiter: d.delimiter}.split(l, &r) // Only quotes can fail.
			r.flawed = true
		}
		l.drop(r.span)
		if r.filled() > 0 {
			all = append(all, r)
		}
	}
	return all
}

// filled counts the cells that are not empty.
func (r record) filled() (n int) {
	for _, cell := range r.cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// used returns the cells without the empty ones at the end.
func (r record) used() []string {
	n := len(r.cells)
	for n > 0 && r.cells[n-1] == "" {
		n--
	}
	return r.cells[:n]
}

func (r record) hasNumber() bool { return slices.ContainsFunc(r.cells, isNumber) }

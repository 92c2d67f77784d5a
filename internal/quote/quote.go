// Package quote puts texts from a user's files where they would otherwise do harm: into
// generated code and specs, which must not vary with the version of Go, and onto a terminal.
package quote

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/rangetable"
)

// assigned has the characters of Go 1.22, the oldest release that must compile generated code.
var assigned = rangetable.Assigned("15.0.0")

// IsKnown reports whether every supported release of Go knows a character. What package unicode
// says of any other depends on the release that built sketchgen.
func IsKnown(r rune) bool { return unicode.Is(assigned, r) }

// Text is [strconv.Quote] as Go 1.22 has it. The result is also a string of YAML, if the text is UTF-8.
func Text(text string) string {
	var b strings.Builder
	for _, r := range strconv.Quote(text) {
		if IsKnown(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(escape(string(r)))
		}
	}
	return b.String()
}

// Short is [Text] for at most so many characters.
func Short(text string, most int) string { return Text(fmt.Sprintf("%.*s", most, text)) }

// List quotes each text as [Short] does, and joins them with a separator.
func List(texts []string, most int, separator string) string {
	quoted := make([]string, len(texts))
	for i, text := range texts {
		quoted[i] = Short(text, most)
	}
	return strings.Join(quoted, separator)
}

// All returns the items of a literal of texts.
func All(texts []string) string {
	items := make([]string, len(texts))
	for i, text := range texts {
		items[i] = Text(text)
	}
	return strings.Join(items, ", ")
}

// ForTerminal spells out what a terminal would obey and not show, apart from tabs and line breaks.
func ForTerminal(message string) string {
	var b strings.Builder
	for len(message) > 0 {
		r, size := utf8.DecodeRuneInString(message)
		obeyed := unicode.IsControl(r) && r != '\n' && r != '\t' || unicode.Is(unicode.Bidi_Control, r)
		if obeyed || r == utf8.RuneError && size == 1 {
			b.WriteString(escape(message[:size]))
		} else {
			b.WriteRune(r)
		}
		message = message[size:]
	}
	return b.String()
}

func escape(character string) string { return strings.Trim(strconv.QuoteToASCII(character), `"`) }

// Float returns the literal of a number, as a float32 if single is set.
func Float(x float64, single bool) string {
	if single {
		return strconv.FormatFloat(float64(float32(x)), 'g', -1, 32)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// InLines joins the items of a literal into lines of a readable length.
func InLines(items []string) string {
	const columns = 100
	var text strings.Builder
	width := 0
	for i, item := range items {
		if width += len(item) + 2; i > 0 && width > columns {
			text.WriteString("\n")
			width = len(item)
		}
		text.WriteString(item + ", ")
	}
	return text.String()
}

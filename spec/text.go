package spec

import (
	"bytes"
	"regexp"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// toUTF8 undoes what editors do to a file. A byte that is not text becomes
// U+FFFD, which is harmless in a comment and an error in a key or a value.
func toUTF8(data []byte) []byte {
	text, _, err := transform.Bytes(decoderFor(data), data)
	if err != nil {
		return data // The YAML reader will say where it is broken.
	}
	text = bytes.ToValidUTF8(text, []byte("\ufffd"))
	return bytes.TrimRight(dropInvisible(text), "\x1a") // DOS ends a file with Ctrl-Z.
}

// decoderFor goes by the byte-order mark. A spec starts with ASCII, so without
// a mark, zero bytes give the encoding away.
func decoderFor(data []byte) transform.Transformer {
	guess := unicode.UTF8
	switch {
	case len(data) < 4:
	case data[0] == 0 && data[1] == 0:
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM).NewDecoder()
	case data[2] == 0 && data[3] == 0:
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder()
	case data[0] == 0:
		guess = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case data[1] == 0:
		guess = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	return unicode.BOMOverride(guess.NewDecoder())
}

const (
	gap          = `[\s\x{a0}\x{feff}]`
	doubleQuoted = `"(?:[^"\\]|\\(?s:.))*"`
	singleQuoted = `'(?:[^']|'')*'`
)

// quotedPath matches a key that names a file, with any anchor or tag, and captures its
// quoted value. It matches comments too, so that nothing in one is taken for a path.
var quotedPath = regexp.MustCompile(`(?:^|` + gap + `)#[^\r\n]*|` +
	`\b(?:` + strings.Join(fileKeys, "|") + `)["']?` + gap + `*:` + gap + `*(?:[&!]\S*` + gap + `+|\[` + gap + `*)*(` + doubleQuoted + `|` + singleQuoted + `)`)

// dropInvisible removes the no-break spaces that come with text copied from a web page, and
// the byte-order marks in the middle of joined files. In a quoted path they are part of the name.
func dropInvisible(text []byte) []byte {
	plain := func(part []byte) []byte {
		return bytes.ReplaceAll(bytes.ReplaceAll(part, []byte("\u00a0"), []byte(" ")), []byte("\ufeff"), nil)
	}
	var clean []byte
	done := 0
	for _, match := range quotedPath.FindAllSubmatchIndex(text, -1) {
		from, to := match[2], match[3]
		if from >= 0 {
			clean = append(append(clean, plain(text[done:from])...), text[from:to]...)
			done = to
		}
	}
	return append(clean, plain(text[done:])...)
}

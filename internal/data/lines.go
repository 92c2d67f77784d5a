package data

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// lines reads a text file as UTF-8, whatever its line endings.
type lines struct {
	scanner *bufio.Scanner // nil if ahead is all that there is
	ahead   []string       // read, but not yet passed on
	number  int            // of the last line that was passed on
}

const (
	maxLine = 1 << 29
	// What a text file is gets decided from this many lines, or as many as fill sampleBytes.
	sampleLines, sampleBytes = 200, 4 << 20
)

func newLines(src *source, codePage string) (*lines, error) {
	text, err := textOf(src.Reader, codePage)
	if err != nil {
		return nil, err
	}
	l := &lines{scanner: bufio.NewScanner(text)}
	l.scanner.Buffer(make([]byte, lookahead), maxLine)
	l.scanner.Split(splitLines)
	return l, nil
}

// textOf returns the content of a file as UTF-8.
func textOf(src *bufio.Reader, codePage string) (io.Reader, error) {
	head, _ := src.Peek(256) // An error comes again with the first line.
	decoder, err := decoderFor(head, codePage)
	if err != nil {
		return nil, err
	}
	return transform.NewReader(src, decoder), nil
}

// decoderFor goes by a byte-order mark, else by the code page, else by where zeros fall.
func decoderFor(head []byte, codePage string) (transform.Transformer, error) {
	var zeros [2]int // at even and at odd offsets
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	fallback := encoding.Nop
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder(), nil
	case codePage != "":
		var err error
		fallback, err = htmlindex.Get(codePage)
		if err != nil {
			return nil, fmt.Errorf("-encoding %s is unknown: use a name such as windows-1252, shift_jis or gbk", codePage)
		}
	case zeros[0] > len(head)/8+zeros[1]:
		fallback = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case zeros[1] > len(head)/8+zeros[0]:
		fallback = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	return unicode.BOMOverride(fallback.NewDecoder()), nil
}

// splitLines ends a line at LF, CRLF or CR, or at the CRCRLF that Python's csv writes on Windows.
func splitLines(data []byte, atEOF bool) (int, []byte, error) {
	i := bytes.IndexAny(data, "\r\n")
	switch {
	case i < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case i < 0 || !atEOF && (string(data[i:]) == "\r" || string(data[i:]) == "\r\r"):
		return 0, nil, nil
	case bytes.HasPrefix(data[i:], []byte("\r\r\n")):
		return i + 3, data[:i], nil
	case bytes.HasPrefix(data[i:], []byte("\r\n")):
		return i + 2, data[:i], nil
	}
	return i + 1, data[:i], nil
}

// peek returns line i of those that are still to be passed on, or io.EOF.
func (l *lines) peek(i int) (string, error) {
	for i >= len(l.ahead) {
		// The scanner passes on what it has before it reports an error, but half a line is no row.
		switch {
		case l.scanner == nil:
			return "", io.EOF
		case l.scanner.Scan() && l.scanner.Err() == nil:
			l.ahead = append(l.ahead, strings.TrimSuffix(strings.TrimPrefix(l.scanner.Text(), "\ufeff"), "\x1a"))
		case l.scanner.Err() != nil:
			return "", cellError(l.number+len(l.ahead)+1, 1, "%v", broken(l.scanner.Err()))
		default:
			return "", io.EOF
		}
	}
	return l.ahead[i], nil
}

// drop passes on n lines that have been peeked at.
func (l *lines) drop(n int) { l.ahead, l.number = l.ahead[n:], l.number+n }

func (l *lines) next() (string, error) {
	line, err := l.peek(0)
	if err == nil {
		l.drop(1)
	}
	return line, err
}

// sample returns the next lines, and leaves them to be read. Blank lines and
// remarks do not count towards its length, as they say little of the rows.
func (l *lines) sample() ([]string, error) {
	for n, size, telling := 0, 0, 0; telling < sampleLines && (size < sampleBytes || telling < 4); n++ {
		line, err := l.peek(n)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		size += len(line) + 1
		if strings.TrimSpace(line) != "" && !strings.HasPrefix(line, "# ") || size > sampleBytes {
			telling++
		}
	}
	return l.ahead, nil
}

func (l *lines) copyTo(w io.Writer) error {
	buffered := bufio.NewWriter(w)
	for {
		line, err := l.next()
		if errors.Is(err, io.EOF) {
			return buffered.Flush()
		}
		if err == nil {
			_, err = buffered.WriteString(line + "\n")
		}
		if err != nil {
			return err
		}
	}
}

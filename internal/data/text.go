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
	"golang.org/x/text/transform"
)

// lines reads a text file as UTF-8, whatever its line endings.
type lines struct {
	scanner *bufio.Scanner
	ahead   []string // read, but not yet passed on
	number  int      // of the last line that was passed on
}

const (
	maxLine = 1 << 29
	// What a text file is gets decided from this many lines, or as many as fill sampleBytes.
	sampleLines, sampleBytes = 200, 4 << 20
)

func (r *Reader) lines() (*lines, error) {
	head, _ := r.source.Peek(256)
	decoder := encoding.Nop
	var zeros [2]int // at even and at odd offsets, which give away UTF-16 without a mark
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case r.options.Encoding != "":
		var err error
		if decoder, err = htmlindex.Get(r.options.Encoding); err != nil {
			return nil, fmt.Errorf("-encoding %s is unknown: use a name such as windows-1252, shift_jis or gbk", r.options.Encoding)
		}
	case zeros[0] > len(head)/8+zeros[1]:
		decoder = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case zeros[1] > len(head)/8+zeros[0]:
		decoder = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	l := &lines{scanner: bufio.NewScanner(transform.NewReader(r.source, unicode.BOMOverride(decoder.NewDecoder())))}
	l.scanner.Buffer(make([]byte, lookahead), maxLine)
	l.scanner.Split(splitLines)
	return l, nil
}

// splitLines ends a line at LF, CRLF or CR.
func splitLines(data []byte, atEOF bool) (int, []byte, error) {
	i := bytes.IndexAny(data, "\r\n")
	switch {
	case i < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case i < 0 || data[i] == '\r' && i == len(data)-1 && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[i:], []byte("\r\n")):
		return i + 2, data[:i], nil
	}
	return i + 1, data[:i], nil
}

func (l *lines) scan() (string, error) {
	// The scanner passes on what it has before it reports an error, but half a line is no row.
	if l.scanner.Scan() && l.scanner.Err() == nil {
		return strings.TrimSuffix(strings.TrimPrefix(l.scanner.Text(), "\ufeff"), "\x1a"), nil
	}
	if err := l.scanner.Err(); err != nil {
		return "", cellError(l.number+len(l.ahead)+1, 1, "%v", broken(err))
	}
	return "", io.EOF
}

func (l *lines) next() (line string, err error) {
	if len(l.ahead) > 0 {
		line, l.ahead = l.ahead[0], l.ahead[1:]
	} else if line, err = l.scan(); err != nil {
		return "", err
	}
	l.number++
	return line, nil
}

// sample returns the first lines, and leaves them to be read.
func (l *lines) sample() ([]string, error) {
	for size, filled := 0, 0; filled < sampleLines && (size < sampleBytes || filled < 4); {
		line, err := l.scan()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		if l.ahead, size = append(l.ahead, line), size+len(line)+1; strings.TrimSpace(line) != "" || size > sampleBytes {
			filled++
		}
	}
	return l.ahead, nil
}

func (r *Reader) openText(labels bool) (format, error) {
	l, err := r.lines()
	if err != nil {
		return nil, err
	}
	sample, err := l.sample()
	if err != nil {
		return nil, err
	}
	for i, line := range sample {
		if strings.Contains(line, "\x00") {
			return nil, fmt.Errorf("row %d: it is neither text nor .npy nor IDX: save it as one of those", i+1)
		}
	}
	if !labels && r.options.Delimiter == "" && looksLikeLIBSVM(sample) {
		return r.openLIBSVM(l)
	}
	return r.openTable(l, labels)
}

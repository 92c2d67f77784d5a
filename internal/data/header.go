package data

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"codeberg.org/sbinet/npyio/npy"
)

// A header describes a binary array.
type header struct {
	dtype   string // as NumPy writes it, such as <f4
	shape   []int64
	fortran bool
	size    int64 // of the header itself
}

var idxTypes = map[byte]string{0x08: "|u1", 0x09: "|i1", 0x0b: ">i2", 0x0c: ">i4", 0x0d: ">f4", 0x0e: ">f8"}

func readIDXHeader(r *bufio.Reader) (header, error) {
	var magic [4]byte
	if _, err := io.ReadFull(r, magic[:]); err != nil {
		return header{}, broken(err)
	}
	dims := make([]uint32, magic[3])
	if err := binary.Read(r, binary.BigEndian, dims); err != nil {
		return header{}, broken(err)
	}
	h := header{dtype: idxTypes[magic[2]], size: int64(4 + 4*len(dims))}
	for _, n := range dims {
		h.shape = append(h.shape, int64(n))
	}
	return h, nil
}

// dictionaryEnd matches the end of a header, in the spellings of other writers than NumPy.
var dictionaryEnd = regexp.MustCompile(`L?\)\s*,?\s*}\s*$`)

// readNPYHeader leaves the parsing to npyio. That trusts the header's stated
// length and NumPy's exact spelling, and panics on the rest, so it gets a tidy copy.
func readNPYHeader(r *bufio.Reader) (h header, err error) {
	start, err := r.Peek(12)
	if err != nil {
		return h, broken(err)
	}
	prefix, length := int64(10), int64(binary.LittleEndian.Uint16(start[8:]))
	if start[6] > 1 {
		prefix, length = 12, int64(binary.LittleEndian.Uint32(start[8:]))
	}
	if length > 60000 {
		return h, fmt.Errorf("its header claims to have %d bytes: save it again with numpy.save", length)
	}
	text := make([]byte, prefix+length)
	if _, err := io.ReadFull(r, text); err != nil {
		return h, broken(err)
	}
	dictionary := strings.ReplaceAll(dictionaryEnd.ReplaceAllString(string(text[prefix:]), "), }\n"), "L,", ",")
	tidy := binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(dictionary)))

	unreadable := errors.New("its .npy header is malformed: save it again with numpy.save")
	defer func() {
		if recover() != nil {
			err = unreadable
		}
	}()
	parsed, err := npy.NewReader(bytes.NewReader(append(tidy, dictionary...)))
	if err != nil {
		return h, unreadable
	}
	descr := parsed.Header.Descr
	h = header{dtype: strings.Trim(descr.Type, "'"), fortran: descr.Fortran, size: prefix + length}
	for _, n := range descr.Shape {
		h.shape = append(h.shape, int64(n))
	}
	return h, nil
}

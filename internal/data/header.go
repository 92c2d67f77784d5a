package data

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding/charmap"
)

// A header describes a binary array.
type header struct {
	format  string
	element element
	shape   []int64
	fortran bool
	size    int64 // of the header itself
}

var idxTypes = map[byte]string{0x08: "|u1", 0x09: "|i1", 0x0b: ">i2", 0x0c: ">i4", 0x0d: ">f4", 0x0e: ">f8"}

func readIDXHeader(r *bufio.Reader) (h header, err error) {
	var magic [4]byte
	if _, err := io.ReadFull(r, magic[:]); err != nil {
		return h, broken(err)
	}
	dims := make([]uint32, magic[3])
	if err := binary.Read(r, binary.BigEndian, dims); err != nil {
		return h, broken(err)
	}
	h = header{format: "IDX", size: int64(4 + 4*len(dims))}
	for _, n := range dims {
		h.shape = append(h.shape, int64(n))
	}
	h.element, err = parseElement(idxTypes[magic[2]])
	return h, err
}

const (
	npyMagic     = "\x93NUMPY"
	maxNPYHeader = 1 << 24
)

var errMalformed = errors.New("its .npy header is malformed: save it again with numpy.save")

// readNPYHeader reads the versions 1 to 3: a Python dictionary, in any order and spacing.
func readNPYHeader(r *bufio.Reader) (h header, err error) {
	start, err := r.Peek(12)
	if err != nil {
		return h, broken(err)
	}
	version, prefix, length := start[6], int64(10), int64(binary.LittleEndian.Uint16(start[8:]))
	if version > 1 {
		prefix, length = 12, int64(binary.LittleEndian.Uint32(start[8:]))
	}
	switch {
	case version < 1 || version > 3:
		return h, fmt.Errorf("it has the .npy version %d, but only 1 to 3 are known: save it again with numpy.save", version)
	case length > maxNPYHeader:
		return h, fmt.Errorf("its header claims to have %d bytes: save it again with numpy.save", length)
	}
	raw := make([]byte, prefix+length)
	if _, err := io.ReadFull(r, raw); err != nil {
		return h, broken(err)
	}
	text := string(raw[prefix:])
	if version < 3 {
		text, _ = charmap.ISO8859_1.NewDecoder().String(text) // Every byte is a character.
	}

	literal, err := parseLiteral(text)
	keys, _ := literal.(map[string]any)
	fortran, hasOrder := keys["fortran_order"].(bool)
	shape, hasShape := parseShape(keys["shape"])
	if err != nil || !hasOrder || !hasShape {
		return h, errMalformed
	}
	h = header{format: ".npy", shape: shape, fortran: fortran, size: prefix + length}
	h.element, err = parseElement(keys["descr"])
	return h, err
}

func parseShape(literal any) (shape []int64, ok bool) {
	items, ok := literal.([]any)
	for _, item := range items {
		n, whole := item.(int64)
		shape, ok = append(shape, n), ok && whole
	}
	return shape, ok
}

// volume returns the product of the lengths, or limit + 1 if that is less.
func volume(shape []int64, limit int64) int64 {
	product := int64(1)
	for _, n := range shape {
		product = min(product*min(n, limit+1), limit+1)
	}
	return product
}

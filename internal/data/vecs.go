package data

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
)

// vecs reads .fvecs, .ivecs and .bvecs, the formats of the usual benchmarks of search.
// They have no header: each row is its length as a little-endian int32, and then its numbers.
type vecs struct{ array }

const (
	fvecs, ivecs, bvecs = ".fvecs", ".ivecs", ".bvecs"
	eitherVecs          = "either"

	lengthBytes = 4
)

var vecsTypes = map[string]string{fvecs: "<f4", ivecs: "<i4", bvecs: "|u1"}

var vecsName = regexp.MustCompile(`(\.[fib]vecs)(\.gz|\.bz2|\.zst)*$`)

// vecsFormat returns which of the three a file is, or "". They have no mark, so the
// name decides if it can. That also lets a damaged file get an error that says what is wrong.
func vecsFormat(src *source) string {
	named := vecsName.FindStringSubmatch(strings.ToLower(src.name))
	if named != nil {
		return named[1]
	}
	// A length below 65536 ends in two zero bytes, which start no text but UTF-32.
	head, _ := src.Peek(lengthBytes) // An error comes again with the first row.
	if len(head) < lengthBytes || lengthAt(head) < 1 || lengthAt(head) > math.MaxUint16 || string(head) == "\xff\xfe\x00\x00" {
		return ""
	}
	length := lengthAt(head)
	head, _ = src.Peek(lookahead)
	switch wide := lengthBytes + 4*length; {
	case repeats(head, lengthBytes+length):
		return bvecs
	case repeats(head[:min(len(head), wide+lengthBytes)], wide):
		return floatsOrIntegers(head, wide)
	case len(head) == lookahead && wide+lengthBytes > lookahead: // The second row is out of sight.
		return floatsOrIntegers(head, wide)
	}
	return ""
}

func lengthAt(b []byte) int { return int(int32(binary.LittleEndian.Uint32(b))) }

// repeats reports whether head is one row of so many bytes, or starts several that all state the same length.
func repeats(head []byte, rowBytes int) bool {
	for at := rowBytes; at+lengthBytes <= len(head); at += rowBytes {
		if lengthAt(head[at:]) != lengthAt(head) {
			return false
		}
	}
	return len(head) == rowBytes || len(head) >= rowBytes+lengthBytes
}

// floatsOrIntegers tells the two apart. As floats, small integers are subnormal or NaN, and large ones spread over
// magnitudes that measurements do not have. Only probabilities do, so with those the answer is eitherVecs.
func floatsOrIntegers(head []byte, rowBytes int) string {
	var nonzero, positive, small, extreme int
	var least, greatest float32
	for at := 0; at+4 <= len(head); at += 4 {
		n := lengthAt(head[at:])
		special := slices.Contains([]uint32{0, 0x7f800000, 0x7fc00000}, uint32(n)&^(1<<31)) // ±0, ±Inf and the usual NaN
		if at%rowBytes == 0 || special {
			continue
		}
		x := math.Float32frombits(uint32(n))
		nonzero, least, greatest = nonzero+1, min(least, x), max(greatest, x)
		if n > 0 {
			positive++
		}
		if -1<<22 < n && n < 1<<23 {
			small++
		}
		if size := math.Abs(float64(x)); !(1e-22 < size && size < 1e22) {
			extreme++
		}
	}
	const fewest = 8 // numbers that say anything by their spread
	switch {
	case small == nonzero && positive > 0:
		return ivecs
	case small == nonzero, 3*extreme <= nonzero, nonzero < fewest && extreme < nonzero:
		return fvecs
	case least == 0 && 0.01 < greatest && greatest <= 1:
		return eitherVecs
	}
	return ivecs
}

func openVecs(src *source, o Options, format string) (*vecs, error) {
	if format == eitherVecs {
		return nil, errors.New("it is ambiguous whether it holds large integers or floats that are nearly all tiny: " +
			"save it under a name that ends in .ivecs or .fvecs")
	}
	head, err := src.Peek(lengthBytes)
	if err != nil {
		return nil, cellError(1, 1, "%v", broken(err))
	}
	length := lengthAt(head)
	if length < 1 || length > maxWidth {
		return nil, fmt.Errorf("row 1: it states a length of %d, but a row has from 1 to %d numbers: "+
			"check that the file is %s, in which each row starts with its length as a little-endian int32", length, maxWidth, format)
	}
	v := &vecs{array{header: header{format: format}, options: o, file: src, elements: int64(length)}}
	v.element, err = parseElement(vecsTypes[format])
	if err == nil {
		v.layout, err = arrange(o, length, nil, nil)
	}
	return v, err
}

func (v *vecs) describe() account {
	return account{format: v.format, inputs: v.inputCount(), remarks: v.remarks()}
}

func (v *vecs) next() (Row, error) {
	var stated [lengthBytes]byte
	_, err := io.ReadFull(v.file, stated[:])
	switch line, length := int(v.done)+1, lengthAt(stated[:]); {
	case errors.Is(err, io.EOF):
		return Row{}, io.EOF
	case err != nil:
		return Row{}, cellError(line, 1, "%v", broken(err))
	case int64(length) != v.elements:
		return Row{}, fmt.Errorf("row %d: it states a length of %d, but the rows before it have %d: "+
			"save vectors of one length, and check that the file is %s", line, length, v.elements, v.format)
	}
	return v.readRow()
}

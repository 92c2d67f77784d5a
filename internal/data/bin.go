package data

import (
	"encoding/binary"
	"fmt"
	"regexp"
	"strings"
)

// This file reads .fbin and its kin, the formats of the benchmarks of search on a billion rows. A file is the number of
// rows and their length as little-endian uint32, and then the numbers. Only its name says of what type those are.

var binTypes = map[string]string{".fbin": "<f4", ".f16bin": "<f2", ".ibin": "<i4", ".u8bin": "|u1", ".i8bin": "|i1"}

// binName allows for the ending that those benchmarks give to the first part of a file.
var binName = regexp.MustCompile(`(?i)(\.(?:f|f16|i|u8|i8)bin)(\.crop_nb_\d+)?(\.gz|\.bz2|\.zst)*$`)

func openBin(src *source, o Options) (_ *array, err error) {
	var shape [2]uint32
	if err := binary.Read(src, binary.LittleEndian, &shape); err != nil {
		return nil, broken(err)
	}
	format := strings.ToLower(binName.FindStringSubmatch(src.name)[1])
	h := header{format: format, shape: []int64{int64(shape[0]), int64(shape[1])}, size: int64(binary.Size(shape))}
	if h.element, err = parseElement(binTypes[format]); err != nil {
		return nil, err
	}
	a, err := newArray(src, o, h)
	if err == nil && src.seekable() && src.size > a.size+a.rows*a.rowBytes() { // With -rows, the end is never reached.
		err = fmt.Errorf("more data follows the shape %v that its header claims: check that the file is whole, and that its type is that of %s", a.shape, format)
	}
	return a, err
}

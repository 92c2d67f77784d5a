package parquet

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/parquet-go/parquet-go/encoding"
	"github.com/parquet-go/parquet-go/encoding/bytestreamsplit"
	"github.com/parquet-go/parquet-go/encoding/delta"
	"github.com/parquet-go/parquet-go/encoding/plain"
	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/format"
)

// values are those of a page or a dictionary: end to end if they have one size, and otherwise each by itself.
type values struct {
	fixed  []byte
	varied [][]byte
}

// take removes so many bytes of them, or one value if the size is 0.
func (v *values) take(size int) (b []byte) {
	if size == 0 {
		b, v.varied = v.varied[0], v.varied[1:]
	} else {
		b, v.fixed = v.fixed[:size], v.fixed[size:]
	}
	return b
}

// A decoder undoes the encodings of values. It keeps its room from page to page.
type decoder struct {
	dictionary values

	bytes  []byte
	varied [][]byte
	*scratch
}

// scratch is room that is needed only while a page is decoded, so that all columns share it. No values may refer to it.
type scratch struct {
	stored, unpacked []byte
	offsets          []uint32
	int32s           []int32
	int64s           []int64
}

// decode returns exactly n values.
func (d *decoder) decode(e format.Encoding, b []byte, n int, t valueType) (v values, err error) {
	isDelta := e == format.DeltaBinaryPacked || e == format.DeltaLengthByteArray || e == format.DeltaByteArray
	switch {
	case n == 0:
		return v, nil
	case n < 0, isDelta && deltaCount(b) != uint64(n):
		return v, errPage
	case e == format.PlainDictionary || e == format.RLEDictionary: //nolint:staticcheck // Writers still use the older name.
		v, err = d.lookUp(b, n, t.size)
	case t.physical == format.Boolean:
		v.fixed, err = d.booleans(e, b, n)
	case t.size == 0:
		v.varied, err = d.ofAnySize(e, b)
	default:
		v.fixed, err = d.ofOneSize(e, b, t)
	}
	// Only fastparquet leaves bytes over, which are zeros.
	short, rest := len(v.fixed) < n*t.size || t.size == 0 && len(v.varied) < n, v.fixed[min(len(v.fixed), n*t.size):]
	if err == nil && (short || slices.ContainsFunc(rest, func(b byte) bool { return b != 0 })) {
		err = errPage
	}
	return v, err
}

func unknownEncoding(e format.Encoding) error { return unknown("the encoding " + e.String()) }

func (d *decoder) ofOneSize(e format.Encoding, b []byte, t valueType) (_ []byte, err error) {
	switch {
	case e == format.Plain:
		d.bytes = append(d.bytes[:0], b...)
	case e == format.ByteStreamSplit:
		d.bytes, err = new(bytestreamsplit.Encoding).DecodeFixedLenByteArray(d.bytes, b, t.size)
	case e == format.DeltaByteArray:
		d.bytes, err = new(delta.ByteArrayEncoding).DecodeFixedLenByteArray(d.bytes, b, t.size)
	case e == format.DeltaBinaryPacked && t.size <= 8:
		// DuckDB gives the differences of 32-bit numbers 33 bits, which the library's decoder for those misreads.
		d.int64s, err = new(delta.BinaryPackedEncoding).DecodeInt64(d.int64s, b)
		d.bytes = d.bytes[:0]
		for _, n := range d.int64s {
			d.bytes = le.AppendUint64(d.bytes, uint64(n))[:len(d.bytes)+t.size]
		}
	default:
		err = unknownEncoding(e)
	}
	return d.bytes, err
}

var byteArrayEncodings = map[format.Encoding]encoding.Encoding{
	format.Plain: new(plain.Encoding), format.DeltaLengthByteArray: new(delta.LengthByteArrayEncoding), format.DeltaByteArray: new(delta.ByteArrayEncoding),
}

func (d *decoder) ofAnySize(e format.Encoding, b []byte) (_ [][]byte, err error) {
	if byteArrayEncodings[e] == nil {
		return nil, unknownEncoding(e)
	}
	d.bytes, d.offsets, err = byteArrayEncodings[e].DecodeByteArray(d.bytes, slices.Clip(b), d.offsets)
	d.varied = d.varied[:0]
	for i := 1; i < len(d.offsets) && err == nil; i++ {
		d.varied = append(d.varied, d.bytes[d.offsets[i-1]:d.offsets[i]])
	}
	return d.varied, err
}

// booleans returns a byte for each.
func (d *decoder) booleans(e format.Encoding, b []byte, n int) (_ []byte, err error) {
	switch e {
	case format.Plain:
		d.bytes = resized(d.bytes, min(n, 8*len(b)))
		for i := range d.bytes {
			d.bytes[i] = b[i/8] >> (i % 8) & 1
		}
	case format.RLE:
		if b, _, err = cutPrefixed(b); err == nil {
			d.bytes, err = decodeLevels(d.bytes, b, 1, n)
		}
	default:
		err = unknownEncoding(e)
	}
	return d.bytes, err
}

// lookUp takes a width in bits, and then the runs of n places in the dictionary.
func (d *decoder) lookUp(b []byte, n, size int) (v values, err error) {
	if len(b) == 0 {
		return v, errPage
	}
	runs, err := wholeRuns(b[1:], int(b[0]), n)
	if err == nil {
		d.int32s, err = (&rle.Encoding{BitWidth: int(b[0])}).DecodeInt32(d.int32s, runs)
	}
	if err != nil {
		return v, err
	}
	d.bytes, d.varied = d.bytes[:0], d.varied[:0]
	if len(d.dictionary.fixed) >= size { // Growing by steps would leave room over in every column.
		d.bytes = slices.Grow(d.bytes, n*size)
	}
	for _, place := range d.int32s[:n] {
		switch i := int(place); {
		case i >= 0 && i < len(d.dictionary.varied):
			d.varied = append(d.varied, d.dictionary.varied[i])
		case i >= 0 && size > 0 && (i+1)*size <= len(d.dictionary.fixed):
			d.bytes = append(d.bytes, d.dictionary.fixed[i*size:][:size]...)
		default:
			return v, errPage
		}
	}
	return values{d.bytes, d.varied}, nil
}

// decodeLevels returns n of them, or none if the greatest is 0.
func decodeLevels(room, b []byte, greatest byte, n int) ([]byte, error) {
	if greatest == 0 || n == 0 {
		return room[:0], nil
	}
	width := bits.Len8(greatest)
	runs, err := wholeRuns(b, width, n)
	if err == nil {
		room, err = (&rle.Encoding{BitWidth: width}).DecodeLevels(room, runs)
	}
	if err != nil {
		return nil, err
	}
	return room[:n], nil
}

// wholeRuns returns the runs that hold n numbers of a width in bits. It refuses runs that claim far more, for which the
// library would make room. Some writers leave the end of the last one out, which it fills in.
func wholeRuns(b []byte, width, n int) ([]byte, error) {
	const mostPadding = 1 << 10 // numbers
	at := 0
	for n > 0 {
		header, size := binary.Uvarint(b[at:])
		if size <= 0 || width > 32 || header>>1 > uint64(n)+mostPadding {
			return nil, errPage
		}
		at += size
		count, length, needed := int(header>>1), (width+7)/8, (width+7)/8
		if isPacked := header&1 == 1; isPacked {
			count, length, needed = 8*count, count*width, (min(8*count, n)*width+7)/8
		}
		if at+needed > len(b) {
			return nil, errPage
		}
		if at, n = at+length, n-count; at > len(b) {
			b = append(slices.Clip(b), make([]byte, at-len(b))...)
		}
	}
	return b[:at], nil
}

// deltaCount returns how many values an encoding by differences claims: the third number of its header.
func deltaCount(b []byte) (count uint64) {
	for range 3 {
		var size int
		if count, size = binary.Uvarint(b); size <= 0 {
			return 0
		}
		b = b[size:]
	}
	return count
}

// cutPrefixed splits off the part whose length b starts with.
func cutPrefixed(b []byte) (part, rest []byte, err error) {
	if len(b) < 4 || int64(le.Uint32(b)) > int64(len(b)-4) {
		return nil, nil, errPage
	}
	end := 4 + int(le.Uint32(b))
	return b[4:end], b[end:], nil
}

package parquet

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

// A codec fills dst, makes no room beyond it, and reports whether src held exactly that much.
type codec func(dst, src []byte) bool

var codecs = map[format.CompressionCodec]codec{
	format.Snappy: fromSnappy, format.Gzip: fromGzip, format.Brotli: fromBrotli, format.Zstd: fromZstd, format.Lz4Raw: fromLZ4,
	format.Lz4: func(dst, src []byte) bool { return fromHadoopLZ4(dst, src) || fromLZ4(dst, src) }, // Writers disagree on this one.
}

func decompress(c format.CompressionCodec, dst, src []byte) error {
	switch {
	case codecs[c] == nil:
		return unknown("the compression " + c.String())
	case !codecs[c](slices.Clip(dst), src):
		return errors.New("a page cannot be decompressed")
	}
	return nil
}

func fromSnappy(dst, src []byte) bool {
	if size, err := snappy.DecodedLen(src); err != nil || size != len(dst) {
		return false
	}
	_, err := snappy.Decode(dst, src)
	return err == nil
}

func fromGzip(dst, src []byte) bool {
	r, err := gzip.NewReader(bytes.NewReader(src))
	return err == nil && fills(dst, r)
}

func fromBrotli(dst, src []byte) bool { return fills(dst, brotli.NewReader(bytes.NewReader(src))) }

// fills reads on to the end, as only then is a sum checked.
func fills(dst []byte, r io.Reader) bool {
	if _, err := io.ReadFull(r, dst); err != nil {
		return false
	}
	_, err := io.ReadFull(r, make([]byte, 1))
	return errors.Is(err, io.EOF)
}

var zstdDecoder = sync.OnceValue(func() *zstd.Decoder {
	d, _ := zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true)) // Only a wrong option fails.
	return d
})

func fromZstd(dst, src []byte) bool {
	out, err := zstdDecoder().DecodeAll(src, dst[:0])
	return err == nil && copy(dst, out) == len(dst)
}

func fromLZ4(dst, src []byte) bool {
	n, err := lz4.UncompressBlock(src, dst)
	return err == nil && n == len(dst)
}

// fromHadoopLZ4 reads blocks that each follow their two sizes.
func fromHadoopLZ4(dst, src []byte) bool {
	for len(src) >= 8 {
		size, stored := int64(binary.BigEndian.Uint32(src)), int64(binary.BigEndian.Uint32(src[4:]))
		if src = src[8:]; size > int64(len(dst)) || stored > int64(len(src)) || !fromLZ4(dst[:size], src[:stored]) {
			return false
		}
		dst, src = dst[size:], src[stored:]
	}
	return len(dst) == 0 && len(src) == 0
}

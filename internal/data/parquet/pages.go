package parquet

import (
	"bytes"
	"errors"
	"hash/crc32"
	"io"
	"slices"

	"github.com/parquet-go/parquet-go/format"
)

// A page has some entries of a column. Each has its levels, where the column needs them, and a value unless it is null.
type page struct {
	count                    int
	repetitions, definitions []byte
	values
}

// pass drops the levels of n entries.
func (p *page) pass(n int) {
	p.count -= n
	p.repetitions, p.definitions = p.repetitions[min(n, len(p.repetitions)):], p.definitions[min(n, len(p.definitions)):]
}

// pages reads those of a column in one row group. It checks every size against the footer before it makes room.
type pages struct {
	file    *io.SectionReader
	chunk   *format.ColumnMetaData
	at, end int64
	left    int64 // entries

	decoder
	repetitions, definitions []byte // room
}

var errPage = errors.New("a page is malformed")

func (p *pages) start(file *io.SectionReader, chunk *format.ColumnMetaData) {
	p.file, p.chunk, p.at, p.left, p.dictionary = file, chunk, chunk.DataPageOffset, chunk.NumValues, values{}
	if at := chunk.DictionaryPageOffset; at > 0 && at < p.at {
		p.at = at
	}
	p.end = min(p.at+chunk.TotalCompressedSize, file.Size())
}

// next returns a page, which is empty if it was the dictionary. It lasts until the next call.
func (p *pages) next(l levels, t valueType) (page, error) {
	if p.left <= 0 || p.at < 0 || p.at >= p.end {
		return page{}, errors.New("it has fewer values than rows")
	}
	if p.chunk.Type != t.physical {
		return page{}, errors.New("its values are not of the schema's type")
	}
	h, err := p.readHeader()
	if err == nil {
		err = p.readBody(h)
	}
	switch {
	case err != nil:
		return page{}, err
	case h.Type == format.DataPage && h.DataPageHeader.Valid:
		return p.version1(h, l, t)
	case h.Type == format.DataPageV2 && h.DataPageHeaderV2.Valid:
		return p.version2(h, l, t)
	case h.Type != format.DictionaryPage || !h.DictionaryPageHeader.Valid:
		return page{}, errPage
	}
	body, err := p.unpack(p.stored, int(h.UncompressedPageSize))
	if err == nil {
		p.dictionary, err = (&decoder{scratch: p.scratch}).decode(format.Plain, body, int(h.DictionaryPageHeader.V.NumValues), t)
	}
	return page{}, err
}

// readHeader tries more and more bytes, since only decoding shows a header's length.
func (p *pages) readHeader() (*format.PageHeader, error) {
	const longest = 16 << 20 // Its statistics may quote long texts.
	for size := int64(256); ; size *= 16 {
		if err := p.read(min(size, p.end-p.at)); err != nil {
			return nil, err
		}
		h := new(format.PageHeader)
		if n, err := decodeThrift(p.stored, h); err == nil {
			p.at += int64(n)
			return h, nil
		}
		if size >= min(longest, p.end-p.at) {
			return nil, errPage
		}
	}
}

func (p *pages) readBody(h *format.PageHeader) error {
	stored, unpacked := int64(h.CompressedPageSize), int64(h.UncompressedPageSize)
	if stored < 0 || stored > p.end-p.at || unpacked < 0 || unpacked > max(stored, p.chunk.TotalUncompressedSize) {
		return errors.New("a page claims to be larger than its column")
	}
	if err := p.read(stored); err != nil {
		return err
	}
	p.at += stored
	if h.CRC != 0 && uint32(h.CRC) != crc32.ChecksumIEEE(p.stored) {
		return errors.New("a page does not match its checksum")
	}
	return nil
}

func (p *pages) read(size int64) error {
	p.stored = resized(p.stored, int(size))
	_, err := io.ReadFull(io.NewSectionReader(p.file, p.at, size), p.stored)
	return err
}

func resized[T any](room []T, n int) []T { return slices.Grow(room[:0], n)[:n] }

func (p *pages) unpack(b []byte, size int) ([]byte, error) {
	if p.chunk.Codec == format.Uncompressed || size == 0 {
		return b[:min(len(b), size)], nil
	}
	p.unpacked = resized(p.unpacked, size)
	return p.unpacked, decompress(p.chunk.Codec, p.unpacked, b)
}

// version1 reads a page that is compressed whole, and has a length before each kind of level.
func (p *pages) version1(h *format.PageHeader, l levels, t valueType) (page, error) {
	v1 := h.DataPageHeader.V
	body, err := p.unpack(p.stored, int(h.UncompressedPageSize))
	cut := func(greatest byte, encoding format.Encoding) (runs []byte) {
		switch {
		case greatest == 0 || err != nil:
		case encoding != format.RLE:
			err = unknown("the encoding " + encoding.String() + " of levels")
		default:
			runs, body, err = cutPrefixed(body)
		}
		return runs
	}
	repetitions, definitions := cut(l.repeated, v1.RepetitionLevelEncoding), cut(l.defined, v1.DefinitionLevelEncoding)
	if err != nil {
		return page{}, err
	}
	return p.assemble(int(v1.NumValues), repetitions, definitions, body, v1.Encoding, l, t)
}

// version2 reads a page whose levels are not compressed, and have their lengths in the header.
func (p *pages) version2(h *format.PageHeader, l levels, t valueType) (_ page, err error) {
	v2 := h.DataPageHeaderV2.V
	first := int(v2.RepetitionLevelsByteLength)
	both := first + int(v2.DefinitionLevelsByteLength)
	if first < 0 || both < first || both > min(len(p.stored), int(h.UncompressedPageSize)) {
		return page{}, errPage
	}
	body := p.stored[both:]
	if !v2.IsCompressed.Valid || v2.IsCompressed.V {
		if body, err = p.unpack(body, int(h.UncompressedPageSize)-both); err != nil {
			return page{}, err
		}
	}
	return p.assemble(int(v2.NumValues), p.stored[:first], p.stored[first:both], body, v2.Encoding, l, t)
}

func (p *pages) assemble(count int, repetitions, definitions, body []byte, encoding format.Encoding, l levels, t valueType) (_ page, err error) {
	if count < 0 || int64(count) > p.left {
		return page{}, errors.New("a page claims more values than its column")
	}
	p.left -= int64(count)
	if p.repetitions, err = decodeLevels(p.repetitions, repetitions, l.repeated, count); err != nil {
		return page{}, err
	}
	if p.definitions, err = decodeLevels(p.definitions, definitions, l.defined, count); err != nil {
		return page{}, err
	}
	present := count
	if l.defined > 0 {
		present = bytes.Count(p.definitions, []byte{l.defined})
	}
	v, err := p.decode(encoding, body, present, t)
	return page{count, p.repetitions, p.definitions, v}, err
}

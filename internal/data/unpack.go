package data

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"io"
	"regexp"

	"github.com/klauspost/compress/zstd"
)

const zstdMagic = "\x28\xb5\x2f\xfd"

var bzip2Magic = regexp.MustCompile(`^BZh[1-9]1AY&SY`)

// unpack returns the content of a compressed stream and the name of its packing,
// or nil if the stream is not compressed.
func unpack(r *bufio.Reader) (content io.Reader, packing string, err error) {
	magic, err := r.Peek(10)
	switch {
	case bzip2Magic.Match(magic):
		return bzip2.NewReader(r), "bzip2", nil
	case bytes.HasPrefix(magic, []byte(zstdMagic)):
		content, err = zstd.NewReader(r, zstd.WithDecoderConcurrency(1)) // It then starts no goroutine, and needs no closing.
		return content, "zstd", err
	case bytes.HasPrefix(magic, []byte{0x1f, 0x8b, 0}): // No gzip, but an .fvecs with rows of 0x8b1f numbers.
		return nil, "", nil
	case bytes.HasPrefix(magic, []byte{0x1f, 0x8b}):
		member, err := gzip.NewReader(r)
		if err != nil {
			return nil, "", err
		}
		return &gzipMembers{packed: r, member: member}, "gzip", nil
	case errors.Is(err, io.EOF):
		return nil, "", nil
	}
	return nil, "", err
}

// gzipMembers reads the members of a gzip file end to end. Like gzip itself, and
// unlike compress/gzip, it passes over zeros that pad the file to a whole block.
type gzipMembers struct {
	packed *bufio.Reader
	member *gzip.Reader
	err    error
}

func (g *gzipMembers) Read(p []byte) (n int, err error) {
	for n == 0 && len(p) > 0 && g.err == nil {
		g.member.Multistream(false)
		n, g.err = g.member.Read(p)
		if errors.Is(g.err, io.EOF) {
			g.err = g.nextMember()
		}
	}
	return n, g.err
}

func (g *gzipMembers) nextMember() error {
	for {
		b, err := g.packed.ReadByte()
		if err != nil {
			return err
		}
		if b != 0 {
			return errors.Join(g.packed.UnreadByte(), g.member.Reset(g.packed))
		}
	}
}

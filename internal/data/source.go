package data

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"sync/atomic"
)

// A source is the bytes of a file, unpacked.
type source struct {
	*bufio.Reader
	name    string
	file    *os.File
	size    int64        // of the file, or -1 if it cannot be read again
	packing string       // "gzip", "bzip2", "zstd" or ""
	read    atomic.Int64 // bytes of the file
	spooled string       // a temporary copy, to remove
	parts   []*source
}

const (
	lookahead   = 1 << 16
	maxPackings = 4 // A download may compress a compressed file again.
)

func openSource(path string) (*source, error) {
	s := &source{name: "standard input", file: os.Stdin, size: -1}
	var err error
	if path != "-" {
		s.name = path
		if s.file, err = os.Open(path); err != nil {
			return nil, fmt.Errorf("%s: %w: give the path of a data file", path, cause(err))
		}
		if info, err := s.file.Stat(); err == nil && info.Mode().IsRegular() {
			s.size = info.Size()
		} else if err == nil && info.IsDir() {
			return nil, errors.Join(fmt.Errorf("%s: it is a directory: give one of its files, or join them into one", path), s.close())
		}
	}
	if err := s.start(); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w: check that it is a whole data file", s.name, cause(err)), s.close())
	}
	return s, nil
}

func cause(err error) error {
	if pathErr := new(fs.PathError); errors.As(err, &pathErr) {
		return pathErr.Err
	}
	return err
}

// start reads from where the file stands.
func (s *source) start() error {
	s.read.Store(0)
	s.Reader = bufio.NewReaderSize(counter{s}, lookahead)
	s.packing = ""
	for range maxPackings {
		unpacked, packing, err := unpack(s.Reader)
		if unpacked == nil {
			return err
		}
		s.Reader, s.packing = bufio.NewReaderSize(unpacked, lookahead), packing
	}
	return errors.New("it is compressed over and over")
}

// seekable reports whether the bytes can be read in any order.
func (s *source) seekable() bool { return s.size >= 0 && s.packing == "" }

type counter struct{ of *source }

func (c counter) Read(p []byte) (int, error) {
	n, err := c.of.file.Read(p)
	c.of.read.Add(int64(n))
	return n, err
}

// spool copies what r has left to a temporary file, which becomes the source.
func (s *source) spool(r io.Reader) error {
	f, err := os.CreateTemp("", "sketchgen-data")
	if err != nil {
		return fmt.Errorf("this file must be read twice, but no copy can be made: %w: set TMPDIR", err)
	}
	if os.Remove(f.Name()) != nil { // Where an open file can be removed, nothing is left after a crash.
		s.spooled = f.Name()
	}
	size, err := io.Copy(f, r)
	err = errors.Join(err, s.closeFile())
	s.file, s.size = f, size
	if err != nil {
		return broken(err)
	}
	return s.rewind()
}

// whole returns all the bytes, to be read in any order. None may have been read yet.
func (s *source) whole() (*io.SectionReader, error) {
	if !s.seekable() {
		if err := s.spool(s.Reader); err != nil {
			return nil, err
		}
	}
	return io.NewSectionReader(s.file, 0, s.size), nil
}

// part makes a source of some content of this one, such as a member of an archive. It is closed with it.
func (s *source) part(content io.Reader) *source {
	p := &source{Reader: bufio.NewReaderSize(content, lookahead), size: -1}
	s.parts = append(s.parts, p)
	return p
}

func (s *source) rewind() error {
	if _, err := s.file.Seek(0, io.SeekStart); err != nil {
		return err
	}
	return s.start()
}

func (s *source) progress() float64 {
	if s.size <= 0 {
		return math.NaN()
	}
	return float64(s.read.Load()) / float64(s.size)
}

func (s *source) closeFile() error {
	if s.file == os.Stdin || s.file == nil {
		return nil
	}
	return s.file.Close()
}

func (s *source) close() error {
	err := s.closeFile()
	for _, p := range s.parts {
		err = errors.Join(err, p.close())
	}
	if s.spooled != "" {
		err = errors.Join(err, os.Remove(s.spooled))
	}
	return err
}

// broken explains an error of reading. It does not wrap it, so that no caller takes it for the end.
func broken(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the file is truncated: copy or save it again")
	}
	return fmt.Errorf("%s: copy or save the file again", cause(err).Error())
}

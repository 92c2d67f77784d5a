package support

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
)

// Records writes or reads records of fixed sizes, in runs of about 256 KB. Each
// run ends in the CRC-32C of all records so far. So a reader checks what it
// reads before it believes it, and needs little memory whatever a file claims.
type Records struct {
	Bytes int64 // that have been written or read
	Err   error // the first; after it, nothing is done
	sum   uint32
}

// RunLen returns how many records of a size are in a whole run.
func RunLen(size int) int { return (1<<18 + size - 1) / size }

// RecordBytes returns what so many records take, with their checksums.
func RecordBytes(count, size int) int64 {
	runs := (int64(count) + int64(RunLen(size)) - 1) / int64(RunLen(size))
	return int64(count)*int64(size) + 4*runs
}

// eachRun calls do with the number of each run's first record, and room for the run and its checksum.
func (r *Records) eachRun(count, size int, do func(first int, run, sum []byte) error) {
	var room []byte
	for first := 0; first < count && r.Err == nil; first += RunLen(size) {
		n := RunLen(size)
		if count-first < n {
			n = count - first
		}
		if room == nil {
			room = make([]byte, n*size+4)
		}
		r.Err = do(first, room[:n*size], room[n*size:][:4])
	}
}

func (r *Records) checksum(run []byte) uint32 {
	r.sum = crc32.Update(r.sum, crc32.MakeTable(crc32.Castagnoli), run)
	return r.sum
}

// WriteEach writes records, each of which fill sets.
func (r *Records) WriteEach(w io.Writer, count, size int, fill func(i int, record []byte)) {
	r.eachRun(count, size, func(first int, run, sum []byte) error {
		for i := range len(run) / size {
			fill(first+i, run[i*size:][:size])
		}
		binary.LittleEndian.PutUint32(sum, r.checksum(run))
		n, err := w.Write(run[:len(run)+4])
		r.Bytes += int64(n)
		return err
	})
}

// ReadEach reads records, and hands each to take.
func (r *Records) ReadEach(from io.Reader, count, size int, take func(i int, record []byte) error) {
	r.eachRun(count, size, func(first int, run, sum []byte) error {
		start := r.Bytes
		n, err := io.ReadFull(from, run[:len(run)+4])
		r.Bytes += int64(n)
		switch {
		case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
			return Damaged("it is cut short after %d bytes", r.Bytes)
		case err != nil:
			return err
		case r.checksum(run) != binary.LittleEndian.Uint32(sum):
			return Damaged("the bytes from %d to %d do not match their checksum", start, r.Bytes)
		}
		for i := range len(run) / size {
			if err := take(first+i, run[i*size:][:size]); err != nil {
				return err
			}
		}
		return nil
	})
}

// Damaged returns the error for a file with a fault.
func Damaged(format string, args ...any) error {
	return fmt.Errorf("the file is damaged, as %s: restore a copy, or add the vectors to a new index", fmt.Sprintf(format, args...))
}

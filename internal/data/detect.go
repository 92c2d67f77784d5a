package data

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
)

// foreign lists the formats that people will try, and that are not read.
var foreign = []struct {
	at          int
	magic, name string
}{
	{0, "PK\x03\x04", "a ZIP archive, such as .npz or .xlsx"},
	{257, "ustar\x00", "a tar archive"},
	{257, "ustar  \x00", "a tar archive"},
	{0, "\xd0\xcf\x11\xe0", "an Excel workbook"},
	{0, "PAR1\x15", "Parquet"},
	{0, "ARROW1\x00", "Arrow or Feather"},
	{0, "\x89HDF", "HDF5"},
	{0, "\xfd7zXZ", "packed by xz"},
	{0, "\x28\xb5\x2f\xfd", "packed by zstd"},
	{0, "\x80\x04\x95", "a Python pickle"},
	{0, "\x80\x05\x95", "a Python pickle"},
}

// detect chooses the format by the first bytes.
func detect(src *source, o Options) (format, error) {
	head, err := src.Peek(265)
	if err != nil && !errors.Is(err, io.EOF) && len(head) < 8 {
		return nil, broken(err)
	}
	for _, f := range foreign {
		if len(head) > f.at && bytes.HasPrefix(head[f.at:], []byte(f.magic)) {
			return nil, fmt.Errorf("it is %s: unpack it, or save it as CSV or .npy", f.name)
		}
	}
	switch {
	case len(head) == 0:
		return nil, ErrNoRows
	case bytes.HasPrefix(head, []byte(npyMagic)):
		return openArray(src, o, readNPYHeader)
	}
	isIDX := len(head) >= 4 && head[0] == 0 && head[1] == 0 && idxTypes[head[2]] != ""
	switch vecs := vecsFormat(src); {
	case vecs != "":
		return openVecs(src, o, vecs)
	case isIDX:
		return openArray(src, o, readIDXHeader)
	}
	return openText(src, o)
}

func openText(src *source, o Options) (format, error) {
	l, err := newLines(src, o.Encoding)
	if err != nil {
		return nil, err
	}
	sample, err := l.sample()
	if err != nil {
		return nil, err
	}
	for i, line := range sample {
		if strings.Contains(line, "\x00") {
			return nil, fmt.Errorf("row %d: it is binary, but neither .npy, IDX nor a whole .fvecs: save it as one of those, or as text", i+1)
		}
	}
	if !o.onlyLabels && o.Delimiter == "" && looksLikeLIBSVM(sample, o) {
		return openLIBSVM(src, l, o)
	}
	d, err := chooseDialect(sample, o)
	if err != nil {
		return nil, err
	}
	return openTable(l, d, o)
}

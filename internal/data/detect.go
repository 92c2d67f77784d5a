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
	{257, "ustar\x00", "a tar archive"},
	{257, "ustar  \x00", "a tar archive"},
	{0, "\xd0\xcf\x11\xe0", "an Excel workbook"},
	{0, "ARROW1\x00", "Arrow or Feather"},
	{0, "\x89HDF", "HDF5"},
	{0, "\xfd7zXZ", "packed by xz"},
	{0, "\x80\x04\x95", "a Python pickle"},
	{0, "\x80\x05\x95", "a Python pickle"},
}

func errForeign(name string) error {
	return fmt.Errorf("it is %s: unpack it, or save it as Parquet, CSV or .npy", name)
}

// detect chooses the format by the first bytes.
func detect(src *source, o Options) (format, error) {
	head, err := src.Peek(265)
	if err != nil && !errors.Is(err, io.EOF) && len(head) < 8 {
		return nil, broken(err)
	}
	for _, f := range foreign {
		if len(head) > f.at && bytes.HasPrefix(head[f.at:], []byte(f.magic)) {
			return nil, errForeign(f.name)
		}
	}
	switch {
	case len(head) == 0:
		return nil, ErrNoRows
	case bytes.HasPrefix(head, []byte(npyMagic)):
		return openArray(src, o, readNPYHeader)
	case bytes.HasPrefix(head, []byte(zipMagic)):
		return openNPZ(src, o)
	case isParquet(head, src.name):
		return openParquet(src, o)
	case isSafetensors(head, src.name):
		return openSafetensors(src, o)
	case binName.MatchString(src.name) && !isText(head):
		return openBin(src, o)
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

// isText reports whether the start of a file lacks the zeros that a binary header has.
func isText(head []byte) bool { return bytes.IndexByte(head, 0) < 0 }

func openText(src *source, o Options) (format, error) {
	if isJSON(src, o) {
		return openJSON(src, o)
	}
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
			return nil, fmt.Errorf("row %d: it is binary, but neither .npy, IDX nor a whole .fvecs: save it as one of those, or as Parquet or text; "+
				"if it is .fbin or its kin, give it as a file whose name ends so", i+1)
		}
	}
	if !o.onlyLabels && o.Delimiter == "" && looksLikeLIBSVM(sample, o) {
		return openLIBSVM(src, l, o)
	}
	d, err := chooseDialect(sampleWrapped(l), o)
	if err != nil {
		return nil, err
	}
	return openTable(l, d, o)
}

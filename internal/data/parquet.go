package data

import (
	"strings"

	"github.com/sketchgen/sketchgen/internal/data/parquet"
	"github.com/sketchgen/sketchgen/internal/data/typed"
)

// isParquet wants more than the four letters, with which a table may start too.
func isParquet(head []byte, name string) bool {
	magic := string(head[:min(len(head), len(parquet.Magic))])
	return (magic == parquet.Magic || magic == parquet.EncryptedMagic) && (!isText(head) || strings.HasSuffix(name, ".parquet"))
}

func openParquet(src *source, o Options) (*frame, error) {
	file, err := src.whole()
	if err != nil {
		return nil, err
	}
	rows, err := parquet.Open(file)
	if err != nil {
		return nil, err
	}
	f := newFrame("Parquet", rows, o)
	if err := f.readSample(); err != nil {
		return nil, err
	}
	for c := range rows.Columns() {
		if !f.shows(c, typed.List) {
			rows.CountLists(c, sampleLines)
		}
	}
	return f, f.settle()
}

package modelfile

import (
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/prepare"
)

// TablesFile returns the file of the key tables. Each row is a key and then its numbers, for one table after another.
func TablesFile(t *prepare.Tables) File {
	f := File{About: About{Tables: t}}
	for _, table := range t.Tables {
		for i, key := range table.Keys {
			row := []float64{float64(key)}
			for _, value := range table.Values[i*t.Sums():][:t.Sums()] {
				row = append(row, float64(value))
			}
			f.Rows = append(f.Rows, row)
		}
	}
	return f
}

// ReadTables undoes [TablesFile].
func ReadTables(path string) (*prepare.Tables, error) {
	f, err := Read(path, 0)
	if err != nil {
		return nil, err
	}
	t, rows := f.Tables, f.Rows
	if t == nil {
		return nil, fmt.Errorf("%s: it has no tables: name the file that ends in .tables.npy", path)
	}
	for i := range t.Tables {
		table := &t.Tables[i]
		for ; len(table.Keys) < table.Len && len(rows) > 0 && rows[0][0] == math.Round(min(max(rows[0][0], 0), math.MaxUint32)); rows = rows[1:] {
			table.Keys = append(table.Keys, uint32(rows[0][0]))
			for _, value := range rows[0][1:] {
				table.Values = append(table.Values, float32(value))
			}
		}
	}
	if len(rows) > 0 {
		t.Tables = nil // They do not account for the rows, which the check then says.
	}
	if t.Path = path; t.Check() != nil {
		return nil, fmt.Errorf("%s: %w", path, t.Check())
	}
	return t, nil
}

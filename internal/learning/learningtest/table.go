package learningtest

import (
	"cmp"
	"os"
	"path/filepath"
	"testing"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/learning/survey"
)

// Table surveys a text of CSV. It ignores the last column, which stands for the label.
func Table(t *testing.T, text []byte) *survey.Table {
	t.Helper()
	path := filepath.Join(t.TempDir(), "t.csv")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
	r, err := data.Open(path, data.Options{Raw: true, Label: "-1", Use: data.Learning})
	if err != nil {
		t.Fatal(err)
	}
	table, err := survey.Read(t.Context(), r, true, func(int) {})
	if err == nil {
		err = table.Survey(false, true)
	}
	if err = cmp.Or(err, r.Close()); err != nil {
		t.Fatal(err)
	}
	return table
}

package output

import (
	"go/token"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/sketchgen/sketchgen/internal/prepare"
)

func fieldsOf(names ...string) []string {
	columns := make([]prepare.Column, len(names))
	for i, name := range names {
		columns[i].Name = name
	}
	return fieldNames(columns)
}

// These names are part of the generated API.
func TestFieldNames(t *testing.T) {
	got := fieldsOf("monthly charges ($)", "2nd", "", "%", "type", "a_b", "a b", "AB", "größe", "身高", "column 3")
	want := []string{"MonthlyCharges", "Column2nd", "Column3", "Column4", "Type", "AB", "AB_2", "AB_3", "Größe", "Column身高", "Column3_2"}
	if !slices.Equal(got, want) {
		t.Errorf("the fields are %q, want %q", got, want)
	}
}

func TestAnyNamesGiveDistinctExportedFields(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.OneOf(rapid.String(), rapid.StringMatching(`(a|A|_|2| |Column){0,4}`))
		fields := fieldsOf(rapid.SliceOf(name).Draw(t, "names")...)
		for i, field := range fields {
			if !token.IsIdentifier(field) || !token.IsExported(field) || slices.Contains(fields[:i], field) {
				t.Fatalf("the fields are %q", fields)
			}
		}
	})
}

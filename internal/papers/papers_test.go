package main

import (
	"math"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestReplaceTable(t *testing.T) {
	r := table("a", "b")
	r.row("x")
	r.cell("%d", 1)
	got, err := replaceTable("Before\n<!-- t -->\n| old |\n| table |\n\n| other |\n", "t", r.markdown())
	if want := "Before\n<!-- t -->\n| a | b |\n| --- | ---: |\n| x | 1 |\n\n| other |\n"; err != nil || got != want {
		t.Errorf("got %q and %v, want %q", got, err, want)
	}
	if _, err := replaceTable("Nothing\n", "t", r.markdown()); err == nil {
		t.Error("a page with no place for the table is no error")
	}
}

func TestPageHasEveryTable(t *testing.T) {
	page, err := os.ReadFile("../../docs/papers.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, paper := range experiments {
		for name := range paper {
			if !strings.Contains(string(page), "<!-- "+name+" -->\n| ") {
				t.Errorf("the page lacks the table %s: run go run ./internal/papers %[1]s", name)
			}
		}
	}
}

func TestRelativeErrorCountsBothTriangles(t *testing.T) {
	estimate, exact := innerProducts([]float32{1, 0, 1, 1}, 2), mat.NewSymDense(2, []float64{1, 0, 0, 2})
	if got, want := relativeError(estimate, exact), math.Sqrt(2.0/5); math.Abs(got-want) > 1e-12 {
		t.Errorf("got %g, want %g", got, want)
	}
}

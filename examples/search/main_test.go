package main

import (
	"slices"
	"testing"

	"github.com/sketchgen/sketchgen/internal/fashion"
	"github.com/sketchgen/sketchgen/internal/testenv"
)

func TestRecall(t *testing.T) {
	pixels, err := fashion.ReadPixels(fashion.TestImages)
	testenv.Need(t, "dataset-fashion-mnist", err)
	images := imagesOf(pixels)
	queries, x := images[:100], newIndex(images[100:])
	exact := searchAll(queries, x.scan)
	alone := recall(searchAll(queries, func(y *image) []int { return x.byCodes(y, wanted) }), exact)
	if alone < 0.72 || alone > 0.85 {
		t.Errorf("the codes alone have a recall of %.3f, want about 0.77", alone)
	}
	after := recall(searchAll(queries, x.search), exact)
	if after < 0.99 {
		t.Errorf("the recall after rescoring is %.3f, want at least 0.99", after)
	}
}

func TestFewerImagesThanAreWanted(t *testing.T) {
	x := newIndex([]image{{9}, {1}, {4, 4}})
	for name, search := range map[string]func(*image) []int{"scan": x.scan, "search": x.search} {
		got := search(&image{2})
		if !slices.Equal(got, []int{1, 2, 0}) {
			t.Errorf("%s gives the rows %v, want 1, 2, 0", name, got)
		}
	}
}

package main

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/fashion"
	"github.com/sketchgen/sketchgen/internal/testenv"
)

func testImages(t *testing.T) []image {
	t.Helper()
	images, err := read(fashion.TestImages)
	testenv.Need(t, "dataset-fashion-mnist", err)
	return images
}

func TestASecondRunAddsToTheFirst(t *testing.T) {
	images, path := testImages(t), filepath.Join(t.TempDir(), "images.index")
	for _, step := range []struct {
		rows int
		want string
	}{
		{2000, `2000 images, of which 2000 are new.*\namong all: .* for [78]\d of 100 .*\namong dresses: .* for 9 of 100`},
		{2000, `2000 images, of which 0 are new`},
		{2100, `2100 images, of which 100 are new`},
	} {
		var out strings.Builder
		err := run(t.Context(), &out, path, images[100:][:step.rows], images[:100])
		if err != nil || !regexp.MustCompile(step.want).MatchString(out.String()) {
			t.Fatalf("got %v and\n%s\nwant %s", err, &out, step.want)
		}
	}
}

func TestRecallOnImages(t *testing.T) {
	testenv.Long(t)
	images, index := testImages(t), NewImages().NewIndex()
	queries, images := images[:200], images[200:]
	truth := make([][]uint64, len(queries))
	for id, m := range images {
		if err := index.Add(uint64(id), m.pixels); err != nil {
			t.Fatal(err)
		}
	}
	for i, query := range queries {
		distances := make([]float32, len(images))
		for id, m := range images {
			for j, v := range m.pixels {
				distances[id] += (v - query.pixels[j]) * (v - query.pixels[j])
			}
		}
		tenth := slices.Sorted(slices.Values(distances))[9]
		for id, distance := range distances {
			if distance <= tenth {
				truth[i] = append(truth[i], uint64(id))
			}
		}
	}
	// The upper limits show that Build spares work, and follows what it is asked for.
	for _, want := range []struct{ asked, least, most float64 }{{0.8, 0.78, 0.92}, {0.95, 0.94, 0.985}, {0.99, 0.985, 1}, {1, 1, 1}} {
		if err := index.Build(t.Context(), want.asked); err != nil {
			t.Fatal(err)
		}
		hits := 0
		for i, query := range queries {
			ids := make([]uint64, 10)
			if _, err := index.Search(ids, make([]float32, 10), query.pixels, nil); err != nil {
				t.Fatal(err)
			}
			hits += len(slices.DeleteFunc(ids, func(id uint64) bool { return !slices.Contains(truth[i], id) }))
		}
		if recall := float64(hits) / float64(10*len(queries)); recall < want.least || recall > want.most {
			t.Errorf("asked for %g, the recall is %g", want.asked, recall)
		}
	}
}

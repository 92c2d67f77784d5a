// Search encodes the 60,000 training images of Fashion-MNIST at one bit a pixel,
// searches the codes with test images, and rescores the first 50 rows of each search
// exactly. It prints the recall of the nearest 10, and the queries a second.
//
//	sudo apt-get install dataset-fashion-mnist
//	go run ./examples/search
package main

//go:generate go run ../../cmd/sketchgen gen images.yaml

import (
	"flag"
	"fmt"
	"log"
	"slices"
	"time"

	"github.com/sketchgen/sketchgen/internal/fashion"
)

const wanted, rescored = 10, 50

func main() {
	log.SetFlags(0)
	imagesPath := flag.String("images", fashion.TrainImages, "a gzipped IDX `file` of 28×28 images to search")
	queriesPath := flag.String("queries", fashion.TestImages, "a `file` of images to search for")
	n := flag.Int("n", 200, "how many of the queries to run")
	flag.Parse()
	if *n < 1 {
		log.Fatal("give -n a number from 1 up")
	}
	images, queries := read(*imagesPath), read(*queriesPath)
	queries = queries[:min(*n, len(queries))]

	x := newIndex(images)
	fmt.Printf("%d images in %d bytes each, searched by %d queries on one core (%s)\n", len(images), ImagesCodeSize, len(queries), x.sketcher.Backend())
	var exact [][]int
	for _, way := range []struct {
		name   string
		search func(*image) []int
	}{
		{"exact scan", x.scan},
		{"codes alone", func(y *image) []int { return x.byCodes(y, wanted) }},
		{fmt.Sprintf("first %d rescored", rescored), x.search},
	} {
		start := time.Now()
		found := searchAll(queries, way.search)
		rate := float64(len(queries)) / time.Since(start).Seconds()
		if exact == nil {
			exact = found
		}
		fmt.Printf("%-18s recall of the nearest %d: %.3f  %6.0f queries a second\n", way.name, wanted, recall(found, exact), rate)
	}
}

func read(path string) []image {
	pixels, err := fashion.ReadPixels(path)
	if err != nil {
		log.Fatalf("%v: install Debian's dataset-fashion-mnist, or give -images and -queries its files of images", err)
	}
	return imagesOf(pixels)
}

func imagesOf(pixels []byte) []image {
	images := make([]image, len(pixels)/fashion.Pixels)
	for i := range images {
		images[i] = image(pixels[i*fashion.Pixels:])
	}
	return images
}

func searchAll(queries []image, search func(*image) []int) (found [][]int) {
	for i := range queries {
		found = append(found, search(&queries[i]))
	}
	return found
}

// recall returns the share of the exact answers that were found.
func recall(found, exact [][]int) float64 {
	hits, total := 0, 0
	for i, rows := range exact {
		for _, row := range rows {
			total++
			if slices.Contains(found[i], row) {
				hits++
			}
		}
	}
	return float64(hits) / float64(total)
}

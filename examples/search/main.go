// Search keeps the 60,000 training images of Fashion-MNIST in an index, and searches it with test
// images: among all, and among one kind of clothes. With -file, a second run opens what the first has saved.
//
//	sudo apt-get install dataset-fashion-mnist
//	go run ./examples/search -file images.index
package main

//go:generate go run ../../cmd/sketchgen gen images.yaml

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"time"

	"github.com/sketchgen/sketchgen/internal/fashion"
)

func main() {
	log.SetFlags(0)
	path := flag.String("file", "", "open the index in this `file`, or create and save it")
	imagesPath := flag.String("images", fashion.TrainImages, "a gzipped IDX `file` of 28×28 images to search")
	queriesPath := flag.String("queries", fashion.TestImages, "a `file` of images to search for")
	n := flag.Int("n", 1000, "how many test images to search for")
	flag.Parse()
	if *n < 1 {
		log.Fatal("give -n a number from 1 up")
	}
	images, err := read(*imagesPath)
	queries, queriesErr := read(*queriesPath)
	if err := errors.Join(err, queriesErr); err != nil {
		log.Fatal(err)
	}
	if err := run(context.Background(), os.Stdout, *path, images, queries[:min(*n, len(queries))]); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, out io.Writer, path string, images, queries []image) error {
	// Open, or create.
	s := NewImages()
	index, err := s.OpenIndex(path)
	if errors.Is(err, fs.ErrNotExist) {
		index, err = s.NewIndex(), nil
	}
	if err != nil {
		return err
	}

	// Add what is new. An image's id is its number.
	known := index.Len()
	for id := known; id < len(images); id++ {
		if err := index.Add(uint64(id), images[id].pixels); err != nil {
			return err
		}
	}
	if index.Stale() {
		if err := index.Build(ctx, 0.95); err != nil {
			return err
		}
	}
	report := fmt.Sprintf("%d images, of which %d are new, on one core (%s)\n", index.Len(), index.Len()-known, s.Backend())

	// Search, with no filter and with one.
	const dress = 3
	for _, search := range []struct {
		among string
		allow func(id uint64) bool
	}{
		{"all", nil},
		{"dresses", func(id uint64) bool { return id < uint64(len(images)) && images[id].kind == dress }},
	} {
		var ids [10]uint64
		var distances [10]float32
		same, start := 0, time.Now()
		for _, query := range queries {
			n, err := index.Search(ids[:], distances[:], query.pixels, search.allow)
			if err != nil {
				return err
			}
			if n > 0 && ids[0] < uint64(len(images)) && images[ids[0]].kind == query.kind {
				same++
			}
		}
		report += fmt.Sprintf("among %-8s %7.0f queries a second; for %d of %d the nearest is of the same kind\n",
			search.among+":", float64(len(queries))/time.Since(start).Seconds(), same, len(queries))
	}

	// Save.
	if path != "" && index.Len() > known {
		err = index.Save(path)
	}
	_, printErr := io.WriteString(out, report)
	return errors.Join(err, printErr)
}

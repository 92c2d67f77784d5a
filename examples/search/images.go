package main

import (
	"fmt"
	"log"

	"github.com/sketchgen/sketchgen/internal/fashion"
)

type image struct {
	pixels []float32
	kind   int
}

// read returns the images of a file. If no file of labels lies beside it, all are of kind 0.
func read(path string) ([]image, error) {
	pixels, err := fashion.ReadPixels(path)
	if err != nil {
		return nil, fmt.Errorf("%w: install Debian's dataset-fashion-mnist, or give -images and -queries its files of images", err)
	}
	labels, err := fashion.ReadLabels(path)
	if err != nil {
		log.Printf("%v: the images have no kinds", err)
	}
	images := make([]image, len(pixels)/fashion.Pixels)
	for i := range images {
		images[i].pixels = make([]float32, fashion.Pixels)
		if i < len(labels) {
			images[i].kind = int(labels[i])
		}
		for j, p := range pixels[i*fashion.Pixels:][:fashion.Pixels] {
			images[i].pixels[j] = float32(p)
		}
	}
	return images, nil
}

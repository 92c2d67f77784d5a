package main

import (
	"math"
	"slices"
)

type image [ImagesInputDim]byte

// An index finds the images that are nearest to another, by the Euclidean distance.
// It is for one goroutine, as it has one query.
type index struct {
	sketcher *Images
	images   []image // Only rescoring reads them, so they could stay on a disk.
	mean     [ImagesInputDim]float32
	codes    []byte
	query    ImagesQuery
}

func newIndex(images []image) *index {
	x := &index{sketcher: NewImages(), images: images, codes: make([]byte, len(images)*ImagesCodeSize)}
	var sums [ImagesInputDim]int
	for i := range images {
		for j, p := range &images[i] {
			sums[j] += int(p)
		}
	}
	for j, sum := range sums {
		x.mean[j] = float32(sum) / float32(len(images))
	}
	for i := range images {
		v := x.centered(&images[i])
		x.sketcher.Encode((*[ImagesCodeSize]byte)(x.codes[i*ImagesCodeSize:]), &v)
	}
	return x
}

// centered subtracts the mean. That changes no distance, and spends the bits on what
// tells images apart. The key center would do it inside the sketcher, from a file.
func (x *index) centered(m *image) (v [ImagesInputDim]float32) {
	for j, p := range m {
		v[j] = float32(p) - x.mean[j]
	}
	return v
}

// byCodes returns the n rows whose codes are nearest to y.
func (x *index) byCodes(y *image, n int) []int {
	v, rows := x.centered(y), make([]int, n)
	x.sketcher.Query(&x.query, &v)
	n, err := x.query.Nearest(rows, make([]float32, n), x.codes)
	if err != nil {
		panic(err) // Only slices of the wrong length give one.
	}
	return rows[:n]
}

// search lets the codes choose a few rows, and the images choose among those.
func (x *index) search(y *image) []int {
	var best ranking
	for _, row := range x.byCodes(y, rescored) {
		best.offer(row, &x.images[row], y)
	}
	return best.rows
}

// scan finds the exact answer.
func (x *index) scan(y *image) []int {
	var best ranking
	for row := range x.images {
		best.offer(row, &x.images[row], y)
	}
	return best.rows
}

// A ranking keeps the nearest of the rows that it is offered, nearest first.
type ranking struct{ rows, distances []int }

func (r *ranking) offer(row int, x, y *image) {
	limit := math.MaxInt
	if len(r.rows) == wanted {
		limit = r.distances[wanted-1]
	}
	distance := 0
	for j := range x {
		d := int(x[j]) - int(y[j])
		distance += d * d
		if distance >= limit {
			return
		}
	}
	at, _ := slices.BinarySearch(r.distances, distance)
	n := min(len(r.rows)+1, wanted)
	r.rows, r.distances = slices.Insert(r.rows, at, row)[:n], slices.Insert(r.distances, at, distance)[:n]
}

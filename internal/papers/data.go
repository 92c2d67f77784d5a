package main

import (
	"compress/gzip"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/fashion"
	"github.com/sketchgen/sketchgen/verify"
)

const digitsFile = "/usr/lib/python3/dist-packages/sklearn/datasets/data/digits.csv.gz"

// rows are input vectors of one length.
type rows [][]float64

func (x rows) flat() []float32 {
	return each(slices.Concat(x...), func(v float64) float32 { return float32(v) })
}

func (x rows) forVerify() []verify.Row {
	return each(x, func(row []float64) verify.Row { return verify.Row{Value: row} })
}

// unit returns a copy with each row at unit length.
func (x rows) unit() rows {
	return each(x, func(row []float64) []float64 {
		return floats.ScaleTo(make([]float64, len(row)), 1/floats.Norm(row, 2), row)
	})
}

// standardised returns a copy in which each column has mean 0 and, unless it is constant, deviation 1.
func (x rows) standardised() rows {
	out := each(x, slices.Clone)
	for j := range x[0] {
		centre, deviation := stat.PopMeanStdDev(each(x, func(row []float64) float64 { return row[j] }), nil)
		for _, row := range out {
			if row[j] -= centre; deviation > 0 {
				row[j] /= deviation
			}
		}
	}
	return out
}

// medianDistance returns the median squared distance between rows, from up to 500 of them.
func (x rows) medianDistance() float64 {
	var squares []float64
	for i := range min(len(x), 500) {
		for j := range i {
			d := floats.Distance(x[i], x[j], 2)
			squares = append(squares, d*d)
		}
	}
	return median(squares)
}

func random(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 1)) }

// normal returns n rows of standard normal entries.
func normal(r *rand.Rand, n, inputs int) rows {
	entries := make([]float64, n*inputs)
	for i := range entries {
		entries[i] = r.NormFloat64()
	}
	return slices.Collect(slices.Chunk(entries, inputs))
}

// ball returns n rows with uniform directions, and lengths that are uniform between two bounds.
func ball(r *rand.Rand, n, inputs int, shortest, longest float64) rows {
	x := normal(r, n, inputs).unit()
	for _, row := range x {
		floats.Scale(shortest+(longest-shortest)*r.Float64(), row)
	}
	return x
}

// even returns the unit vector whose entries are all equal.
func even(inputs int) []float64 { return rows{slices.Repeat([]float64{1}, inputs)}.unit()[0] }

// digits returns scikit-learn's 1797 images of 64 pixels, and their classes.
func digits() (x rows, classes []int) {
	for _, line := range strings.Fields(string(unzip(digitsFile, "python3-sklearn"))) {
		row := each(strings.Split(line, ","), func(field string) float64 { return must(strconv.ParseFloat(field, 64)) })
		x, classes = append(x, row[:len(row)-1]), append(classes, int(row[len(row)-1]))
	}
	return x[:count(len(x))], classes[:count(len(x))]
}

// clothes returns the first n test images of Fashion-MNIST at unit length, and their classes.
func clothes(n int) (rows, []string) {
	n = count(n)
	labels := must(fashion.ReadLabels(fashion.TestImages))
	pixels := each(must(fashion.Read(fashion.TestImages))[:n*fashion.Pixels], func(v float32) float64 { return float64(v) })
	return slices.Collect(slices.Chunk(pixels, fashion.Pixels)), each(labels[:n], func(b byte) string { return strconv.Itoa(int(b)) })
}

func unzip(path, debianPackage string) []byte {
	f, err := os.Open(path)
	if err != nil {
		check(fmt.Errorf("%w: install Debian's %s", err, debianPackage))
	}
	content := must(io.ReadAll(must(gzip.NewReader(f))))
	check(f.Close())
	return content
}

// Package learningtest has small problems for tests, whose features are plain Go and need no compiler.
package learningtest

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/spectest"
)

// Rows returns some vectors as dense rows.
func Rows(x [][]float64) (rows dataset.InMemory) {
	for _, values := range x {
		rows = append(rows, data.Row{Value: values})
	}
	return rows
}

// A Map is a feature map with its definition.
type Map struct {
	feature.Map
	Value func(x []float64, j int) float64
	// Jittered is the matrix that the ridge multiplies.
	Jittered *mat.Dense
}

// Dense returns the values of some rows.
func (m Map) Dense(x [][]float64) *mat.Dense {
	z := mat.NewDense(len(x), m.Len(), nil)
	z.Apply(func(i, j int, _ float64) float64 { return m.Value(x[i], j) }, z)
	return z
}

// Landmarks returns the map of the kernel exp(−‖x − y‖/2).
func Landmarks(points [][]float64) Map {
	m := Map{
		Map:   &feature.Landmarks{Kernel: linalg.Kernel{Kernel: sketch.Matern12{Sigma: 2}}, Points: points},
		Value: func(x []float64, j int) float64 { return math.Exp(-floats.Distance(x, points[j], 2) / 2) },
	}
	m.Jittered = m.Dense(points)
	for i := range points {
		m.Jittered.Set(i, i, 1+sketch.Jitter)
	}
	return m
}

// Waves returns a map of so many cosines, as a sketcher in the precision T would give it.
func Waves[T linalg.Float](inputs, features int, frequency float64) Map {
	w := spectest.Rows(7, features, inputs, false)
	m := Map{Jittered: mat.NewDense(features, features, nil), Value: func(x []float64, j int) float64 {
		return float64(T(math.Cos(frequency*floats.Dot(w[j], x)+float64(j)) * math.Sqrt(2/float64(features))))
	}}
	for j := range features {
		m.Jittered.Set(j, j, 1)
	}
	m.Map = feature.Drawn[T]{Sketcher: sketcher[T]{features, m.Value}, Features: features}
	return m
}

type sketcher[T linalg.Float] struct {
	features int
	value    func(x []float64, j int) float64
}

func (sketcher[T]) Close() {}

func (s sketcher[T]) Each(ctx context.Context, rows dataset.Rows, lo, hi int, use func(int, [][]T)) error {
	for first, read := lo, rows.Reader(); first < hi; first += 2 * linalg.Side {
		z := make([][]T, min(2*linalg.Side, hi-first))
		for r := range z {
			row, err := read(first + r)
			if err != nil {
				return err
			}
			for j := range s.features {
				z[r] = append(z[r], T(s.value(row.Value, j)))
			}
		}
		use(first, z)
	}
	return ctx.Err()
}

// Problem returns rows of four inputs, and their examples: of so many classes, or else with two targets of very different sizes.
func Problem(rows, classes int) (x [][]float64, set dataset.Set) {
	x = spectest.Rows(1, rows, 4, true)
	set.Rows = Rows(x)
	if classes == 0 {
		set.Values = linalg.NewVectors(2, rows)
	} else {
		set.Classes = []string{"a", "b", "c", "d"}[:classes]
	}
	for i, row := range x {
		y := math.Sin(3*row[0]) + row[1]*row[2] + math.Sin(float64(i*i))/3
		if classes == 0 {
			set.Values[0][i], set.Values[1][i] = y, 1e6+1e3*math.Cos(2*y)
		} else {
			set.Class = append(set.Class, int(math.Abs(2*y))%classes)
		}
	}
	return x, set
}

// Package learn trains linear models on the features of any real sketcher: ridge
// regression and classification, Gaussian processes, preconditioned kernel solves
// and linear attention. docs/learn.md is the guide.
//
// Rows are row-major in flat slices, as the sketchers take them. No type of this
// package is safe for concurrent use, unless it says so.
package learn

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// Float is a precision.
type Float interface{ float32 | float64 }

// Sketcher is what every generated sketcher with real features and dense rows has.
type Sketcher[T Float] interface {
	SketchBatch(dst, x []T) error
	Dims() (in, out int)
	Fingerprint() string
}

// Identity returns a sketcher for rows that are features already.
func Identity[T Float](features int, fingerprint string) Sketcher[T] {
	return identity[T]{features, fingerprint}
}

type identity[T Float] struct {
	features    int
	fingerprint string
}

func (s identity[T]) SketchBatch(dst, x []T) error {
	if len(dst) != len(x) {
		return fmt.Errorf("learn: dst has length %d, but x has %d", len(dst), len(x))
	}
	copy(dst, x)
	return nil
}

func (s identity[T]) Dims() (in, out int) { return s.features, s.features }
func (s identity[T]) Fingerprint() string { return s.fingerprint }

// ErrSingular is the error of a system that has no one solution. A regression with
// a positive ridge always has one.
var ErrSingular = solver.ErrSingular

// ours puts the package's name before an error of a solver. [ErrSingular] stays as it is, to be compared.
func ours(err error) error {
	if err == nil || err == ErrSingular { //nolint:errorlint // An error that wraps it gets the name.
		return err
	}
	return fmt.Errorf("learn: %w", err)
}

func isSingle[T Float]() bool {
	_, single := any(T(0)).(float32)
	return single
}

func countRows[T Float](s Sketcher[T], x []T) (int, error) {
	in, _ := s.Dims()
	if len(x)%in != 0 {
		return 0, fmt.Errorf("learn: x has length %d, which is not a whole number of rows of %d", len(x), in)
	}
	return len(x) / in, nil
}

// eachFeatures passes on the features of each row, which last until the next.
// It first checks all of x, so that a bad row stops a call before it has had any effect.
func eachFeatures[T Float](s Sketcher[T], x []T, use func(row int, z []T) error) error {
	rows, err := countRows(s, x)
	if err != nil {
		return err
	}
	in, out := s.Dims()
	if i := firstNotFinite(x); i >= 0 {
		return fmt.Errorf("learn: input %d of row %d is %v: fill it in, or drop the row", i%in, i/in, x[i])
	}
	most := min(rows, 1+(1<<18)/out)
	buffer := make([]T, most*out)
	for first := 0; first < rows; first += most {
		n := min(most, rows-first)
		z := x[first*in:][:n*in]
		if _, ok := s.(identity[T]); !ok {
			if err := s.SketchBatch(buffer[:n*out], z); err != nil {
				return err
			}
			if z = buffer[:n*out]; firstNotFinite(z) >= 0 {
				return fmt.Errorf("learn: the features of row %d overflow: scale the data down, or normalize it", first+firstNotFinite(z)/out)
			}
		}
		for r := range n {
			if err := use(first+r, z[r*out:][:out]); err != nil {
				return err
			}
		}
	}
	return nil
}

// featureMatrix returns the features of one or more rows.
func featureMatrix[T Float](s Sketcher[T], x []T) (*mat.Dense, error) {
	var all []float64
	err := eachFeatures(s, x, func(_ int, z []T) error {
		all = append(all, widen(z)...)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if all == nil {
		return nil, errNoRows
	}
	_, out := s.Dims()
	return mat.NewDense(len(all)/out, out, all), nil
}

var errNoRows = ours(solver.ErrNoRows)

func firstNotFinite[T Float](x []T) int {
	return slices.IndexFunc(x, func(v T) bool { return v*0 != 0 })
}

func widen[T Float](z []T) []float64 {
	wide := make([]float64, len(z))
	linalg.Convert(wide, z)
	return wide
}

func checkTargets(y []float64, rows, targets int) error {
	if len(y) != rows*targets {
		return fmt.Errorf("learn: y has length %d, but needs %d: %d for each of the %d rows", len(y), rows*targets, targets, rows)
	}
	if i := firstNotFinite(y); i >= 0 {
		return fmt.Errorf("learn: the label of row %d is %v, which is not finite: fill it in, or drop the row", i/targets, y[i])
	}
	return nil
}

func checkPositive(name string, v float64) error {
	if !(v > 0) || math.IsInf(v, 0) {
		return fmt.Errorf("learn: the %s is %v: use a positive number", name, v)
	}
	return nil
}

func checkRidge(ridge float64) error {
	if ridge == 0 {
		return nil
	}
	return checkPositive("ridge", ridge)
}

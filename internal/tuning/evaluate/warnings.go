package evaluate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/describe"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// RowsToWarn returns how many rows of a file [Warnings] wants.
func RowsToWarn(r *data.Reader) int {
	if r.Sparse {
		return 200
	}
	return max(10, min(200, (1<<22)/r.Width))
}

// Warnings returns what eval warns of in some rows of a file, without running the sketcher.
func Warnings(s spec.Spec, source string, rows []data.Row) []string {
	if len(rows) < 2 {
		return describe.Warnings(s)
	}
	d := &Sample{Source: source, Data: rows}
	for _, row := range rows {
		d.rows = append(d.rows, verify.Row{Index: row.Index, Value: row.Value})
	}
	exact, err := d.Exact(s)
	if err != nil {
		return append(describe.Warnings(s), err.Error()+".")
	}
	return d.warnings(s, exact, verify.PredictRows(s, d.rows, 1000))
}

// warnings says how the data suits a spec badly.
func (d *Sample) warnings(s spec.Spec, exact *mat.SymDense, p verify.Prediction) []string {
	warnings := append([]string{}, describe.Warnings(s)...)
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }

	if sketch.CodeOf(s.Tree()) != nil || sketch.Inverts(s.Tree()) { // Codes are judged by their recall, and a whole rotation has no error.
		return warnings
	}
	n := exact.SymmetricDim()
	var diagonal, alike []float64
	for i := range n {
		j := (i + n/2) % n
		diagonal = append(diagonal, exact.At(i, i))
		if scale := math.Sqrt(exact.At(i, i) * exact.At(j, j)); scale > 0 {
			alike = append(alike, math.Abs(exact.At(i, j))/scale)
		}
	}
	typical := median(diagonal)
	switch {
	case s.Kernel == spec.Polynomial && s.Degree > 1 && (typical > 1e3 || typical < 1e-3):
		warn("k(x,x) is typically %.2g, as the norms of the rows are far from 1 for degree %d: set normalize: true, or scale gamma and coef0 by %.2g.",
			typical, s.Degree, math.Pow(typical, -1/float64(s.Degree)))
	case slices.Max(diagonal) > 100*typical:
		warn("the norms of the rows differ so much that k(x,x) reaches %.2g times its median, and a few rows decide the error: set normalize: true.", slices.Max(diagonal)/typical)
	}
	if s.Kernel.IsRadial() && alike != nil && (median(alike) < 0.01 || median(alike) > 0.99) {
		warn("the kernel is typically %.2g of its peak, so it hardly tells rows apart: use a bandwidth near their median distance, %.3g.", median(alike), d.MedianDistance(s))
	}
	if s.Landmarks != "" { // All of the error is bias, and tune has no say in it.
		if p.Bias > 0.05 {
			warn("the landmarks miss the kernel by %.2g on these rows: use more of them, or ones that are more like the rows.", p.Bias)
		}
		return warnings
	}
	if p.Bias > 0.05 {
		warn("the bias alone is %.2g, which more features will not remove: see sketchgen explain.", p.Bias)
	}
	if p.Error > 0.5 {
		warn("the error is about as large as the kernel: use more features, or sketchgen tune.")
	}
	return warnings
}

// MedianDistance returns that between the first vectors of rows, where those differ, or 0 if none do.
func (d *Sample) MedianDistance(s spec.Spec) float64 {
	if distances := d.distances(s); distances != nil {
		return median(distances)
	}
	return 0
}

// distances returns all distances between the first thousand rows.
func (d *Sample) distances(s spec.Spec) (distances []float64) {
	rows := d.rows[:min(len(d.rows), 1000)]
	dots := verify.Gram(spec.Spec{Kernel: spec.Polynomial, Input: s.Input[:1], Degree: 1, Gamma: 1, Normalize: s.Normalize}, rows)
	for i := range rows {
		for j := range i {
			if square := dots.At(i, i) + dots.At(j, j) - 2*dots.At(i, j); square > 0 {
				distances = append(distances, math.Sqrt(square))
			}
		}
	}
	return distances
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

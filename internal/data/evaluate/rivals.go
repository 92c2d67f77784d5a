package evaluate

import (
	"fmt"
	"slices"
	"sort"

	"github.com/sketchgen/sketchgen/spec"
)

// A rival is one way to sketch a kernel, at any size.
type rival struct {
	name string
	spec spec.Spec // not resolved, and with no size
}

// rivalsOf returns the methods that compete for the kernel of s. With fixed, that is s alone.
func (d *Sample) rivalsOf(s spec.Spec, fixed bool) []rival {
	if fixed || s.ChosenDraws() != nil || s.Modulation != nil || s.Compat != "" {
		s.Terms = 0
		return []rival{{string(s.Method), s}}
	}
	kernel := spec.Spec{
		Name: s.Name, Package: s.Package, Input: s.Input, Precision: s.Precision, Seed: s.Seed, Normalize: s.Normalize, Kernel: s.Kernel,
		Degree: s.Degree, Gamma: s.Gamma, Coef0: s.Coef0, Epsilon: s.Epsilon, Sigma: s.Sigma, Alpha: s.Alpha, Order: s.Order, Coefficients: s.Coefficients,
	}
	var rivals []rival
	add := func(method spec.Method, field spec.Field, base spec.Method) {
		r := rival{string(method), kernel}
		r.spec.Method, r.spec.Field, r.spec.Base = method, field, base
		if hashed := method == spec.TensorSketch || method == spec.Tree && base == spec.TensorSketch; hashed && s.InputDim() > 1<<20 {
			r.spec.Hash = spec.PolynomialHash
		}
		if base != "" {
			r.name += " of " + string(base)
		}
		if field != "" {
			r.name += fmt.Sprintf(", %s", field)
		}
		if _, ok := r.at(64); ok {
			rivals = append(rivals, r)
		}
	}
	// A sparse row gains nothing from a transform of its whole length.
	long := d.rows[0].Index != nil && s.InputDim() > 1<<17
	switch {
	case s.Kernel == spec.Polynomial:
		for _, field := range []spec.Field{spec.ComplexToReal, spec.Real} {
			if !long {
				add(spec.SRHT, field, "")
				add(spec.Dense, field, "")
			}
			add(spec.TensorSketch, field, "")
		}
		if s.Degree > 2 && d.rows[0].Index == nil {
			add(spec.Tree, spec.ComplexToReal, spec.SRHT)
		} else if s.Degree > 2 {
			add(spec.Tree, spec.ComplexToReal, spec.TensorSketch)
		}
	case s.Kernel.IsRadial() || s.Kernel == spec.Angular:
		add(spec.Dense, "", "")
		add(spec.SRHT, "", "")
		if s.InputDim() <= 256 { // Longer rows take seconds to make orthogonal.
			add(spec.Orthogonal, "", "")
		}
	default:
		add(spec.SeriesMethod, spec.ComplexToReal, spec.SRHT)
		add(spec.SeriesMethod, spec.ComplexToReal, spec.Tree)
	}
	return rivals
}

// at returns the rival at a size, which is its draws if it has a modulation.
func (r rival) at(size int) (spec.Spec, bool) {
	s := r.spec
	if s.Craft > 0 {
		s.Craft = size * max(2, s.Craft/s.Output)
	}
	if s.Output = size; s.Modulation != nil {
		s.Draws = size
	}
	s, err := s.Resolve()
	return s, err == nil
}

// sizes returns those that are valid and have at most so many features. They are
// even, fast for every transform, and some 8% apart.
func (r rival) sizes(most int) []int {
	var sizes []int
	for _, odd := range []int{1, 3, 5, 9, 15, 25, 27, 45} {
		for size := 2 * odd; size <= most; size *= 2 {
			sizes = append(sizes, size)
		}
	}
	slices.Sort(sizes)
	fits := func(size int) bool {
		s, ok := r.at(size)
		return ok && s.Output <= most
	}
	first := slices.IndexFunc(sizes[:min(len(sizes), 40)], fits)
	if first < 0 {
		return nil
	}
	sizes = sizes[first:]
	return sizes[:sort.Search(len(sizes), func(i int) bool { return !fits(sizes[i]) })]
}

package evaluate

import (
	"slices"
	"sort"

	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// A rival is one way to sketch a kernel, at any size.
type rival struct {
	name string
	spec spec.Spec // not resolved, and with no size
}

// rivalsOf returns the methods that compete for the kernel of s. With fixed, that is s alone.
func (d *Sample) rivalsOf(s spec.Spec, fixed bool) []rival {
	if fixed || s.ChosenDraws() != nil || s.Landmarks != "" || s.Modulation != nil || s.Compat != "" {
		s.Terms = 0
		return []rival{{string(s.Method), s}}
	}
	kernel := spec.Spec{
		Prepare: s.Prepare,
		Name:    s.Name, Package: s.Package, Input: s.Input, Precision: s.Precision, Seed: s.Seed, Normalize: s.Normalize,
		Kernel: s.Kernel, Degree: s.Degree, Gamma: s.Gamma, Coef0: s.Coef0,
		Epsilon: s.Epsilon, Sigma: s.Sigma, Alpha: s.Alpha, Order: s.Order, Coefficients: s.Coefficients,
	}
	keys := sketch.Keys{Shape: sketch.Shape{Input: s.Input}, Kernel: sketch.KernelName(s.Kernel), Degree: s.Degree}
	var rivals []rival
	for _, method := range sketch.MethodsFor(keys.Kernel) {
		for _, setting := range method.Definition().Rivals(keys, d.rows[0].Index != nil) {
			r := newRival(kernel, method, setting)
			_, valid := r.at(64)
			if valid {
				rivals = append(rivals, r)
			}
		}
	}
	return rivals
}

// newRival returns one setting of a method, for a spec that has only its kernel.
func newRival(s spec.Spec, method sketch.Method, setting sketch.Rival) rival {
	s.Method, s.Base = spec.Method(method), spec.Method(setting.Base)
	s.Field, s.Hash = spec.Field(setting.Field), spec.Hash(setting.Hash)
	name := string(method)
	if s.Base != "" {
		name += " of " + string(s.Base)
	}
	if s.Field != "" {
		name += ", " + string(s.Field)
	}
	return rival{name, s}
}

// at returns the rival at a size, which is its draws if it has a modulation.
func (r rival) at(size int) (spec.Spec, bool) {
	s := r.spec
	if s.Craft > 0 {
		s.Craft = size * max(2, s.Craft/s.Output)
	}
	s.Output = size
	if s.Draws > 0 {
		s.Draws = size
	}
	s, err := s.Resolve()
	return s, err == nil
}

// sizes returns those that are valid and have at most so many features. They are
// even, fast for every transform, and some 8% apart.
func (r rival) sizes(most int) []int {
	if r.spec.Landmarks != "" && r.spec.Output <= most { // They leave no choice.
		return []int{r.spec.Output}
	}
	var sizes []int
	for _, odd := range []int{1, 3, 5, 9, 15, 25, 27, 45} {
		for size := 2 * odd; size <= most; size *= 2 {
			sizes = append(sizes, size)
		}
	}
	whole := r.spec.InputDim()
	method, _ := sketch.Lookup(sketch.Method(r.spec.Method))
	if method.KeepsLength && whole <= most {
		// That size has no error, so none above it can be better.
		sizes = append(slices.DeleteFunc(sizes, func(size int) bool { return size >= whole }), whole)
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

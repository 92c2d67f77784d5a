package evaluate

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// A rival is one way to sketch a kernel, at any size.
type rival struct {
	name string
	spec spec.Spec // not resolved, and with no size

	// refine, if it is set, improves the spec of a size.
	refine func(s spec.Spec, size int) spec.Spec
	// freeWidth says that the size is the output of a modulated spec, which its draws and its width share.
	freeWidth bool
	// points are the rows that landmarks are taken from, in order, and judged are the others.
	points [][]float64
	judged *Sample
}

// rivalsOf returns the methods that compete for the kernel of s.
func (d *Sample) rivalsOf(s spec.Spec, g Goal) []rival {
	s.Terms = 0
	switch {
	case s.Draws > 0:
		return d.modulatedRivals(s, g)
	case g.KeepMethod && g.FitsFile:
		return d.completed([]rival{{name: string(s.Method), spec: s}}, true)
	case g.KeepMethod || s.ChosenDraws() != nil || s.Landmarks != "" || s.Compat != "":
		return d.completed([]rival{{name: string(s.Method), spec: s}}, false)
	}
	kernel := spec.Spec{
		Name: s.Name, Package: s.Package, Input: s.Input, Precision: s.Precision, Seed: s.Seed, Normalize: s.Normalize,
		Kernel: s.Kernel, Degree: s.Degree, Gamma: s.Gamma, Coef0: s.Coef0, Prepare: s.Prepare,
		Epsilon: s.Epsilon, Sigma: s.Sigma, Alpha: s.Alpha, Order: s.Order, Coefficients: s.Coefficients,
	}
	if s.Tables != "" {
		kernel.Tables = s.Path("tables")
	}
	keys := sketch.Keys{Shape: sketch.Shape{Input: s.Input, Normalize: s.Normalize}, Kernel: sketch.KernelName(s.Kernel), Degree: s.Degree}
	var rivals []rival
	for _, method := range sketch.MethodsFor(keys.Kernel) {
		for _, setting := range method.Definition().Rivals(keys, d.rows[0].Index != nil) {
			switch {
			case method.Definition().Takes("spectrum") && !g.FitsFile:
			case setting.Craft > 0 && g.MaxOutput == 0: // With no bound, the sketch that it projects is faster and more accurate.
			default:
				rivals = append(rivals, newRival(kernel, method, setting))
			}
		}
	}
	return slices.DeleteFunc(d.completed(rivals, true), func(r rival) bool {
		_, valid := r.at(64)
		return !valid
	})
}

// newRival returns one setting of a method, for a spec that has only its kernel.
func newRival(s spec.Spec, method sketch.Method, setting sketch.Rival) rival {
	s.Method, s.Base = spec.Method(method), spec.Method(setting.Base)
	s.Field, s.Hash, s.Scales = spec.Field(setting.Field), spec.Hash(setting.Hash), spec.Scales(setting.Scales)
	s.Domain = spec.Domain(setting.Domain)
	name := string(method)
	if s.Base != "" {
		name += " of " + string(s.Base)
	}
	for _, word := range []string{string(s.Field), string(s.Domain), string(s.Scales)} {
		if word != "" {
			name += ", " + word
		}
	}
	if setting.Craft > 0 {
		s.Craft, s.Output, name = setting.Craft, 1, fmt.Sprintf("%s, craft ×%d", name, setting.Craft)
	}
	return rival{name: name, spec: s}
}

// completed gives rivals what they take from the rows: a series its terms, and with files a spectrum or landmarks.
func (d *Sample) completed(rivals []rival, files bool) []rival {
	for i := range rivals {
		r := &rivals[i]
		switch method := sketch.Method(r.spec.Method).Definition(); {
		case method.Takes("shares"):
			r.refine = d.termChooser(r.spec)
		case method.Takes("spectrum") && files:
			if r.spec.Spectrum = "spectrum.npy"; r.spec.Coef0 > 0 {
				r.spec = r.spec.WithSpectrum(r.spec.FitSpectrum(d.distances(r.spec)))
			}
		case method.Takes("landmarks") && files:
			r.points, r.judged = d.halves(r.spec.InputDim())
		}
	}
	return rivals
}

// halves returns half of the rows with their zeros, in random order, and a sample of the others.
func (d *Sample) halves(width int) (points [][]float64, others *Sample) {
	others = &Sample{Source: d.Source}
	for k, i := range dataset.Shuffled(len(d.rows), 0) {
		if k%2 == 0 {
			points = append(points, slices.Clone(d.Data[i].Dense(make([]float64, width))))
		} else {
			others.Data, others.rows = append(others.Data, d.Data[i]), append(others.rows, d.rows[i])
		}
	}
	return points, others
}

// modulatedRivals returns s, and unless its modulation is to be kept, also sketches of the polynomial in its place.
func (d *Sample) modulatedRivals(s spec.Spec, g Goal) (rivals []rival) {
	add := func(m spec.Spec) {
		r := rival{name: fmt.Sprintf("%s × %s", s.Method, m.Method), spec: s}
		if m.Domain != "" && m.Domain != spec.Time {
			r.name += ", " + string(m.Domain)
		}
		if m.Split {
			r.name += ", split"
		}
		if r.spec.Modulation = &m; !g.KeepWidth && hasWidth(r.spec) {
			r.freeWidth, r.refine = true, d.bestWidth
		}
		rivals = append(rivals, r)
	}
	m := *s.Modulation
	if add(m); g.KeepModulation {
		return rivals
	}
	sketches := []spec.Spec{{Method: spec.Method(sketch.ForPolynomials)}}
	switch hashes := spec.Method(sketch.ForSparseRows); {
	case d.rows[0].Index != nil:
		sketches = []spec.Spec{{Method: hashes}, {Method: hashes, Domain: spec.Walsh}}
	case m.InputDim() >= sketch.LongRow:
		sketches = append(sketches, spec.Spec{Method: spec.Method(sketch.ForLongRows)})
	}
	for _, other := range sketches {
		other.Degree, other.Gamma, other.Coef0, other.Unit = m.Degree, m.Gamma, m.Coef0, m.Unit
		add(other)
		if m.Degree == 2 && m.Coef0 > 0 {
			other.Split = true
			add(other)
		}
	}
	return rivals
}

// at returns the rival at a size, which is its draws if it has a modulation of a fixed width.
func (r rival) at(size int) (spec.Spec, bool) {
	s := r.spec
	switch {
	case r.freeWidth:
		return withWidth(s, size, 2<<int(math.Log2(float64(size))/2-1))
	case r.points != nil:
		s.Landmarks, s = "landmarks.npy", s.WithLandmarks(r.points[:min(size, len(r.points))])
	case s.Craft > 0:
		s.Craft = size * max(2, s.Craft/s.Output)
	}
	s.Output = size
	if s.Draws > 0 {
		s.Draws = size
	}
	s, err := s.Resolve()
	return s, err == nil
}

// fastSizes returns those up to a limit that are even and fast for every transform. They are some 8% apart.
func fastSizes(most int) (sizes []int) {
	for _, odd := range []int{1, 3, 5, 9, 15, 25, 27, 45} {
		for size := 2 * odd; size <= most; size *= 2 {
			sizes = append(sizes, size)
		}
	}
	slices.Sort(sizes)
	return sizes
}

// sizes returns those that are valid and have at most so many features.
func (r rival) sizes(most int) []int {
	if r.spec.Landmarks != "" && r.points == nil && r.spec.Output <= most { // They leave no choice.
		return []int{r.spec.Output}
	}
	sizes, whole := fastSizes(most), r.spec.InputDim()
	method, _ := sketch.Lookup(sketch.Method(r.spec.Method))
	if method.KeepsLength && whole <= most {
		// That size has no error, so none above it can be better.
		sizes = append(slices.DeleteFunc(sizes, func(size int) bool { return size >= whole }), whole)
	}
	if r.spec.Domain == spec.Walsh {
		sizes = slices.DeleteFunc(sizes, func(size int) bool { return size&(size-1) != 0 })
	}
	fits := func(size int) bool {
		s, ok := r.at(size)
		return ok && s.Output <= most && s.Craft <= 4*largestOutput
	}
	if r.freeWidth { // A split one has no room below a few times the input.
		sizes = slices.DeleteFunc(sizes, func(size int) bool { return r.spec.Modulation.Split && size < 4*whole })
	}
	first := slices.IndexFunc(sizes[:min(len(sizes), 40)], fits)
	if first < 0 {
		return nil
	}
	sizes = sizes[first:]
	return sizes[:sort.Search(len(sizes), func(i int) bool { return !fits(sizes[i]) })]
}

package train

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// A catalog knows the specs that agree with the given keys.
type catalog struct {
	*problem
	plain *view // the table, standardised
}

// A family is a kernel with a method: the given keys, and those that make them a sketch.
type family struct {
	spec.Spec
	kernel sketch.Kernel // at its default bandwidth, unless that is given
	linear bool          // it is the baseline, whose features are the inputs or their hashes
	barred bool          // the given keys rule it out
}

const byLandmarks = spec.Method(sketch.ForLandmarks)

// families returns the families that agree with the given keys. It prefers a few, and takes any other only if none of those does.
func (c catalog) families() ([]family, error) {
	polynomial := spec.Spec{Kernel: spec.Polynomial, Coef0: 1}
	tiers := [][]spec.Spec{
		{{Kernel: spec.Matern12}, {Kernel: spec.Gaussian}, {Kernel: spec.RationalQuadratic}},
		{polynomial}, {{Kernel: spec.InverseMultiquadric}}, {{Kernel: spec.NTK}}, {{Kernel: spec.Arccos}}, {{Kernel: spec.SeriesKernel}},
		{{Kernel: spec.Angular}}, {{Kernel: spec.Polynomial}},
	}
	methods := []spec.Method{byLandmarks, "", spec.Method(sketch.ForPolynomials), spec.Method(sketch.ForSparseRows)}
	if c.hashes() {
		polynomial.Normalize = true
		tiers, methods = append([][]spec.Spec{{polynomial}}, tiers...), []spec.Method{spec.Method(sketch.ForSparseRows), ""}
	}
	var first error
	for _, tier := range tiers {
		for _, method := range methods {
			var found []family
			for _, wanted := range tier {
				wanted.Method = method
				f, err := c.family(c.Keys, wanted)
				if err == nil {
					found = append(found, f)
				} else if !errors.Is(err, errRuledOut) {
					first = cmp.Or(first, err)
				}
			}
			if found != nil {
				return found, nil
			}
		}
	}
	return nil, cmp.Or(first, errRuledOut)
}

var errRuledOut = errors.New("train: the given keys name no sketch with real features: leave some out")

// family joins the given keys with some that are wanted, which yield to them apart from the kernel.
func (c catalog) family(given, wanted spec.Spec) (f family, err error) {
	f.Spec = given
	if f.Kernel != "" && f.Kernel != wanted.Kernel || f.Field == spec.Complex {
		return f, errRuledOut
	}
	f.Kernel, f.Method, f.Degree = wanted.Kernel, cmp.Or(f.Method, wanted.Method), cmp.Or(f.Degree, wanted.Degree)
	if !f.Sets("coef0") {
		f.Coef0 = wanted.Coef0
	}
	if !f.Sets("normalize") {
		f.Normalize = wanted.Normalize
	}
	if c.table.Width > sketch.MaxDense {
		f.Hash = cmp.Or(f.Hash, spec.PolynomialHash)
	}
	resolved, err := c.sampleOf(f, 64)
	if err == nil {
		f.Method = resolved.Method
		f = c.quickened(given, f)
		f.kernel = resolved.Tree().Kernel()
	}
	return f, err
}

// sampleOf returns a sketcher of a family that has no kernel yet, and so keeps its default bandwidth.
func (c catalog) sampleOf(f family, size int) (spec.Spec, error) {
	return c.sketcherOf(setting{family: f, view: c.plain, widen: 1}, geometry{columns: c.plain.folds[0].columns}, size, nil)
}

// quickened returns the family with the keys of a shortcut, if it has one that suits the rows and agrees with the given keys.
func (c catalog) quickened(given spec.Spec, f family) family {
	const usualSize = 4096
	usual, err := c.sampleOf(f, usualSize)
	if err != nil || given.Method != "" || given.Base != "" || given.Domain != "" || given.Field != "" {
		return f
	}
	for _, shortcut := range sketch.Shortcuts(usual.Tree()) {
		quick := f
		quick.Method = cmp.Or(spec.Method(shortcut.Method), f.Method)
		quick.Base, quick.Domain, quick.Field = spec.Method(shortcut.Base), spec.Domain(shortcut.Domain), spec.Field(shortcut.Field)
		suits := shortcut.Within == "" && (shortcut.Rows == "" || (shortcut.Rows == "sparse") == c.table.Sparse)
		if _, err := c.sampleOf(quick, usualSize); err == nil && suits {
			return quick
		}
	}
	return f
}

func (f family) String() string {
	if f.linear {
		return "linear"
	}
	return fmt.Sprintf("%s, %s", f.Kernel, f.Method)
}

// stretch is above 0 if a descent can move the family's landmarks.
func (f family) stretch() float64 {
	if f.Method != byLandmarks {
		return 0
	}
	return linalg.LayerStretch(linalg.Kernel{Kernel: f.kernel, Normalize: f.Normalize})
}

// keepsLength reports whether the method's output is as long as its input, unless that is given.
func (f family) keepsLength() bool {
	d, _ := sketch.Lookup(sketch.Method(f.Method))
	return d.KeepsLength
}

// hasLandmarkForm reports whether landmarks can stand in for the method, which spares a build for each trial.
func (f family) hasLandmarkForm() bool {
	_, radial := sketch.RadialOf(f.kernel)
	_, polynomial := f.kernel.(sketch.Polynomial)
	return (radial || polynomial) && (f.Modulation == nil || !sketch.Method(f.Modulation.Method).Definition().OwnVector)
}

// bandwidthKey returns the key that suits the kernel to rows that are so far apart, with its value. It returns "" if there is none to set.
func (f family) bandwidthKey(distance float64) (key string, value float64) {
	if radial, ok := sketch.RadialOf(f.kernel); ok {
		key, value = sketch.Bandwidth(radial, distance)
	} else if p, ok := f.kernel.(sketch.Polynomial); ok && !f.linear && p.Degree > 1 {
		key, value = "gamma", 1/(distance*distance)
	}
	if f.Sets(key) {
		return "", 0
	}
	return key, prepare.Rounded(value, 3)
}

// A setting is a model but for its size and its ridge.
type setting struct {
	family
	view  *view
	widen float64 // multiplies the distance that the view suggests
	pick  Pick
}

// specOf returns the resolved spec of a setting with so many features. For landmarks, nil points stand for any.
func (c catalog) specOf(set setting, g geometry, size int, points [][]float64) (spec.Spec, error) {
	if g.columns != nil {
		set.Prepare = g.columns
	}
	if prepare.TablesOf(g.columns) != nil {
		set.Tables = "tables.npy"
	}
	return c.resolve(set, g, size, points)
}

// sketcherOf is [catalog.specOf] without the key prepare, which is slow to check in a wide table.
func (c catalog) sketcherOf(set setting, g geometry, size int, points [][]float64) (spec.Spec, error) {
	set.Prepare = nil
	return c.resolve(set, g, size, points)
}

func (c catalog) resolve(set setting, g geometry, size int, points [][]float64) (spec.Spec, error) {
	p := set.Spec
	p.Name = cmp.Or(p.Name, "Model")
	if p.Input == nil {
		p.Input = []int{max(1, c.inputs(g))} // With only words, the tables have yet to give theirs.
	} else if p.InputDim() != c.inputs(g) {
		return p, fmt.Errorf("%s: input %d differs from the %d of %s: leave it out", p.Place("input"), p.InputDim(), c.inputs(g), c.table.Source)
	}
	if set.kernel != nil {
		if key, value := set.bandwidthKey(g.distance * set.widen); key != "" {
			*map[string]*float64{"gamma": &p.Gamma, "sigma": &p.Sigma, "epsilon": &p.Epsilon}[key] = value
		}
	}
	switch {
	case p.Method == byLandmarks && p.Landmarks == "":
		if points == nil {
			points = [][]float64{slices.Repeat([]float64{1 / math.Sqrt(float64(p.InputDim()))}, p.InputDim())}
		}
		p = p.WithLandmarks(points)
		p.Landmarks, p.Output = "landmarks.npy", len(points)
	case p.Method == byLandmarks, set.keepsLength():
	case p.Modulation != nil:
		p.Draws = cmp.Or(p.Draws, 2*max(1, size/128))
	default:
		p.Output = cmp.Or(p.Output, size)
	}
	return p.Resolve()
}

// kernelOf returns the kernel of a setting, with its bandwidth.
func (c catalog) kernelOf(set setting, g geometry) (linalg.Kernel, error) {
	resolved, err := c.sketcherOf(set, g, 64, nil)
	if err != nil {
		return linalg.Kernel{}, err
	}
	return linalg.Kernel{Kernel: resolved.Tree().Kernel(), Normalize: resolved.Normalize}, nil
}

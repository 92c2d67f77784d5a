package spec

import "github.com/sketchgen/sketchgen/internal/sketch"

// Tree returns a resolved spec as a tree of typed nodes. It serves the generator and
// the checks of this module: its type is internal, and may change in any release.
func (s Spec) Tree() sketch.Sketch { return s.sketchKeys().Build() }

// sketchKeys returns the keys that the definitions of methods read.
func (s Spec) sketchKeys() sketch.Keys {
	k := sketch.Keys{
		Shape: sketch.Shape{
			Input: s.Input, Normalize: s.Normalize, Output: s.Output,
			Field: sketch.Field(s.Field), Precision: sketch.Precision(s.Precision),
		},
		Seed: s.shapeSeed(),

		Kernel: sketch.KernelName(s.Kernel), Degree: s.Degree, Gamma: s.Gamma, Coef0: s.Coef0,
		Epsilon: s.Epsilon, Sigma: s.Sigma, Alpha: s.Alpha, Order: s.Order, Coefficients: s.Coefficients,

		Sklearn: s.Compat == Sklearn, Method: sketch.Method(s.Method), Base: sketch.Method(s.Base),
		Law: sketch.Law(s.Law), Sampling: sketch.Sampling(s.Sampling),
		Hash: sketch.Hash(s.Hash), Domain: sketch.Domain(s.Domain),
		Blocks: s.Blocks, ComplexBlocks: sketch.ComplexBlocks(s.ComplexBlocks),
		Features: sketch.Features(s.Features), Craft: s.Craft,

		Scales: sketch.Scales(s.Scales), Chosen: s.chosen, Eta: s.Eta, Cap: s.Cap, Draws: s.Draws, Split: s.Split, Unit: s.Unit,
		Tail: sketch.Tail(s.Tail), Terms: s.Terms, Shares: s.Shares,
		Bits: s.Bits, Axes: s.axes.value(), Metric: sketch.Metric(s.Metric), Center: s.center, Index: sketch.Index(s.Index),
	}
	if s.landmarks != nil {
		k.Landmarks = s.landmarks.rows
	}
	if s.spectrum != nil && s.Spectrum != "" {
		k.Spectrum = s.spectrum.rows
	}
	if s.Modulation != nil {
		modulation := s.Modulation.sketchKeys()
		k.Modulation = &modulation
	}
	return k
}

// definition returns that of the method. It is empty while the method is unknown.
func (s Spec) definition() sketch.Definition {
	d, _ := sketch.Lookup(sketch.Method(s.Method))
	return d
}

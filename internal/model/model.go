// Package model is what a spec stands for, with its files read: a preparation, a tree and a head.
// The compiler takes a model, and no key of a spec.
package model

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// A Model takes a row of a table through three steps. Only the tree must be set.
type Model struct {
	// Preparation turns the row into an input.
	Preparation []prepare.Column
	// Tree turns that into features, with the tables of a seed.
	Tree sketch.Sketch
	Seed uint64
	// The tree's [sketch.Head] turns those into a result. These are its numbers, if it has been fitted.
	Weights  *Weights
	Variance *modelfile.File
}

// Of returns the model of a resolved spec.
func Of(s spec.Spec) (m Model, err error) {
	m = Model{Tree: s.Tree(), Seed: s.Seed, Preparation: s.Prepare}
	if s.Weights != "" {
		m.Weights = new(Weights)
		plain := func() error { return m.Weights.read(s, scanFile(s)) }
		err = sketch.VisitHead(m.Tree.Head(),
			func(sketch.Linear) error { return plain() },
			func(h sketch.Folded) error { return m.Weights.readFolded(s, h) },
			func(sketch.Codes) error { return plain() })
	}
	if err == nil && m.Weights != nil && (m.Weights.Inputs() > s.InputDim() || m.Weights.Interval != nil && s.SparseOnly()) {
		err = fmt.Errorf("%s: weights %s read an input that the spec lacks: fit them again", s.Place("weights"), s.Weights)
	}
	if err != nil || s.Variance == "" {
		return m, err
	}
	if m.Weights == nil {
		return m, fmt.Errorf("%s: variance is that of a model, but the spec has no weights: add them", s.Place("variance"))
	}
	variance, err := modelfile.Variance(s.Path("variance"), s.Output, m.Weights.Targets, m.Weights.About)
	if err != nil {
		return m, fmt.Errorf("%s: variance %w", s.Place("variance"), err)
	}
	m.Variance = &variance
	return m, nil
}

// Given returns the floats of a tree that come from a file and not from its seed, with a name for them. A tree has at most one such file.
func Given(tree sketch.Sketch) (name string, rows [][]float64) {
	type given struct {
		name string
		rows [][]float64
	}
	g := sketch.VisitHead(tree.Head(),
		func(sketch.Linear) given {
			if spectrum := sketch.SpectrumOf(tree); spectrum != nil {
				return given{"Spectrum", spectrum}
			}
			return given{"Draws", sketch.ChosenDrawsOf(tree)}
		},
		func(h sketch.Folded) given { return given{"Landmarks", h.Tree.Landmarks} },
		func(h sketch.Codes) given {
			if h.Center == nil {
				return given{}
			}
			return given{"Center", [][]float64{h.Center}}
		})
	return g.name, g.rows
}

package spec

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// nestedKeys are the keys of a modulation. Whether it has an output depends on
// its method, so that comes first.
var nestedKeys []key

func init() {
	forPolynomials := func(d sketch.Definition) bool {
		return slices.Contains(d.Kernels, sketch.KernelName(Polynomial)) && !d.KeepsLength && !d.UnitInput && !d.Takes("landmarks")
	}
	nestedKeys = []key{{
		name: "method", doc: "the features of the polynomial",
		value:    methodWhere(func(s *Spec) *Method { return &s.Method }, forPolynomials),
		standard: string(sketch.ForExactness),
	}}
	sketched := func(s *Spec) string {
		return when(s.definition().Output != nil,
			fmt.Sprintf("method %s: remove it, or choose a sketch as the method", s.Method))
	}
	for _, k := range keys {
		switch k.name {
		case "output":
			k.only, k.example = sketched, "64"
		case "field", "craft":
			k.methods = func(d sketch.Definition, _ string) bool { return forPolynomials(d) && !d.OnlyModulation }
		case "degree", "gamma", "coef0", "base", "law", "sampling", "hash", "domain", "blocks", "complex_blocks":
		default:
			continue
		}
		nestedKeys = append(nestedKeys, k)
	}
	nestedKeys = append(nestedKeys, key{
		name: "split", doc: "sketch only the quadratic term, and keep the others exact",
		value:    boolean{func(s *Spec) *bool { return &s.Split }},
		standard: "false", only: sketched,
	}, key{
		name: "unit", doc: "divide by the exact length of the polynomial's features, which changes the kernel",
		value:    boolean{func(s *Spec) *bool { return &s.Unit }},
		standard: "false",
	})
}

// nested is the value of the key modulation, which has settings rather than text.
type nested struct{}

func (nested) parse(*Spec, string) error { return nil }

func (nested) format(s *Spec) string { return when(s.Modulation != nil, "{}") }

func (nested) schema() object { return objectSchema(nestedKeys) }

// resolveModulation sets the modulation of s, and the output that follows from it.
func (s *Spec) resolveModulation(given setting, failed map[string]bool, found *problems) {
	if s.takesLandmarks() && s.refusesSketch(given.nested["method"], found) {
		failed["output"] = true
		return
	}
	before := len(*found)
	own, _ := sketch.Lookup(sketch.Method(strings.ToLower(strings.TrimSpace(given.nested["method"].text))))
	m := Spec{Input: s.Input, Precision: s.Precision, Kernel: Polynomial, nested: true}
	if own.OwnVector && len(s.Input) == 2 {
		m.Input = s.Input[1:]
	}
	inherited := map[string]bool{
		"input":     failed["input"] || len(m.Input) != 1 || m.SparseOnly(),
		"precision": failed["precision"],
	}
	document{at: given.keyAt, settings: given.nested}.resolveInto(&m, nestedKeys, inherited, found)
	s.Modulation = &m
	failed["output"] = failed["output"] && s.takesLandmarks() || len(*found) > before || inherited["input"] || failed["draws"]
	if failed["output"] || s.takesLandmarks() {
		return
	}

	if own.OwnVector && !s.addVector(&m, found) {
		failed["output"] = true
		return
	}
	width, derive := big.NewInt(int64(m.Output)), m.definition().Output
	switch {
	case derive != nil:
		width = derive(m.sketchKeys())
	case m.Split:
		width.SetInt64(int64(m.Output) + int64(m.InputDim()) + 1)
	}
	total := new(big.Int).Mul(width, big.NewInt(int64(s.Draws)))
	failed["output"] = total.Cmp(big.NewInt(maxOutput)) > 0
	if failed["output"] {
		found.add(s.origin.place("draws"), "draws %d times the modulation's %.40s features is above the limit of %d: "+
			"use fewer draws, or a smaller sketch as the modulation's method", s.Draws, width.String(), maxOutput)
		return
	}
	s.Output = int(total.Int64())
	if derive != nil {
		m.Output = int(width.Int64())
	}
}

// addVector makes the features of a modulation the second vector of a row. With prepare, they are its last inputs.
func (s *Spec) addVector(m *Spec, found *problems) bool {
	first := s.Input[0]
	switch {
	case len(s.Input) == 2 && s.Input[1] != m.Output:
		found.add(s.origin.place("input"), "input has a second vector of %d, but the modulation's output is %d: give only the first length", s.Input[1], m.Output)
		return false
	case len(s.Input) == 1 && s.Prepare != nil && first == prepare.Inputs(s.Prepare) && first > m.Output:
		first -= m.Output
	}
	s.Input, m.Input = []int{first, m.Output}, []int{m.Output}
	return true
}

func modulationFits(s Spec) string {
	switch {
	case !s.nested:
	case s.Field == Complex:
		return "field complex cannot multiply real radial features: use ctr or real"
	case s.Split:
		return s.sketchKeys().NotQuadratic()
	}
	return ""
}

package sketch

import (
	"fmt"
	"math"
	"slices"
)

// Series sketches each term of a kernel's series in x·y, end to end. With r = Scale × ‖x‖,
// its features are those of each term for x at unit length, times
//
//	√Coefficient × r^Power × exp(−Decay r²)
//
// and then zeros up to the output. Its field is Real unless its features are complex
// numbers: a term that is ComplexToReal keeps its two halves together.
type Series struct {
	Shape
	Expanded     Kernel
	Terms        []Term
	Scale, Decay float64
	Degrees      int  // those below this are kept
	Tail         Tail // what becomes of the rest
	// Truncation is the part of k(x, x) that no term accounts for, at the length
	// of x that the shares of the output were planned for.
	Truncation float64
}

// Term is one degree of a series.
type Term struct {
	Sketch      Sketch // of (x·y)^Degree, with the term's share of the output
	Method      Method // of Sketch
	Degree      int
	Coefficient float64
	Power       int
	Exact       bool // the features are the constant 1 at degree 0, or x itself at degree 1
	Sampled     bool // it stands in for the tail
}

// Tail is what a series does about the degrees after its terms.
type Tail string

// The tails.
const (
	Truncate Tail = "truncate"
	Sample   Tail = "sample" // a few later degrees stand in for all
)

// expandable are the kernels that have an [expansion].
var expandable = []KernelName{gaussianName, ntkName, arccosName, dotProductName}

var series = Definition{
	Name:      "series",
	Kernels:   expandable,
	Keys:      []string{"base", "hash", "tail", "terms", "shares"},
	Field:     ComplexToReal,
	MaxDegree: MaxPlainDegree,
	Expands:   true,
	Conditions: []Condition{{[]string{"base", "method"}, func(k Keys) string {
		bases := Methods(func(d Definition) bool { return d.AsBase != nil })
		return when(!slices.Contains(bases, k.Base), fmt.Sprintf("base %s sketches no term of a series: use %s", k.Base, AnyOf(bases)))
	}}, {[]string{"shares", "terms", "method"}, func(k Keys) string {
		return when(k.Shares != nil && len(k.Shares) != k.Terms, fmt.Sprintf(
			"shares has %d numbers for %d terms: give one for each degree from 0, or remove terms", len(k.Shares), k.Terms))
	}}, {
		[]string{"output", "terms", "shares", "input", "field", "base", "tail", "coefficients", "order", "gamma", "method", "kernel"},
		termsFit,
	}, {[]string{"tail", "input", "hash", "base", "output", "terms", "shares"}, func(k Keys) string {
		return when(k.SparseOnly() && k.Hash == PolynomialHash && !newSeries(k).NativeSparse(),
			"tail sample has terms that do not hash, and so cannot take so long an input: use tail: truncate")
	}}},
	Build: newSeries,
	Rivals: func(k Keys, sparse bool) []Rival {
		switch {
		case k.Kernel == gaussianName: // Its frequencies do better.
			return nil
		case sparse && k.InputDim() > 1<<12:
			return []Rival{{Field: ComplexToReal, Base: ForSparseRows, Hash: k.tunedHash()}}
		}
		return []Rival{
			{Field: ComplexToReal, Base: ForPolynomials}, {Field: ComplexToReal, Base: ForLongRows}, {Field: ComplexToReal, Base: ForHighDegrees},
		}
	},
}

func newSeries(k Keys) Sketch {
	e := k.expansion()
	s := Series{Shape: k.Shape, Expanded: k.kernel(), Scale: e.scale, Decay: e.decay, Degrees: k.Terms, Tail: k.Tail}
	if k.Field == ComplexToReal {
		s.Field = Real
	}
	s.Terms, s.Truncation = k.terms(e)
	return s
}

func termsFit(k Keys) string {
	if k.Kernel == dotProductName && k.Terms > len(k.Coefficients) {
		return fmt.Sprintf("terms %d is more than the %d coefficients: remove it", k.Terms, len(k.Coefficients))
	}
	terms, _ := k.terms(k.expansion())
	needed := 0
	for _, term := range terms {
		needed += term.Sketch.Dims().Output
	}
	switch {
	case len(terms) == 0:
		return fmt.Sprintf("terms %d keeps only coefficients that are 0: keep more", k.Terms)
	case needed > k.Output:
		return fmt.Sprintf("output %d is too small for the %d terms of the series: use %d or more, or fewer terms",
			k.Output, len(terms), needed)
	}
	return ""
}

// TermsOf returns the terms of a sketch and their truncation, or nil and 0 if it has none.
func TermsOf(node Sketch) (terms []Term, truncation float64) {
	s, _ := node.(Series)
	return s.Terms, s.Truncation
}

func (s Series) shortcuts() []Shortcut {
	transforms := slices.ContainsFunc(s.Terms, func(term Term) bool { return term.Method == ForPolynomials && term.Degree > 1 })
	if transforms && s.InputDim() >= LongRow && s.Output >= manyFeatures {
		return []Shortcut{{Base: ForLongRows, Rows: "dense"}}
	}
	return nil
}

// Kernel implements [Sketch].
func (s Series) Kernel() Kernel { return s.Expanded }

// Parts implements [Sketch].
func (s Series) Parts() []Part {
	var parts []Part
	for _, term := range s.Terms {
		parts = append(parts, Part{term.Sketch, 1})
	}
	return parts
}

// NativeSparse implements [Sketch].
func (s Series) NativeSparse() bool {
	return !slices.ContainsFunc(s.Terms, func(term Term) bool { return !term.Exact && !hashes(term.Sketch) })
}

// TableBytes implements [Sketch].
func (s Series) TableBytes() int64 {
	bytes := tableBytesOfParts(s)
	for _, t := range s.repeatedTransforms() {
		bytes -= t.signBytes(s.Shape)
	}
	return bytes
}

// Cycles implements [Sketch].
func (s Series) Cycles() float64 {
	cycles := cyclesOfParts(s)
	for _, t := range s.repeatedTransforms() {
		cycles -= t.cycles()
	}
	return cycles
}

// repeatedTransforms returns the transform of each term that reads it from an earlier term.
func (s Series) repeatedTransforms() (all []SharedTransform) {
	for _, term := range s.Terms {
		if reader, ok := term.Sketch.(interface{ Transform() SharedTransform }); ok {
			all = append(all, reader.Transform())
		}
	}
	return all[min(1, len(all)):]
}

// Description implements [Sketch].
func (s Series) Description() string {
	return "The features are those of each term of the kernel's series, end to end." +
		when(len(s.repeatedTransforms()) > 0, " The terms share one randomized Hadamard transform.")
}

// Biases implements [Sketch].
func (s Series) Biases() []string {
	biases := biasesOfParts(s)
	finite, isFinite := s.Expanded.(DotProduct)
	switch {
	case isFinite && s.Degrees >= len(finite.Coefficients) && s.Truncation == 0 && biases == nil:
		return nil
	case s.Tail == Sample:
		return append(biases, "later degrees are sampled once, by the spec's seed, and are right only on average over specs")
	case s.Truncation > 0:
		return append(biases, fmt.Sprintf(
			"the series stops after degree %d, which loses %.2g of k(x,x) at a typical length", s.Degrees-1, s.Truncation))
	case isFinite && biases != nil: // The series leaves out nothing that has a size.
		return biases
	}
	return append(biases, fmt.Sprintf("the series stops after degree %d", s.Degrees-1))
}

// Warnings implements [Sketch].
func (s Series) Warnings(a Adviser) []Warning {
	return append(warn("terms", s.truncationWarning(a)), termsReuseWarnings(s.reuseBias(a))...)
}

func (s Series) truncationWarning(a Adviser) string {
	lost := s.Truncation
	if lost <= needless {
		return ""
	}
	cause := fmt.Sprintf("the series stops after degree %d, so its bias is %.2g of k(x,x)", s.Degrees-1, lost)
	if s.Tail == Sample {
		cause = fmt.Sprintf("the series is too long even to sample, so its bias is %.2g of k(x,x)", lost)
	}
	node, valid := a.StandardTerms()
	standard, _ := node.(Series)
	_, radial := s.Expanded.(Radial)
	switch {
	case valid && standard.Truncation < min(swamping, lost/1.5):
		return fmt.Sprintf("%s: remove terms, which is then %d.", cause, standard.Degrees)
	case lost <= swamping:
		return ""
	case radial:
		return fmt.Sprintf("%s: use method: %s, or more features and terms.", cause, ForAnyWeights)
	}
	return cause + ": use more features and terms."
}

// reuseBias weighs that of each term, at the length that the shares were planned for.
func (s Series) reuseBias(a Adviser) float64 {
	square := 1.0
	gaussian, isGaussian := s.Expanded.(Gaussian)
	if isGaussian {
		square = gaussian.plannedSquare(s.Normalize)
	}
	var bias, total float64
	for _, term := range s.Terms {
		weight := math.Exp(math.Log(term.Coefficient) + float64(term.Power)*math.Log(square) - 2*s.Decay*square)
		if weight > 0 {
			bias, total = bias+weight*reuseBias(term.Sketch, a), total+weight
		}
	}
	return bias * ((1 - s.Truncation) / total)
}

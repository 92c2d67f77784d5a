package sketch

import (
	"fmt"
	"math"
)

// Index is what a collection of codes keeps of each vector beside its code.
type Index string

// The kinds of index.
const (
	KeepsFloat32 Index = "float32"
	KeepsFloat16 Index = "float16"
	KeepsCodes   Index = "codes"
)

// MaxIndexed bounds the input and the output of a spec with an index, and so the work of one call of its kernels.
const MaxIndexed = 1 << 16

var indexConditions = []Condition{
	{[]string{"index", "precision"}, func(k Keys) string {
		return when(k.Index != "" && k.Precision != Float32, "an index takes vectors of float32: remove the key precision")
	}},
	{[]string{"index", "input", "output"}, func(k Keys) string {
		n := max(k.InputDim(), k.Output)
		return when(k.Index != "" && n > MaxIndexed, fmt.Sprintf(
			"an index takes up to %d inputs and outputs, and this spec has %d: use shorter vectors, or remove index", MaxIndexed, n))
	}},
}

// The query of an index that looks its sums up has levels of 6 bits, so that two sums of four fit a byte.
const (
	TableStep  = 1.0 / 9
	TableLimit = 31
)

// LooksUp reports whether the index scans its codes with a table for each four levels, which takes about half the
// instructions of multiplying them. An index that keeps only codes does not, so that it gives exactly the distances of a query.
func (c Code) LooksUp() bool { return c.Index != KeepsCodes && c.Segments[0].Bits == 1 }

// IndexNoise returns the variances of a cosine as an index estimates it: from rounding the code, and from rounding the query.
// On axes they are for a vector that lies wholly in the worst segment.
func (h Codes) IndexNoise() (ofCode, ofQuery float64) {
	query := QueryNoise()
	if h.LooksUp() {
		query = noise(TableStep, TableLimit)
	}
	for _, s := range h.Segments {
		n := float64(max(1, s.Len-1))
		ofCode, ofQuery = math.Max(ofCode, s.Noise()/n), math.Max(ofQuery, query*(1+s.Noise())/n)
	}
	if h.Tree.Projects() { // The features keep products, and their own length, only on average.
		ofCode += 2 / float64(h.Tree.Output)
	}
	return ofCode, ofQuery
}

// CostlyToTry reports whether an index of a few thousand rows takes too long for a check, in Go or in assembly.
func (h Codes) CostlyToTry(inGo bool) bool {
	work := 10 * h.Tree.Size()
	if h.Axes != nil {
		work += h.Len() * h.Tree.InputDim()
	}
	if inGo {
		work *= 16
	}
	return h.Tree.Size() > 4096 || work > 1<<20
}

// Bare returns the codes with the same levels that take a vector as it is: with no center, and at its own length.
func (h Codes) Bare() Codes {
	h.Code = &Code{Segments: h.Segments, Metric: Euclidean, Axes: h.Axes}
	h.Tree.Normalize, h.Tree.Code = false, h.Code
	return h
}

// Flat reports whether the index makes no lists. It has only codes of fewer features than inputs. Their distances
// are between features, and it has no way to bring a query and a decoded row to the same place.
func (h Codes) Flat() bool { return h.Index == KeepsCodes && h.Tree.Projects() }

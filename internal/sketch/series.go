package sketch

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
	Degree      int
	Coefficient float64
	Power       int
	Exact       bool // the features are the constant 1 at degree 0, or x itself at degree 1
	Sampled     bool // it stands in for the tail
	Keys        Keys // of Sketch
}

// Tail is what a series does about the degrees after its terms.
type Tail string

// The tails.
const (
	Truncate Tail = "truncate"
	Sample   Tail = "sample" // a few later degrees stand in for all
)

var series = Definition{
	Name: "series",
	Build: func(k Keys) Sketch {
		e := k.expansion()
		s := Series{Shape: k.Shape, Expanded: k.kernel(), Scale: e.scale, Decay: e.decay, Degrees: k.Terms, Tail: k.Tail}
		if k.Field == ComplexToReal {
			s.Field = Real
		}
		s.Terms, s.Truncation = k.terms(e)
		return s
	},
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
func (Series) NativeSparse() bool { return false }

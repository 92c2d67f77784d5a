// Package param has a handle for each parameter that a stage may have. A stage declares
// its parameters with them, and its emitter refers to the parameters by them.
package param

import "github.com/sketchgen/sketchgen/internal/compiler/machine"

// A Handle stands for a parameter. Only this package can make one, so a misspelt name does not compile.
type Handle struct{ name string }

// Results and plain operands.
var (
	Dst  = Handle{"dst"}
	Src  = Handle{"src"}
	Data = Handle{"data"} // changed in place
	X    = Handle{"x"}    // inputs
	A    = Handle{"a"}
	B    = Handle{"b"}
	Row  = Handle{"row"}
	Sum  = Handle{"sum"}
	Sums = Handle{"sums"}

	Factors = Handle{"factors"}
	Stretch = Handle{"stretch"}
	Shift   = Handle{"shift"}
)

// Transforms, and the sampling of their results.
var (
	Re       = Handle{"re"}
	Im       = Handle{"im"}
	DstRe    = Handle{"dstRe"}
	DstIm    = Handle{"dstIm"}
	Twiddles = Handle{"twiddles"}
	Signs    = Handle{"signs"}
	Spectrum = Handle{"spectrum"}
	Spectra  = Handle{"spectra"}
	Rows     = Handle{"rows"}    // the entries of the spectra to sample
	Earlier  = Handle{"earlier"} // the product of the earlier factors

	Leads  = Handle{"leads"}  // the runs of a spectrum that the first factor takes
	Hands  = Handle{"hands"}  // the runs that the later factors take
	Orders = Handle{"orders"} // of the entries of a run, for each turn
	Weight = Handle{"weight"}

	// A mirror is the part of a spectrum that has the opposite frequencies.
	Mirror  = Handle{"mirror"}
	AMirror = Handle{"aMirror"}
	BMirror = Handle{"bMirror"}
)

// Hashing.
var (
	Buckets = Handle{"buckets"}
	Places  = Handle{"places"} // the bucket of each input
	Waves   = Handle{"waves"}  // the Hadamard matrix with a row for each lane
	Index   = Handle{"index"}  // which input each value is
	Cubic   = Handle{"cubic"}  // the coefficients of a hash function
)

// Products with a matrix.
var (
	Matrix     = Handle{"matrix"}
	SignedSums = Handle{"signedSums"} // of each few inputs, for every choice of signs
	Bit        = Handle{"bit"}        // where in a word of the matrix an input has its sign
	Partial    = Handle{"partial"}    // the sums over earlier inputs
	Tile       = Handle{"tile"}       // room for the sums of one call
	Ahead      = Handle{"ahead"}      // memory that a later call will need
)

// Kernel values.
var (
	Landmarks = Handle{"landmarks"}
	Lifted    = Handle{"lifted"} // the input and a constant, at unit length
)

// Codes.
var (
	Center  = Handle{"center"}
	Axes    = Handle{"axes"}
	Scaling = Handle{"scaling"} // the factor from entries to levels, and the sum of their products
	Levels  = Handle{"levels"}  // one in each byte
	Codes   = Handle{"codes"}
	Bound   = Handle{"bound"}
	Query   = Handle{"query"}
)

// An index.
var (
	Hits    = Handle{"hits"}    // a bit for each code that is below a bound
	Numbers = Handle{"numbers"} // of each code of a group
	Scale   = Handle{"scale"}   // of a row of float16

	// Probes are queries with the terms of a scan.
	Probes = [...]Handle{{"probe"}, {"second"}, {"third"}, {"fourth"}}
)

// Scoring.
var (
	Weights = Handle{"weights"}
	Scores  = Handle{"scores"}
)

// String returns the name of the parameter in generated code.
func (h Handle) String() string { return h.name }

// Declare returns the parameter, as n floats with the given access.
func (h Handle) Declare(access machine.Access, n int) machine.Param {
	return machine.Param{Name: h.name, Len: n, Access: access}
}

// Read declares n floats that the stage only loads.
func (h Handle) Read(n int) machine.Param { return h.Declare(machine.Read, n) }

// Write declares n floats that the stage only stores.
func (h Handle) Write(n int) machine.Param { return h.Declare(machine.Write, n) }

// Update declares n floats that the stage changes in place.
func (h Handle) Update(n int) machine.Param { return h.Declare(machine.Update, n) }

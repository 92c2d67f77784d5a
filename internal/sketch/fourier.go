package sketch

// Fourier is random features of a radial kernel: functions of ω·x for frequencies
// ω = √(2T) g, where g is a direction and T is a scale of the kernel.
//
// A Pair is the parts of exp(iω·x), so its field is ComplexToReal. The directions are real even so.
type Fourier struct {
	Shape
	Radial     Radial
	Directions Directions
	Features   Features
	Scales     Scales
	Eta        float64 // how much Importance raises the rate of the scales; otherwise 0

	Sklearn bool        // the frequencies and phases are those that scikit-learn draws
	Chosen  [][]float64 // if the scales are FromFile: each frequency, its phase and its weight
}

// Features is how a frequency becomes features.
type Features string

// The kinds of features.
const (
	Pair     Features = "pair"     // cos(ω·x) of each frequency, then sin(ω·x) of each
	Phase    Features = "phase"    // cos(ω·x + β), for a random phase β
	Positive Features = "positive" // exp(ω·x − 2T‖x‖²)
)

// Scales is how the scales T are chosen.
type Scales string

// The choices of scales.
const (
	Random     Scales = "random"
	QMC        Scales = "qmc"        // an even grid of quantiles with a random shift
	Importance Scales = "importance" // smaller scales more often, and reweighted
	Quadrature Scales = "quadrature" // the fixed midpoints of that grid
	FromFile   Scales = "file"       // whole frequencies are given
)

func newFourier(k Keys, d Directions) Fourier {
	s := Fourier{
		Shape: k.shapeIn(Real), Radial: k.kernel().(Radial), Directions: d, Features: k.Features,
		Scales: k.Scales, Eta: k.Eta, Sklearn: k.Sklearn, Chosen: k.Chosen,
	}
	if k.Features == Pair {
		s.Field = ComplexToReal
	}
	if k.Chosen != nil {
		s.Scales = FromFile
	}
	return s
}

// Weighted reports whether the frequencies have weights of their own.
func (s Fourier) Weighted() bool { return s.Scales == Importance || s.Scales == FromFile }

// Kernel implements [Sketch].
func (s Fourier) Kernel() Kernel { return s.Radial }

// Parts implements [Sketch].
func (Fourier) Parts() []Part { return nil }

// NativeSparse implements [Sketch].
func (s Fourier) NativeSparse() bool { return s.Directions.nativeSparse() && s.Features != Positive }

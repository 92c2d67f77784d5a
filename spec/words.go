package spec

// Precision is the floating-point type of inputs and features.
type Precision string

// The precisions.
const (
	Float32 Precision = "float32"
	Float64 Precision = "float64"
)

// Kernel is the function that inner products of features estimate.
type Kernel string

// The kernels, with r = ‖x − y‖² and θ the angle between x and y.
const (
	Polynomial          Kernel = "polynomial" // (gamma x·y + coef0)^degree
	Angular             Kernel = "angular"    // 1 − 2θ/π
	Gaussian            Kernel = "gaussian"   // exp(−gamma r)
	InverseMultiquadric Kernel = "imq"        // (r + epsilon)^−alpha
	RationalQuadratic   Kernel = "rq"         // (1 + r/(2 alpha sigma²))^−alpha
	Matern12            Kernel = "matern12"   // exp(−√r/sigma)
	NTK                 Kernel = "ntk"        // the neural tangent kernel of one ReLU layer
	Arccos              Kernel = "arccos"     // the arc-cosine kernel of order 0 or 1
	SeriesKernel        Kernel = "series"     // Σ coefficients[l] (x·y)^l
)

// Method is the construction of the features.
type Method string

// The methods.
const (
	SRHT         Method = "srht"         // products of subsampled randomized Hadamard transforms
	Shared       Method = "shared"       // products of entries of one such transform
	TensorSketch Method = "tensorsketch" // the convolution of CountSketches
	CountSketch  Method = "countsketch"  // signed inputs added into buckets; degree 1
	Dense        Method = "dense"        // explicit matrices with independent entries
	Orthogonal   Method = "orthogonal"   // explicit matrices with orthogonal normal rows
	Tree         Method = "tree"         // degree-1 sketches, joined in pairs
	Squaring     Method = "squaring"     // one join, reused; biased
	SeriesMethod Method = "series"       // a sketch for each term of the kernel's series
	Rotation     Method = "rotation"     // a random orthogonal matrix, and with bits its codes; degree 1
	Nystrom      Method = "nystrom"      // the kernel's values at landmarks, whitened; biased
	Spherical    Method = "spherical"    // waves from a fitted spectrum, for inputs of unit length; biased
	Given        Method = "given"        // for a modulation: a second vector of the row
	Exact        Method = "exact"        // for a modulation: all monomials
	Anchors      Method = "anchors"      // for a modulation: squares of projections; positive and biased
)

// Compat names another library whose features a sketcher reproduces.
type Compat string

// Sklearn gives the features of scikit-learn for random_state=seed.
const Sklearn Compat = "sklearn"

// Field is the kind of number that a sketch computes with.
type Field string

// The fields.
const (
	Real          Field = "real"
	ComplexToReal Field = "ctr" // complex inside; all real parts out, then all imaginary parts
	Complex       Field = "complex"
)

// IsComplex reports whether the field computes with complex numbers.
func (f Field) IsComplex() bool { return f == ComplexToReal || f == Complex }

// Law is the distribution of the random weights.
type Law string

// The laws.
const (
	Rademacher Law = "rademacher" // ±1, or (±1 ± i)/√2 in a complex field
	Circle     Law = "circle"     // a uniform phase
	Normal     Law = "gaussian"
)

// Sampling is how the rows of a transform are picked.
type Sampling string

// The sampling rules.
const (
	Shuffle Sampling = "shuffle" // without replacement
	Replace Sampling = "replace"
)

// ComplexBlocks says which HD blocks of a complex sketch have complex signs.
type ComplexBlocks string

// The choices of complex blocks.
const (
	LastBlock ComplexBlocks = "last"
	AllBlocks ComplexBlocks = "all"
)

// Hash is how an input finds its bucket and its sign.
type Hash string

// The hashes.
const (
	TableHash      Hash = "table"
	PolynomialHash Hash = "polynomial" // computed, so a long input costs no memory
)

// Domain says how a TensorSketch joins its factors, and whether it ends with an inverse transform.
type Domain string

// The domains.
const (
	Time      Domain = "time"
	Frequency Domain = "frequency"
	Walsh     Domain = "walsh" // Hadamard transforms in place of FFTs
)

// Tail is what a series does about the degrees after its terms.
type Tail string

// The tails.
const (
	Truncate Tail = "truncate"
	Sample   Tail = "sample" // a few later degrees stand in for all
)

// Metric is the distance that codes estimate.
type Metric string

// The metrics. In each, smaller is nearer.
const (
	Euclidean Metric = "euclidean" // ‖x − y‖², the squared distance
	Dot       Metric = "dot"       // −x·y
	Cosine    Metric = "cosine"    // 1 − cos θ
)

// Index is what an index keeps of each vector beside its code, for exact distances.
type Index string

// The kinds of index.
const (
	IndexFloat32 Index = "float32"
	IndexFloat16 Index = "float16"
	IndexCodes   Index = "codes" // nothing
)

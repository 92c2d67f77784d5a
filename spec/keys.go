package spec

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// keys is in the order of resolution, of Spec.String and of Spec.Shape. The
// last makes it part of the fingerprint: insert keys, but never reorder them.
var keys = []key{
	{
		name: "version", doc: "the version of the spec format",
		value:    whole{func(s *Spec) *int { return &s.Version }, 1, "use version: 1, or a newer sketchgen"},
		standard: "1", shapeless: true,
	},
	{
		name: "name", doc: "the Go type to generate; a lower-case name gives an unexported API",
		value:   identifier{func(s *Spec) *string { return &s.Name }, true},
		example: "Poly3", shapeless: true,
	},
	{
		name: "package", doc: "the Go package; by default that of the target folder, else the folder's name",
		value:     identifier{func(s *Spec) *string { return &s.Package }, false},
		shapeless: true,
	},
	{
		name: "input", doc: "the length of an input vector, or a list of lengths for the tensor product of different vectors",
		value:   lengths{},
		example: "784", choose: preparedInput, unnamed: func(*Spec) string { return "" },
	},
	{
		name: "output", doc: "the number of features; complex numbers for field complex",
		value:   whole{func(s *Spec) *int { return &s.Output }, maxOutput, "use fewer features, or several sketchers with different seeds"},
		example: "4096", choose: func(s *Spec) string {
			return when(s.definition().KeepsLength, strconv.Itoa(max(1, s.InputDim())))
		},
		only:    func(s *Spec) string { return when(s.multipliesFeatures(), "a modulation: remove it, and set draws") },
		follows: (*Spec).takesLandmarks,
	},
	{
		name: "precision", doc: "the type of inputs and features",
		value:    oneOf(func(s *Spec) *Precision { return &s.Precision }, Float32, Float64),
		standard: "float32", shapeless: true,
	},
	{
		name: "seed", doc: "the seed of the random tables",
		value:    seed{},
		standard: "0", shapeless: true,
	},
	{
		name: "normalize", doc: "scale each input to unit length first; a zero vector stays zero",
		value:    boolean{func(s *Spec) *bool { return &s.Normalize }},
		standard: "false", choose: func(s *Spec) string { return when(s.definition().UnitInput, "true") },
	},
	{
		name: "weights", doc: "a .npy file of a linear model, which adds Predict",
		value: file{func(s *Spec) *string { return &s.Weights }}, shapeless: true,
	},
	{
		name: "variance", doc: "a .npy file that fit or train writes beside a regression, which adds Variance",
		value: file{func(s *Spec) *string { return &s.Variance }}, shapeless: true,
	},
	{
		name: "kernel", doc: "the function that inner products of features estimate",
		value:    oneOf(func(s *Spec) *Kernel { return &s.Kernel }, Polynomial, Angular, Gaussian, InverseMultiquadric, RationalQuadratic, Matern12, NTK, Arccos, SeriesKernel),
		standard: "polynomial",
	},
	{
		name: "compat", doc: "reproduce the features of another library",
		value:   oneOf(func(s *Spec) *Compat { return &s.Compat }, Sklearn),
		kernels: []Kernel{Polynomial, Gaussian},
	},
	{
		name: "method", doc: "the construction of the features",
		value:    methodWhere(func(s *Spec) *Method { return &s.Method }, func(d sketch.Definition) bool { return !d.OnlyModulation }),
		standard: string(sketch.ForPolynomials), choose: standardMethod,
	},
	{
		name: "degree", doc: "the degree in (gamma x·y + coef0)^degree",
		value:   whole{func(s *Spec) *int { return &s.Degree }, sketch.MaxDegree, "use a lower degree"},
		kernels: polynomial, standard: "2", choose: func(s *Spec) string {
			return cmp.Or(unlessZero(s.definition().OnlyDegree), when(len(s.Input) > 1, strconv.Itoa(len(s.Input))))
		},
	},
	{
		name: "gamma", doc: "the scale in (gamma x·y + coef0)^degree, or in exp(−gamma ‖x − y‖²)",
		value:    number{func(s *Spec) *float64 { return &s.Gamma }, false},
		standard: "1", kernels: []Kernel{Polynomial, Gaussian},
	},
	{
		name: "coef0", doc: "the constant in (gamma x·y + coef0)^degree",
		value:    number{func(s *Spec) *float64 { return &s.Coef0 }, true},
		standard: "0", kernels: polynomial,
	},
	{
		name: "epsilon", doc: "the offset in (‖x − y‖² + epsilon)^−alpha",
		value:    number{func(s *Spec) *float64 { return &s.Epsilon }, false},
		standard: "1", kernels: []Kernel{InverseMultiquadric},
	},
	{
		name: "sigma", doc: "the length scale of the kernels rq and matern12",
		value:    number{func(s *Spec) *float64 { return &s.Sigma }, false},
		standard: "1", kernels: []Kernel{RationalQuadratic, Matern12},
	},
	{
		name: "alpha", doc: "the exponent of the kernels imq and rq",
		value:    number{func(s *Spec) *float64 { return &s.Alpha }, false},
		standard: "1", kernels: []Kernel{InverseMultiquadric, RationalQuadratic},
	},
	{
		name: "field", doc: "the numbers inside the sketch; ctr is complex inside and writes real and imaginary parts",
		value:    oneOf(func(s *Spec) *Field { return &s.Field }, Real, ComplexToReal, Complex),
		standard: "ctr", only: func(s *Spec) string {
			return when(s.Kernel != Polynomial && !s.definition().Expands, fmt.Sprintf("kernel %s with method %s: remove it", s.Kernel, s.Method))
		},
		choose: func(s *Spec) string { return string(s.definition().StandardField(s.sketchKeys())) },
	},
	{
		name: "base", doc: "the sketch of each node of a tree, of each term of a series, or of the directions under a spectrum",
		value:    methodWhere(func(s *Spec) *Method { return &s.Base }, func(d sketch.Definition) bool { return d.AsBase != nil || d.Name == sketch.ForAnyWeights }),
		standard: string(sketch.ForPolynomials), methods: thatListIt, choose: func(s *Spec) string { return string(s.definition().Base) },
	},
	{
		name: "law", doc: "the distribution of the random weights; circle needs a complex field, and gaussian method " + string(sketch.ForAnyWeights),
		value:    oneOf(func(s *Spec) *Law { return &s.Law }, Rademacher, Normal, Circle),
		standard: "rademacher", kernels: polynomial, methods: thatListIt, only: passedToBase("law"), after: []string{"base"},
	},
	{
		name: "sampling", doc: "how rows of a transform are picked; shuffle is without replacement",
		value:    oneOf(func(s *Spec) *Sampling { return &s.Sampling }, Shuffle, Replace),
		standard: "shuffle", kernels: polynomial, methods: thatListIt, only: passedToBase("sampling"), after: []string{"base"},
	},
	{
		name: "hash", doc: "how an input finds its bucket; polynomial keeps no table, for huge sparse inputs",
		value:    oneOf(func(s *Spec) *Hash { return &s.Hash }, TableHash, PolynomialHash),
		standard: "table", methods: thatListIt, only: passedToBase("hash"), after: []string{"base"},
	},
	{
		name: "domain", doc: "frequency leaves out the last inverse FFT; walsh takes Hadamard transforms in place of FFTs, and is the fastest",
		value:    oneOf(func(s *Spec) *Domain { return &s.Domain }, Time, Frequency, Walsh),
		standard: "time", methods: thatListIt,
	},
	{
		name: "blocks", doc: "how many signed Hadamard transforms follow one another",
		value:    whole{func(s *Spec) *int { return &s.Blocks }, 4, "use fewer, as more change nothing that can be measured"},
		standard: "1", choose: func(s *Spec) string { return when(s.Kernel != Polynomial, "3") }, methods: thatListIt,
	},
	{
		name: "complex_blocks", doc: "which of those blocks have complex signs",
		value:    oneOf(func(s *Spec) *ComplexBlocks { return &s.ComplexBlocks }, LastBlock, AllBlocks),
		standard: "last", kernels: polynomial, methods: thatListIt, after: []string{"field"},
		only: func(s *Spec) string {
			return when(!s.Field.IsComplex(), "field real: remove it, or use field ctr or complex")
		},
	},
	{
		name: "features", doc: "a cosine and a sine for each frequency, a cosine with a random phase, or an exponential",
		value:    oneOf(func(s *Spec) *Features { return &s.Features }, Pair, Phase, Positive),
		standard: "pair", choose: func(s *Spec) string { return when(s.Compat == Sklearn, "phase") }, kernels: radialKernels, methods: thatListIt,
	},
	{
		name: "craft", doc: "sketch to this larger size first, then project down to the output",
		value:   whole{func(s *Spec) *int { return &s.Craft }, maxOutput, "use a smaller one"},
		kernels: polynomial,
	},
	{
		name: "scales", doc: "how the scales of the Gaussians that make up the kernel are chosen: random, qmc, importance, quadrature, exponential, or a .npy file of draws",
		value:    scalesOrFile{oneOf(func(s *Spec) *Scales { return &s.Scales }, Random, QMC, Importance, Quadrature, Exponential)},
		standard: "random", kernels: radialKernels, methods: thatListIt,
	},
	{
		name: "eta", doc: "how much importance sampling raises the rate of the scales",
		value:   number{func(s *Spec) *float64 { return &s.Eta }, false},
		example: "0.2", after: []string{"scales"},
		only: func(s *Spec) string {
			return when(s.Scales != Importance, "this sketch: remove it, or use scales: importance")
		},
	},
	{
		name: "cap", doc: "the greatest scale of positive features, which keeps their variance finite",
		value:   number{func(s *Spec) *float64 { return &s.Cap }, false},
		kernels: []Kernel{InverseMultiquadric, RationalQuadratic, Matern12}, only: withPositiveFeatures, after: []string{"features", "scales"},
		methods: func(d sketch.Definition, _ string) bool { return d.Takes("scales") },
	},
	{
		name: "draws", doc: "the radial features under a modulation; the output is this times the modulation's width",
		value:   whole{func(s *Spec) *int { return &s.Draws }, maxOutput, "use fewer"},
		example: "256", kernels: radialKernels, methods: thatListIt,
		only: func(s *Spec) string {
			return when(s.Modulation == nil, "a kernel with no modulation: use output, or add a modulation")
		},
	},
	{
		name: "modulation", doc: "a polynomial kernel that multiplies the radial one",
		value: nested{}, kernels: radialKernels, methods: thatListIt,
	},
	{
		name: "order", doc: "the order of the arc-cosine kernel",
		value:    order{},
		standard: "0", kernels: []Kernel{Arccos},
	},
	{
		name: "coefficients", doc: "c₀, c₁, … in Σ cₗ (x·y)^l; none is negative",
		value:   coefficients{func(s *Spec) *[]float64 { return &s.Coefficients }},
		example: "[1, 1, 0.5]", kernels: []Kernel{SeriesKernel},
	},
	{
		name: "tail", doc: "leave out the degrees after the terms, or sample a few of them",
		value:    oneOf(func(s *Spec) *Tail { return &s.Tail }, Truncate, Sample),
		standard: "truncate", methods: thatListIt,
	},
	{
		name: "shares", doc: "a number for each degree from 0, in proportion to which the terms of a series share the output",
		value: coefficients{func(s *Spec) *[]float64 { return &s.Shares }}, methods: thatListIt, after: []string{"tail"},
		only: func(s *Spec) string { return when(s.Tail == Sample, "tail sample: remove one of the two keys") },
	},
	{
		name: "terms", doc: "keep the degrees below this; by default, as many as give the least predicted error",
		value:  whole{func(s *Spec) *int { return &s.Terms }, sketch.MaxTerms, "use fewer, and tail: sample for the rest"},
		choose: func(s *Spec) string { return strconv.Itoa(s.sketchKeys().BestTerms()) }, methods: thatListIt,
		unnamed: func(s *Spec) string { return strconv.Itoa(s.sketchKeys().UnnamedTerms()) },
	},
	{
		name: "bits", doc: "the bits that a code keeps of each feature: 1, 2, 4 or 8; adds Encode and search",
		value: bits{}, methods: thatListIt,
	},
	{
		name: "axes", doc: "a .npy file that tune writes: principal axes, and the bits that a code keeps of each; takes the place of bits",
		value: axes{}, methods: thatListIt,
	},
	{
		name: "metric", doc: "the distance that codes estimate: the squared Euclidean one, −x·y, or 1 − cos θ",
		value:    oneOf(func(s *Spec) *Metric { return &s.Metric }, Euclidean, Dot, Cosine),
		standard: "euclidean", methods: thatListIt, only: withCodes, after: []string{"bits", "axes"},
	},
	{
		name: "center", doc: "a .npy file of one vector, such as the mean; codes describe the difference from it",
		value: center{}, methods: thatListIt, only: withCodes, after: []string{"bits", "axes"},
	},
	{
		name: "index", doc: "adds a collection to search, and says what it keeps beside the codes for exact distances; codes is nothing",
		value:   oneOf(func(s *Spec) *Index { return &s.Index }, IndexFloat32, IndexFloat16, IndexCodes),
		methods: thatListIt, shapeless: true,
	},
	{
		name: "landmarks", doc: "a .npy file of rows, such as some of the data; each gives one feature",
		value: landmarks{}, methods: thatListIt,
		example: "landmarks.npy", otherwise: "let sketchgen train choose them",
	},
	{
		name: "spectrum", doc: "a .npy file with the lengths of frequencies, and their weights",
		value: spectrumFile{}, methods: thatListIt, after: []string{"input", "base", "degree", "gamma", "coef0"},
		example: "spectrum.npy", otherwise: "let sketchgen tune fit one",
	},
	{
		name: "prepare", doc: "a list that says how each column of a table becomes inputs; adds Prepare",
		value: columns{},
	},
	{
		name: "tables", doc: "a .npy file that train writes: what each category, range of numbers and word adds to a prediction",
		value: additive{},
	},
}

var polynomial = []Kernel{Polynomial}

// thatListIt are the methods of a key that only those take whose definitions list it.
var thatListIt = sketch.Definition.Takes

// methodWhere is the value of a key that names a method whose definition meets a condition.
func methodWhere(field func(*Spec) *Method, condition func(sketch.Definition) bool) value {
	var words []Method
	for _, m := range sketch.Methods(condition) {
		words = append(words, Method(m))
	}
	return oneOf(field, words...)
}

func standardMethod(s *Spec) string { return string(s.sketchKeys().StandardMethod()) }

// passedToBase is the condition of a key that a composed method passes on to its parts.
func passedToBase(key string) func(*Spec) string {
	return func(s *Spec) string { return s.sketchKeys().UnusedByBase(key) }
}

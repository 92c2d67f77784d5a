// Package spectest draws valid specs for property tests.
package spectest

import (
	"flag"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/spec"
)

// Specs draws specs whose output, and each dense input vector, is at most 2^sizeBits.
func Specs(sizeBits int) *rapid.Generator[spec.Spec] {
	return specs(sizeBits, func(t *rapid.T) int { return even(t, "family", spectrumFamily+1) })
}

const rotationFamily, landmarkFamily, spectrumFamily = 8, 9, 10

func specs(sizeBits int, family func(*rapid.T) int) *rapid.Generator[spec.Spec] {
	return rapid.Custom(func(t *rapid.T) spec.Spec {
		s := spec.Spec{
			Name: "Random", Package: "random",
			Input:     []int{size(t, "input", sizeBits)},
			Output:    size(t, "output", sizeBits),
			Precision: pick(t, "precision", spec.Float32, spec.Float64),
			Seed:      rapid.Uint64().Draw(t, "seed"),
			Normalize: pick(t, "normalize", false, false, true),
		}
		switch family(t) {
		case 0, 1:
			drawRadial(t, &s)
		case 2:
			drawSeries(t, &s)
		case rotationFamily:
			drawRotation(t, &s)
		case landmarkFamily:
			drawLandmarks(t, &s)
			return resolved(t, s)
		case spectrumFamily:
			drawSpectrum(t, &s)
			return resolved(t, s)
		default:
			s.Kernel = spec.Polynomial
			drawPolynomial(t, &s, sizeBits)
		}
		fit(&s, sizeBits)
		if s.Kernel == spec.Polynomial && s.Field != spec.Complex && s.Compat == "" && even(t, "craft", 8) == 0 {
			s.Craft, s.Output = 2*s.Output+2, size(t, "projected", sizeBits)%s.Output+1
			if s.Domain == spec.Walsh {
				s.Craft -= 2
			}
		}
		if s.Kernel.IsRadial() && s.Method != spec.SeriesMethod && s.Compat == "" && even(t, "modulation", 2) == 0 {
			drawModulation(t, &s)
		}
		return resolved(t, s)
	})
}

func resolved(t *rapid.T, s spec.Spec) spec.Spec {
	s, err := s.Resolve()
	if err != nil {
		t.Skip(err)
	}
	return s
}

// fit keeps matrices and trees small, and the output even where it must be.
func fit(s *spec.Spec, sizeBits int) {
	switch s.Method {
	case spec.Dense, spec.Orthogonal:
		s.Output = (s.Output-1)%max(1, 64<<sizeBits/(max(1, s.Degree)*s.InputDim())) + 1
	case spec.Tree:
		s.Output = (s.Output-1)%max(1, 16<<sizeBits/s.Degree) + 1
	}
	if s.Domain == spec.Walsh {
		s.Output = 1 << (bits.Len(uint(s.Output)) - 1)
	}
	if s.Field == spec.ComplexToReal || s.Features == spec.Pair {
		s.Output += s.Output % 2
	}
}

// Rotations is [Specs] for that method alone.
func Rotations(sizeBits int) *rapid.Generator[spec.Spec] {
	return specs(sizeBits, func(*rapid.T) int { return rotationFamily })
}

func drawRotation(t *rapid.T, s *spec.Spec) {
	if s.Method = spec.Rotation; even(t, "square", 3) > 0 {
		s.Output = s.Input[0]
	}
	if s.Bits = pick(t, "bits", 0, 1, 1, 2, 4, 8); s.Bits > 0 {
		s.Metric = pick(t, "metric", spec.Euclidean, spec.Dot, spec.Cosine)
		if s.Precision != spec.Float64 {
			s.Index = pick(t, "index", "", "", spec.IndexFloat32, spec.IndexFloat16, spec.IndexCodes)
		}
	}
}

// WithCenter gives a spec that has codes a random center, of about half the length of a unit vector.
func WithCenter(t testing.TB, s spec.Spec) spec.Spec {
	t.Helper()
	random, center := rand.New(rand.NewPCG(s.Seed, 0)), make([]float64, s.InputDim())
	for i := range center {
		center[i] = (2*random.Float64() - 1) / math.Sqrt(float64(len(center)))
	}
	s.Center = Save(t, modelfile.File{Rows: [][]float64{center}})
	s, err := s.Resolve()
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// drawSpectrum makes one up, as fitting takes long. The spec has it in memory, and names no file that exists.
func drawSpectrum(t *rapid.T, s *spec.Spec) {
	s.Method, s.Base, s.Normalize, s.Spectrum = spec.Spherical, pick(t, "base", spec.Dense, spec.SRHT), true, "spectrum.npy"
	s.Degree, s.Gamma, s.Coef0, s.Output = pick(t, "degree", 2, 7, 100), 0.5, pick(t, "coef0", 0.5, 0.75), 2*(s.Output%200+1)
	peak, length := math.Pow(s.Gamma+s.Coef0, float64(s.Degree)), math.Sqrt(float64(s.InputDim()))
	*s = s.WithSpectrum([][]float64{{0, peak / 8}, {length, peak / 2}, {7, 0}, {2 * length, peak / 4}}[:pick(t, "rows", 2, 3, 4)])
}

func drawSeries(t *rapid.T, s *spec.Spec) {
	s.Kernel, s.Method = pick(t, "kernel", spec.NTK, spec.Arccos, spec.SeriesKernel, spec.Gaussian), spec.SeriesMethod
	s.Base, s.Field = pick(t, "base", spec.SRHT, spec.Shared, spec.Shared, spec.TensorSketch, spec.Tree, spec.Squaring), pick(t, "field", spec.Real, spec.ComplexToReal, spec.Complex)
	s.Tail, s.Terms, s.Output = pick(t, "tail", spec.Truncate, spec.Truncate, spec.Sample), pick(t, "terms", 0, 1, 3, 4), s.Output+16
	if s.Tail == spec.Truncate && s.Terms > 1 && even(t, "shares", 2) == 0 {
		s.Shares = []float64{0, 1, 0, 2.5}[:s.Terms]
	}
	if s.Base == spec.TensorSketch {
		drawHash(t, s)
	}
	switch s.Kernel {
	case spec.Arccos:
		s.Order = even(t, "order", 2)
	case spec.SeriesKernel:
		s.Coefficients = pick(t, "coefficients", []float64{1, 2, 0, 0}, []float64{0, 0, 1, 0.5}, []float64{0.5, 1, 0.25, 0, 0, 3})
	case spec.Gaussian:
		s.Gamma = pick(t, "gamma", 0.5, 2)
	}
}

func drawModulation(t *rapid.T, s *spec.Spec) {
	s.Input[0] = s.Input[0]%12 + 1
	m := &spec.Spec{Input: s.Input, Output: size(t, "width", 5)}
	if even(t, "sketched", 2) == 0 {
		drawPolynomial(t, m, 5)
		fit(m, 5)
	} else if m.Method = pick(t, "method", spec.Exact, spec.Exact, spec.Anchors, spec.Given); m.Method == spec.Exact {
		m.Degree, m.Gamma, m.Coef0 = pick(t, "degree", 1, 2, 2, 3, 5), pick(t, "gamma", 1, 0.5), pick(t, "coef0", 0, 1, 0.3)
	}
	if m.Method != spec.Exact && m.Method != spec.Anchors && m.Method != spec.Given && m.Method != spec.CountSketch {
		if m.Degree = min(m.Degree, 4); even(t, "split", 2) == 0 {
			m.Degree, m.Split = 2, true
		}
	}
	m.Unit = even(t, "unit", 3) == 0
	s.Modulation, s.Draws, s.Output = m, 2*(s.Output%20+1), 0
}

func drawRadial(t *rapid.T, s *spec.Spec) {
	s.Kernel = pick(t, "kernel", spec.Angular, spec.Gaussian, spec.InverseMultiquadric, spec.RationalQuadratic, spec.Matern12)
	if s.Method = pick(t, "method", spec.Dense, spec.Dense, spec.Orthogonal, spec.SRHT); s.Method == spec.SRHT {
		s.Blocks = pick(t, "blocks", 1, 2, 3, 3, 3, 4)
	}
	if s.Kernel != spec.Angular {
		s.Features = pick(t, "features", spec.Pair, spec.Pair, spec.Phase, spec.Phase, spec.Positive)
	}
	scale, alpha := pick(t, "scale", 1, 0.3, 20), pick(t, "alpha", 1, 0.4, 3.5)
	switch s.Kernel {
	case spec.Gaussian:
		if s.Gamma = scale; s.Method == spec.Dense && s.Features == spec.Phase && even(t, "compat", 2) == 0 {
			s.Compat, s.Seed = spec.Sklearn, s.Seed%(1<<32)
		}
	case spec.InverseMultiquadric:
		s.Epsilon, s.Alpha = scale, alpha
	case spec.RationalQuadratic:
		s.Sigma, s.Alpha = scale, alpha
	case spec.Matern12:
		s.Sigma = scale
	}
	if s.Kernel != spec.Gaussian && s.Kernel != spec.Angular {
		if s.Scales = pick(t, "scales", spec.Random, spec.Random, spec.QMC, spec.Quadrature, spec.Exponential, spec.Importance); s.Scales == spec.Importance {
			s.Eta = scale / 20
		} else if s.Features == spec.Positive && s.Scales != spec.Exponential {
			s.Cap = pick(t, "cap", 0.0, 2, 10) / scale
		}
	}
}

func drawPolynomial(t *rapid.T, s *spec.Spec, sizeBits int) {
	s.Degree = pick(t, "degree", 1, 2, 2, 3, 3, 4, 5, 6, 8, 9, 13, 16, 33, 64)
	s.Gamma, s.Coef0 = pick(t, "gamma", 1, 0.5, 1.0/784, 3), pick(t, "coef0", 0, 0, 0, 1, 0.5, 1e-3, 7)
	s.Field = pick(t, "field", spec.Real, spec.ComplexToReal, spec.Complex)
	s.Method = pick(t, "method", spec.SRHT, spec.SRHT, spec.SRHT, spec.TensorSketch, spec.TensorSketch, spec.TensorSketch,
		spec.TensorSketch, spec.Shared, spec.Shared, spec.Shared, spec.CountSketch, spec.Dense, spec.Dense, spec.Orthogonal, spec.Tree, spec.Tree, spec.Squaring)
	if s.Method == spec.CountSketch {
		s.Degree = 1
	} else if s.Degree <= 4 && s.Method != spec.Squaring && s.Method != spec.Shared && even(t, "list", 3) == 0 {
		for len(s.Input) < s.Degree {
			s.Input = append(s.Input, size(t, "input", sizeBits))
		}
	}
	switch s.Method {
	case spec.SRHT:
		drawSRHT(t, s)
	case spec.Tree:
		if s.Base = pick(t, "base", spec.SRHT, spec.TensorSketch); s.Base == spec.TensorSketch {
			s.Hash = pick(t, "hash", spec.TableHash, spec.PolynomialHash)
		}
	case spec.Dense:
		if s.Law = pick(t, "law", spec.Rademacher, spec.Normal, spec.Circle); s.Law == spec.Circle && s.Field == spec.Real {
			s.Law = spec.Rademacher
		}
	case spec.TensorSketch, spec.CountSketch:
		drawHashing(t, s, sizeBits)
	}
}

func drawSRHT(t *rapid.T, s *spec.Spec) {
	s.Sampling = pick(t, "sampling", spec.Shuffle, spec.Shuffle, spec.Replace)
	s.Blocks = pick(t, "blocks", 1, 1, 1, 1, 2, 3, 4)
	if s.Field != spec.Real {
		s.Law, s.ComplexBlocks = pick(t, "law", spec.Rademacher, spec.Circle), pick(t, "complex blocks", spec.LastBlock, spec.AllBlocks)
	}
}

func drawHashing(t *rapid.T, s *spec.Spec, sizeBits int) {
	if even(t, "smooth", 2) == 0 {
		s.Output = 1
		for range even(t, "primes", sizeBits+1) {
			if next := s.Output * pick(t, "prime", 2, 2, 3, 5); next <= 1<<sizeBits {
				s.Output = next
			}
		}
	}
	if s.Method == spec.TensorSketch && len(s.Input) == 1 && even(t, "compat", 8) == 0 {
		s.Compat, s.Field, s.Seed = spec.Sklearn, spec.Real, s.Seed%(1<<32)
		return
	}
	drawHash(t, s)
	if s.Method == spec.TensorSketch {
		s.Domain = pick(t, "domain", spec.Time, spec.Time, spec.Frequency, spec.Walsh, spec.Walsh)
	}
}

func drawHash(t *rapid.T, s *spec.Spec) {
	if s.Hash = pick(t, "hash", spec.TableHash, spec.PolynomialHash); s.Hash == spec.PolynomialHash && even(t, "huge", 4) == 0 {
		s.Input[0] = 1<<31 - 2 - (s.InputDim() - s.Input[0])
	}
}

// size favours powers of two and their neighbours, where code paths change.
func size(t *rapid.T, label string, bits int) int {
	power := 1 << even(t, label+" bits", bits+1)
	switch even(t, label+" kind", 6) {
	case 0:
		return max(1, power-1)
	case 1:
		return min(power+1, 1<<bits)
	case 2, 3:
		return power
	}
	return power - even(t, label, max(1, power/2))
}

func pick[T any](t *rapid.T, label string, values ...T) T { return values[even(t, label, len(values))] }

// even draws from [0, n) without rapid's leaning to small numbers. That suits
// thousands of cheap cases, but each of these is compiled.
func even(t *rapid.T, label string, n int) int {
	word := 0
	for _, bit := range rapid.SliceOfN(rapid.Bool(), 28, 28).Draw(t, label) {
		word *= 2
		if bit {
			word++
		}
	}
	return word % n
}

var madeUp = regexp.MustCompile(`-landmarks \d+x\d+`)

// Parse returns the spec of a line of flags. Its name is Case, unless they set one.
// As in "-landmarks 40x3", that flag may give the shape of made-up rows in place of a file.
// Likewise "-axes 4+8+12x70" gives how many have 8, 4 and 2 bits, and their length. A value has ␣ for a space.
func Parse(t testing.TB, line string) spec.Spec {
	t.Helper()
	if !strings.Contains(line, "-name") {
		line += " -name Case"
	}
	line = madeUp.ReplaceAllStringFunc(line, func(shape string) string {
		var count, width int
		if _, err := fmt.Sscanf(shape, "-landmarks %dx%d", &count, &width); err != nil {
			t.Fatal(err)
		}
		return "-landmarks " + Save(t, modelfile.File{Rows: Rows(0, count, width, true)})
	})
	line = madeUpAxes.ReplaceAllStringFunc(line, func(shape string) string {
		var eight, four, two, inputs int
		if _, err := fmt.Sscanf(shape, "-axes %d+%d+%dx%d", &eight, &four, &two, &inputs); err != nil {
			t.Fatal(err)
		}
		return fmt.Sprint("-input ", inputs, " -axes ", SaveAxes(t, Axes(inputs, eight, four, two)))
	})
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	keys, args := spec.NewFlags(flags), strings.Fields(line)
	for i := range args {
		args[i] = strings.ReplaceAll(args[i], "␣", " ")
	}
	if err := flags.Parse(args); err != nil || flags.NArg() > 0 {
		t.Fatalf("%s: %v %v", line, err, flags.Args())
	}
	specs, err := keys.Load()
	if err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	return specs[0]
}

// Label names a spec in the output of a test.
func Label(s spec.Spec) string {
	label := fmt.Sprintf("%s%s seed=%d", s.Shape(), s.Precision, s.Seed)
	if s.Index != "" {
		label += " index=" + string(s.Index)
	}
	return label
}

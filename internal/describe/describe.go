// Package describe puts a spec into words, for doc comments and for explain.
package describe

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// Kernel returns the kernel as a formula.
func Kernel(s spec.Spec) string {
	text := formula(s)
	if m := s.Modulation; m != nil {
		polynomial := formula(*m)
		if m.Degree == 1 {
			polynomial = "(" + polynomial + ")"
		}
		text = polynomial + when(m.Unit, " / √(its values at x, x and at y, y)") + " × " + text
	}
	return "k(x, y) = " + text + when(s.Normalize, ", at unit length")
}

func formula(s spec.Spec) string {
	const angle = ", for the angle θ between x and y"
	switch s.Kernel {
	case spec.Angular:
		return "1 − 2θ/π" + angle
	case spec.Gaussian:
		return fmt.Sprintf("exp(−%g ‖x − y‖²)", s.Gamma)
	case spec.InverseMultiquadric:
		return fmt.Sprintf("(‖x − y‖² + %g)^−%g", s.Epsilon, s.Alpha)
	case spec.RationalQuadratic:
		return fmt.Sprintf("(1 + ‖x − y‖² / (2 × %g × %g²))^−%[1]g", s.Alpha, s.Sigma)
	case spec.Matern12:
		return fmt.Sprintf("exp(−‖x − y‖ / %g)", s.Sigma)
	case spec.NTK:
		return "‖x‖‖y‖ (sin θ + 2 (π − θ) cos θ)/π" + angle
	case spec.Arccos:
		return [2]string{"1 − θ/π", "‖x‖‖y‖ (sin θ + (π − θ) cos θ)/π"}[s.Order] + angle
	case spec.SeriesKernel:
		return fmt.Sprintf("Σ c[l] (x·y)^l, for c = %g", s.Coefficients)
	}
	base := when(s.Gamma != 1, fmt.Sprintf("%g ", s.Gamma)) + "x·y" + when(s.Coef0 != 0, fmt.Sprintf(" + %g", s.Coef0))
	switch {
	case len(s.Input) > 1:
		return fmt.Sprintf("Π (%s), over the %d vectors of an input", strings.Replace(base, "x·y", "xᵢ·yᵢ", 1), s.Degree)
	case s.Degree > 1:
		return fmt.Sprintf("(%s)^%d", base, s.Degree)
	}
	return base
}

// Summary says how the features are made, how to read them, and how good they are.
func Summary(s spec.Spec) string {
	sentences := append(method(s), accuracy(s))
	for _, warning := range Warnings(s) {
		sentences = append(sentences, "Warning: "+warning)
	}
	return strings.Join(slices.DeleteFunc(sentences, func(text string) bool { return text == "" }), " ")
}

func method(s spec.Spec) []string {
	rows := map[spec.Method]string{spec.Dense: "independent", spec.Orthogonal: "orthogonal", spec.SRHT: "structured (Hadamard)"}[s.Method]
	text, twin := map[spec.Method]string{
		spec.SRHT:         "Each feature is a product of subsampled randomized Hadamard transforms (ProductSRHT).",
		spec.Dense:        "Each feature is a product of independent random projections.",
		spec.Orthogonal:   "Each feature is a product of orthogonal random projections.",
		spec.CountSketch:  "Each input is added to a random feature, with a random sign (CountSketch).",
		spec.TensorSketch: "The features are the circular convolution of one CountSketch for each factor (TensorSketch).",
		spec.Tree:         fmt.Sprintf("Each factor is sketched by itself, and the results are joined in pairs by %s.", s.Base),
		spec.Squaring:     "The input is sketched once, and squared over and over by one TensorSRHT.",
		spec.SeriesMethod: "The features are those of each term of the kernel's series, end to end.",
	}[s.Method], "PolynomialCountSketch"
	switch {
	case s.Kernel == spec.Angular:
		text = "The features are the signs of " + rows + " random projections."
	case s.Features == spec.Pair:
		text = "The features are the cosines, and then the sines, of " + rows + " random frequencies."
	case s.Features == spec.Phase:
		text, twin = "The features are the cosines of "+rows+" random frequencies, with random phases.", "RBFSampler"
	case s.Features == spec.Positive:
		text = "The features are exponentials of " + rows + " random projections."
	}
	sentences := []string{
		text,
		when(s.Domain == spec.Frequency, "They are left in the frequency domain."),
		when(s.Compat == spec.Sklearn, "They are those of scikit-learn's "+twin+", with the seed as random_state."),
		when(s.Field == spec.ComplexToReal && s.Products() < s.Output, "They are complex inside: all real parts come first, then all imaginary parts."),
		when(s.Field == spec.Complex, "They are complex, and the estimate is the real part of Σ z(x) conj z(y)."),
		when(s.Craft > 0, fmt.Sprintf("Those %d features are then projected down (CRAFT).", s.Craft)),
		when(s.SparseOnly(), "An input this long can only be given as a sparse row."),
	}
	if m := s.Modulation; m != nil {
		sentences = append(sentences, fmt.Sprintf("Each of those %d is multiplied by %d features of the polynomial (%s).", s.Draws, s.Output/s.Draws, m.Method))
	}
	return sentences
}

// accuracy states the bias and the worst-case error of the estimate.
func accuracy(s spec.Spec) string {
	text := "The estimate is unbiased."
	if verify.Biased(s) {
		text = "The estimate is biased: " + strings.Join(biases(s), "; ") + "."
	}
	switch worst := verify.WorstError(s); {
	case worst == 0 && !verify.Biased(s):
		return "The estimate is exact, to rounding."
	case math.IsInf(worst, 0):
		return text + " Its variance has no bound that holds for all inputs."
	default:
		return fmt.Sprintf("%s Over seeds, its standard deviation is at most about %.2g × √(k(x,x) k(y,y)).", text, worst)
	}
}

func biases(s spec.Spec) []string {
	var reasons []string
	add := func(reason string) {
		if reason != "" && !slices.Contains(reasons, reason) {
			reasons = append(reasons, reason)
		}
	}
	parts, _ := s.Parts()
	for _, part := range parts {
		for _, reason := range biases(part) {
			add(reason)
		}
	}
	switch {
	case s.Modulation != nil:
	case s.Method == spec.SeriesMethod && s.Tail == spec.Sample:
		add("later degrees are sampled once, by the spec's seed, and are right only on average over specs")
	case s.Method == spec.SeriesMethod && s.Series().Truncation > 0:
		add(fmt.Sprintf("the series stops after degree %d, which loses %.2g of k(x,x) at a typical length", s.Terms-1, s.Series().Truncation))
	case s.Method == spec.SeriesMethod && s.Kernel != spec.SeriesKernel:
		add(fmt.Sprintf("the series stops after degree %d", s.Terms-1))
	case s.Method == spec.Squaring && s.Degree > 1:
		add("squaring reuses its tables, so it is a subspace embedding whose mean grows with degree²/output")
	case s.ChosenDraws() != nil:
		add("the frequencies come from a file, and no seed changes them")
	case s.Method == spec.Anchors:
		add("anchors estimate (k(x,x) + 2 k(x,y))/3 of the polynomial for inputs of one length, and no shift of it for others")
	case s.Kernel != spec.Polynomial && s.Method == spec.SRHT:
		add("Hadamard blocks only approximate a random rotation, " + map[bool]string{false: "though closely", true: "and so few do so badly"}[tooFewBlocks(s)])
	}
	if s.Scales == spec.Quadrature && s.Modulation == nil {
		add(fmt.Sprintf("fixed scales miss the kernel by up to %.2g of its peak", 0.5/float64(s.Products())))
	}
	return reasons
}

// Warnings returns the biases that swamp a sketch, and the inputs for which it fails.
func Warnings(s spec.Spec) []string {
	var warnings []string
	for _, bias := range LargeBiases(s) {
		warnings = append(warnings, bias.Text)
	}
	return append(warnings, positiveWarnings(s)...)
}

func positiveWarnings(s spec.Spec) []string {
	if s.Features != spec.Positive {
		return nil
	}
	rate := s.Epsilon + 2*s.Alpha*s.Sigma*s.Sigma - s.Eta
	var warnings []string
	switch {
	case s.Kernel == spec.Gaussian:
		warnings = append(warnings, fmt.Sprintf("the variance of positive features grows as exp(%g x·y).", 8*s.Gamma))
	case s.Scales == spec.Quadrature:
		warnings = append(warnings, "the variance of positive features grows exponentially with x·y, by the largest scale.")
	case s.Kernel == spec.Matern12:
		warnings = append(warnings, "positive features have infinite variance wherever x·y > 0.")
	default:
		warnings = append(warnings, fmt.Sprintf("positive features have infinite variance wherever x·y ≥ %.3g.", rate/8))
	}
	if m := s.Modulation; m != nil && m.Method != spec.Anchors {
		warnings = append(warnings, "the modulation has negative features, so the products do too; its method anchors has none.")
	}
	return warnings
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

// Wrap breaks text into lines of at most width characters, where it can.
func Wrap(text string, width int) []string {
	var lines []string
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && len([]rune(lines[last]+word)) < width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

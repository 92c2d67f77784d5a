// Package describe puts a spec into words, for doc comments and for explain.
package describe

import (
	"fmt"
	"strings"

	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// Kernel returns the kernel as a formula.
func Kernel(s spec.Spec) string {
	if s.Kernel != spec.Polynomial {
		return "k(x, y) = " + map[spec.Kernel]string{
			spec.Angular:             "1 − 2θ/π, for the angle θ between x and y",
			spec.Gaussian:            fmt.Sprintf("exp(−%g ‖x − y‖²)", s.Gamma),
			spec.InverseMultiquadric: fmt.Sprintf("(‖x − y‖² + %g)^−%g", s.Epsilon, s.Alpha),
			spec.RationalQuadratic:   fmt.Sprintf("(1 + ‖x − y‖² / (2 × %g × %g²))^−%[1]g", s.Alpha, s.Sigma),
			spec.Matern12:            fmt.Sprintf("exp(−‖x − y‖ / %g)", s.Sigma),
		}[s.Kernel] + map[bool]string{true: ", with both at unit length"}[s.Normalize]
	}
	base := "x·y"
	if s.Normalize {
		base = "x·y / (‖x‖‖y‖)"
	}
	if s.Gamma != 1 {
		base = fmt.Sprintf("%g %s", s.Gamma, base)
	}
	if s.Coef0 != 0 {
		base += fmt.Sprintf(" + %g", s.Coef0)
	}
	if len(s.Input) > 1 {
		base = fmt.Sprintf("Π (%s), over the %d vectors of an input", strings.NewReplacer("x", "xᵢ", "y", "yᵢ").Replace(base), s.Degree)
	} else if s.Degree > 1 {
		base = fmt.Sprintf("(%s)^%d", base, s.Degree)
	}
	return "k(x, y) = " + base
}

// Method says how the features are made, and how to read them.
func Method(s spec.Spec) string {
	rows := map[spec.Method]string{
		spec.Dense: "independent", spec.Orthogonal: "orthogonal", spec.SRHT: "structured (Hadamard)",
	}[s.Method]
	text := map[spec.Method]string{
		spec.Dense:        "Each feature is a product of independent random projections.",
		spec.Orthogonal:   "Each feature is a product of orthogonal random projections.",
		spec.SRHT:         "Each feature is a product of subsampled randomized Hadamard transforms (ProductSRHT).",
		spec.CountSketch:  "Each input is added to a random feature, with a random sign (CountSketch).",
		spec.TensorSketch: "The features are the circular convolution of one CountSketch for each factor (TensorSketch).",
	}[s.Method]
	twin := "PolynomialCountSketch"
	switch {
	case s.Kernel == spec.Angular:
		text = "The features are the signs of " + rows + " random projections."
	case s.Features == spec.Pair:
		text = "The features are the cosines, and then the sines, of " + rows + " random frequencies."
	case s.Features == spec.Phase:
		text, twin = "The features are the cosines of "+rows+" random frequencies, with random phases.", "RBFSampler"
	}
	if s.Domain == spec.Frequency {
		text += " They are left in the frequency domain."
	}
	if s.Compat == spec.Sklearn {
		text += " They are those of scikit-learn's " + twin + ", with the seed as random_state."
	}
	if s.SparseOnly() {
		text += " An input this long can only be given as a sparse row."
	}
	switch s.Field {
	case spec.ComplexToReal:
		text += " They are complex inside: all real parts come first, then all imaginary parts."
	case spec.Complex:
		text += " The features are complex, and the estimate is the real part of Σ z(x) conj z(y)."
	}
	return text
}

// Error states the bias and the worst-case error of the estimate.
func Error(s spec.Spec) string {
	worst := verify.WorstError(s)
	if worst == 0 {
		return "The estimate is exact, to rounding."
	}
	bias := "unbiased"
	if verify.Biased(s) {
		bias = "slightly biased, because Hadamard blocks only approximate a random rotation"
		if s.Blocks < 3 {
			bias = "biased, and with fewer than 3 blocks badly so for inputs with few large entries"
		}
	}
	return fmt.Sprintf("The estimate is %s. Over seeds, its standard deviation is at most about %.2g × √(k(x,x) k(y,y)).", bias, worst)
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

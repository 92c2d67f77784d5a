package sketch

import (
	"fmt"
	"strings"
)

// Formula returns the kernel of s as it is written in docs and doc comments.
func Formula(s Sketch) string {
	shape := s.Dims()
	right := VisitKernel(s.Kernel(), formula{vectors: len(shape.Input)})
	return "k(x, y) = " + right + when(shape.Normalize, ", at unit length")
}

// formula writes the right side, for rows of so many vectors.
type formula struct{ vectors int }

const ofTheAngle = ", for the angle θ between x and y"

func (f formula) Polynomial(k Polynomial) string {
	base := when(k.Gamma != 1, fmt.Sprintf("%g ", k.Gamma)) + "x·y" + when(k.Coef0 != 0, fmt.Sprintf(" + %g", k.Coef0))
	switch {
	case f.vectors > 1:
		return fmt.Sprintf("Π (%s), over the %d vectors of an input", strings.Replace(base, "x·y", "xᵢ·yᵢ", 1), k.Degree)
	case k.Degree > 1:
		return fmt.Sprintf("(%s)^%d", base, k.Degree)
	}
	return base
}

func (formula) Angular(Angular) string { return "1 − 2θ/π" + ofTheAngle }

func (formula) Gaussian(k Gaussian) string { return fmt.Sprintf("exp(−%g ‖x − y‖²)", k.Gamma) }

func (formula) InverseMultiquadric(k InverseMultiquadric) string {
	return fmt.Sprintf("(‖x − y‖² + %g)^−%g", k.Epsilon, k.Alpha)
}

func (formula) RationalQuadratic(k RationalQuadratic) string {
	return fmt.Sprintf("(1 + ‖x − y‖² / (2 × %g × %g²))^−%[1]g", k.Alpha, k.Sigma)
}

func (formula) Matern12(k Matern12) string { return fmt.Sprintf("exp(−‖x − y‖ / %g)", k.Sigma) }

func (formula) NTK(NTK) string {
	return "‖x‖‖y‖ (sin θ + 2 (π − θ) cos θ)/π" + ofTheAngle
}

func (formula) Arccos(k Arccos) string {
	return [2]string{"1 − θ/π", "‖x‖‖y‖ (sin θ + (π − θ) cos θ)/π"}[k.Order] + ofTheAngle
}

func (formula) DotProduct(k DotProduct) string {
	return fmt.Sprintf("Σ c[l] (x·y)^l, for c = %g", k.Coefficients)
}

func (f formula) Modulation(k Modulation) string {
	if f.vectors > 1 {
		return "u·v" + when(k.Unit, " / ‖u‖‖v‖") + " × " + VisitRadial(k.Radial, f) + ", where u and v are the second vectors of the rows"
	}
	polynomial := f.Polynomial(k.Polynomial)
	if k.Polynomial.Degree == 1 {
		polynomial = "(" + polynomial + ")"
	}
	return polynomial + when(k.Unit, " / √(its values at x, x and at y, y)") + " × " + VisitRadial(k.Radial, f)
}

package helper

import (
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/support"
)

// The functions of this file lay out landmarks, and the matrix that whitens their kernel values.

// Kernel is an expression for a function of two rows.
type Kernel struct{ plan.Expr }

// NoKernel is a nil one.
var NoKernel = Kernel{plan.Constant{}}

// Landmarks are those of the spec.
type Landmarks struct {
	Stored machine.Type // that generated code has their numbers in
	Inputs int
	Unit   bool // they are to have unit length
}

var (
	putLandmarks = plan.FuncOf(
		support.PutLandmarks[float32, float32], support.PutLandmarks[float32, float64],
		support.PutLandmarks[float64, float32], support.PutLandmarks[float64, float64],
	)
	landmarkRows     = plan.FuncOf(support.LandmarkRows[float32], support.LandmarkRows[float64]).As("rows")
	inverseLengths   = plan.FuncOf(support.InverseLengths)
	radialKernel     = plan.FuncOf(support.RadialKernel).As("radial")
	polynomialKernel = plan.FuncOf(support.PolynomialKernel).As("kernel")
	factorize        = plan.FuncOf(support.Factorize).As("factor")
	putWhitening     = plan.FuncOf(support.PutWhitening[float32], support.PutWhitening[float64])
)

func (l Landmarks) numbers() plan.Expr {
	return plan.Embedded{Name: "Landmarks", Single: l.Stored == machine.Float32}
}

func (l Landmarks) rows() plan.Expr { return call(landmarkRows, l.numbers(), is(l.Inputs), is(l.Unit)) }

// Put stores the landmarks in panels.
func (l Landmarks) Put(dst plan.Ref, width int) plan.Helper {
	return call(putLandmarks, dst, is(width), l.numbers(), is(l.Inputs), is(l.Unit))
}

// InverseLengths returns one over the length of each landmark with a constant after it.
func (l Landmarks) InverseLengths(constant float64) Floats {
	return Floats{call(inverseLengths, l.rows(), named("constant", constant))}
}

// PutWhitening stores the inverse of the Cholesky factor of the landmarks' kernel matrix, in bands of panels.
func (l Landmarks) PutWhitening(dst plan.Ref, width, band int, k Kernel, jitter float64) plan.Helper {
	return call(putWhitening, dst, is(width), is(band), call(factorize, l.rows(), k.Expr, named("jitter", jitter)))
}

// RadialKernel returns peak × exp(−rate × f(stretch × ‖x − y‖²)).
func RadialKernel(peak, rate, stretch float64, root, log bool) Kernel {
	return Kernel{call(radialKernel, named("peak", peak), named("rate", rate), named("stretch", stretch), is(root), is(log))}
}

// PolynomialKernel returns (gamma x·y + coef0)^degree times another kernel.
func PolynomialKernel(gamma, coef0 float64, degree int, unit bool, other Kernel) Kernel {
	return Kernel{call(polynomialKernel, named("gamma", gamma), named("coef0", coef0), is(degree), is(unit), other.Expr)}
}

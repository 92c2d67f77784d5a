package sketch

import "fmt"

// A Kernel is the function that inner products of features estimate. Below, r is
// ‖x − y‖² and θ is the angle between x and y.
type Kernel interface{ isKernel() }

// A Radial kernel depends on r alone. It is k(0) times the mean of exp(−T r), over a law of scales T.
type Radial interface {
	Kernel
	isRadial()
}

type (
	// Polynomial is (Gamma x·y + Coef0)^Degree. If a row has several vectors, each is one factor.
	Polynomial struct {
		Degree       int
		Gamma, Coef0 float64
	}
	// Angular is 1 − 2θ/π.
	Angular struct{}
	// Gaussian is exp(−Gamma r).
	Gaussian struct{ Gamma float64 }
	// InverseMultiquadric is (r + Epsilon)^−Alpha.
	InverseMultiquadric struct{ Epsilon, Alpha float64 }
	// RationalQuadratic is (1 + r/(2 Alpha Sigma²))^−Alpha.
	RationalQuadratic struct{ Sigma, Alpha float64 }
	// Matern12 is exp(−√r/Sigma).
	Matern12 struct{ Sigma float64 }
	// NTK is the neural tangent kernel of one ReLU layer.
	NTK struct{}
	// Arccos is the arc-cosine kernel of order 0 or 1.
	Arccos struct{ Order int }
	// DotProduct is Σ Coefficients[l] (x·y)^l.
	DotProduct struct{ Coefficients []float64 }
	// Modulation is a polynomial times a radial kernel. If a row has two vectors, the second is the polynomial's.
	Modulation struct {
		Polynomial Polynomial
		Unit       bool // the polynomial is divided by the root of its values at x, x and at y, y
		Radial     Radial
	}
)

func (Polynomial) isKernel()          {}
func (Angular) isKernel()             {}
func (Gaussian) isKernel()            {}
func (InverseMultiquadric) isKernel() {}
func (RationalQuadratic) isKernel()   {}
func (Matern12) isKernel()            {}
func (NTK) isKernel()                 {}
func (Arccos) isKernel()              {}
func (DotProduct) isKernel()          {}
func (Modulation) isKernel()          {}

func (Gaussian) isRadial()            {}
func (InverseMultiquadric) isRadial() {}
func (RationalQuadratic) isRadial()   {}
func (Matern12) isRadial()            {}

// Kernel returns p, for the nodes that embed it.
func (p Polynomial) Kernel() Kernel { return p }

// RadialOf returns the kernel if it is radial, or its radial factor if it has one.
func RadialOf(k Kernel) (Radial, bool) {
	modulation, isModulation := k.(Modulation)
	if isModulation {
		return modulation.Radial, true
	}
	radial, isRadial := k.(Radial)
	return radial, isRadial
}

// A RadialVisitor does one job for every radial kernel.
type RadialVisitor[T any] interface {
	Gaussian(Gaussian) T
	InverseMultiquadric(InverseMultiquadric) T
	RationalQuadratic(RationalQuadratic) T
	Matern12(Matern12) T
}

// VisitRadial calls the method of v for the type of k.
func VisitRadial[T any](k Radial, v RadialVisitor[T]) T {
	switch k := k.(type) {
	case Gaussian:
		return v.Gaussian(k)
	case InverseMultiquadric:
		return v.InverseMultiquadric(k)
	case RationalQuadratic:
		return v.RationalQuadratic(k)
	case Matern12:
		return v.Matern12(k)
	}
	panic(fmt.Sprintf("sketch: VisitRadial has no case for %T", k))
}

// A KernelVisitor does one job for every kernel.
type KernelVisitor[T any] interface {
	RadialVisitor[T]
	Polynomial(Polynomial) T
	Angular(Angular) T
	NTK(NTK) T
	Arccos(Arccos) T
	DotProduct(DotProduct) T
	Modulation(Modulation) T
}

// VisitKernel calls the method of v for the type of k.
func VisitKernel[T any](k Kernel, v KernelVisitor[T]) T {
	switch k := k.(type) {
	case Radial:
		return VisitRadial(k, v)
	case Polynomial:
		return v.Polynomial(k)
	case Angular:
		return v.Angular(k)
	case NTK:
		return v.NTK(k)
	case Arccos:
		return v.Arccos(k)
	case DotProduct:
		return v.DotProduct(k)
	case Modulation:
		return v.Modulation(k)
	}
	panic(fmt.Sprintf("sketch: VisitKernel has no case for %T", k))
}

// KernelName is a value of the key kernel.
type KernelName string

const (
	polynomialName          KernelName = "polynomial"
	angularName             KernelName = "angular"
	gaussianName            KernelName = "gaussian"
	inverseMultiquadricName KernelName = "imq"
	rationalQuadraticName   KernelName = "rq"
	matern12Name            KernelName = "matern12"
	ntkName                 KernelName = "ntk"
	arccosName              KernelName = "arccos"
	dotProductName          KernelName = "series"
)

// The kernels that several methods sketch.
var (
	onlyPolynomial = []KernelName{polynomialName}
	// projected are those that come from projections on random directions.
	projected = []KernelName{
		polynomialName, angularName, gaussianName, inverseMultiquadricName, rationalQuadraticName, matern12Name,
	}
)

// kernel returns the one that k names, without its modulation.
func (k Keys) kernel() Kernel {
	switch k.Kernel {
	case polynomialName:
		return k.polynomial()
	case angularName:
		return Angular{}
	case gaussianName:
		return Gaussian{k.Gamma}
	case inverseMultiquadricName:
		return InverseMultiquadric{k.Epsilon, k.Alpha}
	case rationalQuadraticName:
		return RationalQuadratic{k.Sigma, k.Alpha}
	case matern12Name:
		return Matern12{k.Sigma}
	case ntkName:
		return NTK{}
	case arccosName:
		return Arccos{k.Order}
	case dotProductName:
		return DotProduct{k.Coefficients}
	}
	panic(fmt.Sprintf("sketch: kernel %q has no type", k.Kernel))
}

// wholeKernel returns the one that k names, times its modulation if it has one.
func (k Keys) wholeKernel() Kernel {
	if m := k.Modulation; m != nil {
		return Modulation{m.polynomial(), m.Unit, k.kernel().(Radial)}
	}
	return k.kernel()
}

func (k Keys) polynomial() Polynomial { return Polynomial{k.Degree, k.Gamma, k.Coef0} }

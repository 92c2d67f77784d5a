package output

import (
	"fmt"

	"github.com/dave/jennifer/jen"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// KernelBody returns the body of the generated method Kernel, with its braces.
func (k *sketcher) KernelBody() string {
	writer := kernelWriter{prefix: k.Private, normalize: k.Normalize, vectors: partsOf(k.Shape)}
	formula := sketch.VisitKernel[kernelFormula](k.Tree.Kernel(), writer)
	return jen.Block(append(formula.steps, jen.Return(formula.value))...).GoString()
}

// A kernelFormula is the Go for a kernel of x and y: some statements, and then its value.
type kernelFormula struct {
	steps []jen.Code
	value *jen.Statement
}

func formulaOf(value *jen.Statement, steps ...jen.Code) kernelFormula {
	return kernelFormula{steps, value}
}

// kernelWriter writes the formula of each kernel. Its parameters become constants with the names of their keys.
type kernelWriter struct {
	prefix    string // of the library's functions
	normalize bool
	vectors   []part
	modulated bool // a polynomial has taken the name gamma
}

func (w kernelWriter) Polynomial(k sketch.Polynomial) kernelFormula {
	if len(w.vectors) == 1 {
		return formulaOf(callMath("Pow", w.base(wholeRow("x"), wholeRow("y")), jen.Id("degree")), polynomialParameters(k))
	}
	steps := []jen.Code{
		kernelParameters([]string{"gamma", "coef0"}, k.Gamma, k.Coef0),
		jen.Id("product").Op(":=").Lit(1.0),
	}
	for _, v := range w.vectors {
		steps = append(steps, jen.Id("product").Op("*=").Add(w.base(v.of("x"), v.of("y"))))
	}
	return formulaOf(jen.Id("product"), steps...)
}

func (w kernelWriter) DotProduct(k sketch.DotProduct) kernelFormula {
	sum, power := jen.Id("sum"), jen.Id("power")
	return formulaOf(sum,
		jen.Id("coefficients").Op(":=").Index().Float64().Values(decimals(k.Coefficients)...),
		jen.List(jen.Id("dot"), sum, power).Op(":=").List(w.dot(wholeRow("x"), wholeRow("y")), jen.Lit(0.0), jen.Lit(1.0)),
		jen.For(jen.List(jen.Id("_"), jen.Id("c")).Op(":=").Range().Id("coefficients")).Block(
			jen.Add(sum).Op("+=").Id("c").Op("*").Add(power),
			jen.Add(power).Op("*=").Id("dot"),
		))
}

func (w kernelWriter) Angular(sketch.Angular) kernelFormula {
	return formulaOf(jen.Lit(1).Op("-").Lit(2).Op("*").Id("theta").Op("/").Add(pi()),
		jen.Id("theta").Op(":=").Add(w.call("Angle", wholeRow("x"), wholeRow("y"))))
}

func (w kernelWriter) NTK(sketch.NTK) kernelFormula {
	return w.ofAngle(firstOrder(jen.Lit(2).Op("*").Add(callMath("Cos", jen.Id("theta")))))
}

func (w kernelWriter) Arccos(k sketch.Arccos) kernelFormula {
	if k.Order == 0 {
		return w.ofAngle(jen.Lit(1).Op("-").Id("theta").Op("/").Add(pi()))
	}
	return w.ofAngle(firstOrder(callMath("Cos", jen.Id("theta"))))
}

// firstOrder returns ‖x‖‖y‖ (sin θ + slope × (π − θ))/π.
func firstOrder(slope jen.Code) *jen.Statement {
	sum := callMath("Sin", jen.Id("theta")).Op("+").Add(slope).Op("*").Parens(pi().Op("-").Id("theta"))
	return jen.Id("xNorm").Op("*").Id("yNorm").Op("*").Parens(sum).Op("/").Add(pi())
}

// ofAngle returns the formula for a value in terms of theta, xNorm and yNorm.
func (w kernelWriter) ofAngle(value *jen.Statement) kernelFormula {
	norm := func(row string) jen.Code { return w.call("Norm", wholeRow(row), jen.Lit(w.normalize)) }
	return formulaOf(value,
		jen.List(jen.Id("xNorm"), jen.Id("yNorm")).Op(":=").List(norm("x"), norm("y")),
		jen.Id("theta").Op(":=").Add(pi()).Op("/").Lit(2).Comment("A zero vector is at a right angle to all."),
		jen.If(jen.Id("xNorm").Op("!=").Lit(0).Op("&&").Id("yNorm").Op("!=").Lit(0)).Block(
			jen.Id("theta").Op("=").Add(w.call("Angle", wholeRow("x"), wholeRow("y"))),
		))
}

func (w kernelWriter) Gaussian(k sketch.Gaussian) kernelFormula {
	gamma := "gamma"
	if w.modulated {
		gamma = "radialGamma"
	}
	return w.ofDistance(callMath("Exp", jen.Op("-").Id(gamma).Op("*").Id("r")), kernelParameters([]string{gamma}, k.Gamma))
}

func (w kernelWriter) InverseMultiquadric(k sketch.InverseMultiquadric) kernelFormula {
	return w.ofDistance(callMath("Pow", jen.Id("r").Op("+").Id("epsilon"), jen.Op("-").Id("alpha")),
		kernelParameters([]string{"epsilon", "alpha"}, k.Epsilon, k.Alpha))
}

// RationalQuadratic divides by one constant at a time, as their product may be beyond the range.
func (w kernelWriter) RationalQuadratic(k sketch.RationalQuadratic) kernelFormula {
	ratio := jen.Id("r").Op("/").Lit(2).Op("/").Id("alpha").Op("/").Id("sigma").Op("/").Id("sigma")
	return w.ofDistance(callMath("Exp", jen.Op("-").Id("alpha").Op("*").Add(callMath("Log1p", ratio))),
		kernelParameters([]string{"sigma", "alpha"}, k.Sigma, k.Alpha))
}

func (w kernelWriter) Matern12(k sketch.Matern12) kernelFormula {
	return w.ofDistance(callMath("Exp", jen.Op("-").Add(callMath("Sqrt", jen.Id("r"))).Op("/").Id("sigma")),
		kernelParameters([]string{"sigma"}, k.Sigma))
}

// ofDistance returns the formula for a value in terms of some constants and of r, which is ‖x − y‖².
func (w kernelWriter) ofDistance(value *jen.Statement, constants jen.Code) kernelFormula {
	return formulaOf(value, constants,
		jen.Id("r").Op(":=").Add(w.call("SquaredDistance", w.vector(0, "x"), w.vector(0, "y"), jen.Lit(w.normalize))))
}

func (w kernelWriter) Modulation(k sketch.Modulation) kernelFormula {
	w.modulated = true
	x, y := w.vector(len(w.vectors)-1, "x"), w.vector(len(w.vectors)-1, "y")
	radial, base := sketch.VisitRadial[kernelFormula](k.Radial, w), w.base(x, y)
	if k.Unit {
		constant := callMath("Sqrt", jen.Id("coef0")).Op("/").Add(callMath("Sqrt", jen.Id("gamma")))
		base = w.call("LiftedCosine", x, y, jen.Lit(w.normalize), constant)
	}
	steps := append([]jen.Code{polynomialParameters(k.Polynomial)}, radial.steps...)
	return formulaOf(callMath("Pow", jen.Id("base"), jen.Id("degree")).Op("*").Add(radial.value),
		append(steps, jen.Id("base").Op(":=").Add(base))...)
}

// base returns gamma x·y + coef0.
func (w kernelWriter) base(x, y jen.Code) *jen.Statement {
	return jen.Id("gamma").Op("*").Add(w.dot(x, y)).Op("+").Id("coef0")
}

// dot returns x·y, at unit length if the spec says so.
func (w kernelWriter) dot(x, y jen.Code) *jen.Statement {
	if w.normalize {
		return w.call("Cosine", x, y)
	}
	return w.call("Dot", x, y)
}

// call calls a function of the library that is copied into the sketcher.
func (w kernelWriter) call(function string, args ...jen.Code) *jen.Statement {
	return jen.Id(w.prefix + function).Call(args...)
}

func callMath(function string, args ...jen.Code) *jen.Statement {
	return jen.Qual("math", function).Call(args...)
}

func pi() *jen.Statement { return jen.Qual("math", "Pi") }

// vector returns one of those of a row, as a slice.
func (w kernelWriter) vector(i int, row string) jen.Code {
	if len(w.vectors) == 1 {
		return wholeRow(row)
	}
	return w.vectors[i].of(row)
}

func (v part) of(row string) jen.Code { return jen.Id(row).Index(jen.Lit(v.Start), jen.Lit(v.End)) }

// wholeRow returns a row as a slice.
func wholeRow(row string) *jen.Statement { return jen.Id(row).Index(jen.Empty(), jen.Empty()) }

func polynomialParameters(k sketch.Polynomial) jen.Code {
	return kernelParameters([]string{"gamma", "coef0", "degree"}, k.Gamma, k.Coef0, float64(k.Degree))
}

// kernelParameters declares constants on one line.
func kernelParameters(names []string, values ...float64) jen.Code {
	var ids []jen.Code
	for _, name := range names {
		ids = append(ids, jen.Id(name))
	}
	return jen.Const().List(ids...).Op("=").List(decimals(values)...)
}

// decimals returns numbers as a spec writes them, with no ".0" after a whole one.
func decimals(values []float64) []jen.Code {
	var numbers []jen.Code
	for _, v := range values {
		numbers = append(numbers, jen.Id(fmt.Sprint(v)))
	}
	return numbers
}

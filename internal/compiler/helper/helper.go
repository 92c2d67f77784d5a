// Package helper has a typed handle on each function of the packages support and draw
// that a plan can call. Each constructor takes what its function does, so a call with a
// wrong name or a wrong argument does not compile. The functions hold the documentation.
package helper

import "github.com/sketchgen/sketchgen/internal/compiler/plan"

type (
	// Floats is an expression for a []float64.
	Floats struct{ plan.Expr }
	// Ints is an expression for a []int32.
	Ints struct{ plan.Expr }
	// Rows is an expression for a function that returns each row of a matrix in turn.
	Rows struct{ plan.Expr }
	// Cubic is an expression for the coefficients of a hash.
	Cubic struct{ plan.Expr }
)

// None is a nil []float64.
var None = Floats{plan.Constant{}}

// The numbers of the spec's file of frequencies, of its center and of its spectrum.
var (
	Chosen   = Floats{plan.Embedded{Name: "Draws"}}
	Spectrum = Floats{plan.Embedded{Name: "Spectrum"}}
	Center   = Floats{plan.Embedded{Name: "Center"}}
)

func call(f *plan.Func, args ...plan.Expr) plan.Helper { return plan.Helper{Func: f, Args: args} }

func is[T int | bool](value T) plan.Expr { return plan.Constant{Value: value} }

func named(name string, value float64) plan.Expr { return plan.Constant{Value: value, Name: name} }

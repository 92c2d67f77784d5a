package plan

import (
	"reflect"
	"runtime"
	"strings"
)

// Helper calls a function of package support or draw, whose source is copied into
// generated code. Package helper makes them, with a typed constructor for each function.
type Helper struct {
	Func *Func
	Args []Expr // of a method, the first is its stream
}

// An Expr is an argument of a helper: a [Constant], an [Index], a [Ref] (the slice from
// there on), a [Span], a [Stream], [Seed], [Embedded], [Axes], [Entries] or another [Helper].
type Expr interface{ expr() }

// Constant is an int, a float64, a bool or nil.
type Constant struct {
	Value any
	Name  string // for generated code, if the value is too long to read
}

// A Stream is a source of random numbers.
type Stream struct {
	Label  Text
	Within []Text // the labels of the parts that derive its seed, outermost first
}

// Seed is that of the sketcher.
type Seed struct{}

// Embedded is the numbers of a file that the spec names, end to end. Generated code has them in a constant.
type Embedded struct {
	Name   string
	Single bool // they are float32, and not float64
}

// Axes is the bytes of the spec's axes, which generated code has in a constant too.
type Axes struct{}

// Entries is one of the two slices of a sparse row, by the name of its parameter.
type Entries string

// The slices of a sparse row.
const (
	Indices Entries = "index"
	Values  Entries = "value"
)

func (Entries) expr()  {}
func (Constant) expr() {}
func (Index) expr()    {}
func (Ref) expr()      {}
func (Stream) expr()   {}
func (Seed) expr()     {}
func (Embedded) expr() {}
func (Axes) expr()     {}
func (Helper) expr()   {}

// A Func is a handle on a Go function. It is made from the function itself, so its name cannot be wrong.
type Func struct {
	Name string
	// Variable, if it is set, names the result in generated code, on a line of its own.
	Variable string
	// Instances has the function for each choice of its type parameters.
	Instances []reflect.Value
}

// FuncOf returns the handle on a function or a method, given with each choice of its type parameters.
func FuncOf(instances ...any) *Func {
	f := new(Func)
	for _, instance := range instances {
		f.Instances = append(f.Instances, reflect.ValueOf(instance))
	}
	full := strings.TrimSuffix(runtime.FuncForPC(f.Instances[0].Pointer()).Name(), "[...]")
	f.Name = full[strings.LastIndexByte(full, '.')+1:]
	return f
}

// As sets the name of the result, and returns f.
func (f *Func) As(variable string) *Func {
	f.Variable = variable
	return f
}

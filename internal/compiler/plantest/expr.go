package plantest

import (
	"fmt"
	"reflect"

	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/draw"
)

// eval returns the value of an expression, or the zero Value for nil.
func (f *frame[F]) eval(e plan.Expr) reflect.Value {
	switch e := e.(type) {
	case plan.Constant:
		return reflect.ValueOf(e.Value)
	case plan.Index:
		return reflect.ValueOf(e.Value(f.counters))
	case plan.Ref:
		whole := f.memory[e.Array]
		if e.Array.Role == plan.Argument {
			whole = f.arguments[e.Array.Name]
		}
		return whole.Slice(e.At.Value(f.counters), whole.Len())
	case plan.Span:
		return f.eval(e.Ref).Slice(0, e.Len)
	case plan.Seed:
		return reflect.ValueOf(f.seed)
	case plan.Entries:
		return reflect.ValueOf(map[plan.Entries]any{plan.Indices: f.Index, plan.Values: f.Value}[e])
	case plan.Embedded:
		return reflect.ValueOf(f.chosen)
	case plan.Axes:
		return reflect.ValueOf(f.axes)
	case plan.Stream:
		seed := f.seed
		for _, part := range e.Within {
			seed = draw.Subseed(seed, part.Value(f.counters))
		}
		return reflect.ValueOf(draw.NewStream(seed, e.Label.Value(f.counters)))
	case plan.Helper:
		return f.helper(e)[0]
	}
	panic(fmt.Sprintf("plantest: cannot evaluate a %T", e))
}

// helper calls the instance of a function that takes the helper's arguments.
func (f *frame[F]) helper(h plan.Helper) []reflect.Value {
	args := make([]reflect.Value, len(h.Args))
	for i, arg := range h.Args {
		args[i] = f.eval(arg)
	}
	for _, instance := range h.Func.Instances {
		if converted, ok := convert(args, instance.Type()); ok {
			return instance.Call(converted)
		}
	}
	panic(fmt.Sprintf("plantest: no instance of %s takes %v", h.Func.Name, args))
}

// convert gives arguments the types of a function's parameters, as the compiler does for constants.
func convert(args []reflect.Value, function reflect.Type) (converted []reflect.Value, ok bool) {
	for i, arg := range args {
		want := function.In(min(i, function.NumIn()-1))
		if function.IsVariadic() && i >= function.NumIn()-1 {
			want = want.Elem()
		}
		switch {
		case !arg.IsValid():
			converted = append(converted, reflect.Zero(want))
		case arg.CanConvert(want):
			converted = append(converted, arg.Convert(want))
		default:
			return nil, false
		}
	}
	return converted, true
}

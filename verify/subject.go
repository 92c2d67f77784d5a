package verify

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"unsafe"
)

// A subject calls a sketcher of any precision, field and size with float64.
type subject struct {
	Sketcher
	window
	out int // floats in a row of features
}

// A prepared is a query in the place of its sketcher.
type prepared struct {
	Sketcher
	query reflect.Value
}

// receiver returns the value whose methods are called.
func (s subject) receiver() reflect.Value {
	if p, ok := s.Sketcher.(prepared); ok {
		return p.query
	}
	return reflect.ValueOf(s.Sketcher)
}

// query returns a subject with the methods of a query for y. A sketcher in another process stands for its last query.
func (s subject) query(y []float64) (subject, error) {
	if _, remote := s.Sketcher.(elsewhere); remote || !s.has("Query") {
		_, err := s.call("Query", y)
		return s, err
	}
	q := reflect.New(s.receiver().MethodByName("Query").Type().In(0).Elem())
	_, err := s.call("Query", q.Interface(), y)
	s.Sketcher = prepared{s.Sketcher, q}
	return s, err
}

func (s subject) has(method string) bool {
	remote, ok := s.Sketcher.(elsewhere)
	if ok {
		return remote.Has(method)
	}
	return s.receiver().MethodByName(method).IsValid()
}

// batch sketches rows by SketchBatch, or by SketchSparse if they cannot be dense.
func (s subject) batch(x []float64) ([]float64, error) {
	if s.index != nil {
		return s.eachRow(s.sparse, x)
	}
	dst := s.blank(len(x) / s.width)
	_, err := s.call("SketchBatch", output(dst), x)
	return dst, err
}

func (s subject) parallel(x []float64) ([]float64, error) {
	dst := s.blank(len(x) / s.width)
	_, err := s.call("SketchParallel", context.Background(), output(dst), x, 3)
	return dst, err
}

func (s subject) eachRow(sketch func(dst output, x []float64) error, x []float64) ([]float64, error) {
	dst := s.blank(len(x) / s.width)
	for r := range len(x) / s.width {
		if err := sketch(dst[r*s.out:][:s.out], x[r*s.width:][:s.width]); err != nil {
			return nil, err
		}
	}
	return dst, nil
}

func (s subject) single(dst output, x []float64) error {
	args := []any{dst}
	for _, n := range s.lengths {
		args, x = append(args, x[:n]), x[n:]
	}
	_, err := s.call("Sketch", args...)
	return err
}

func (s subject) sparse(dst output, x []float64) error {
	index, value := s.entries(x)
	_, err := s.call("SketchSparse", dst, index, value)
	return err
}

// entries returns the non-zeros of x backwards, the first of them in two halves.
func (s subject) entries(x []float64) (index []int32, value []float64) {
	for i, v := range slices.Backward(x) {
		if v != 0 {
			index, value = append(index, s.column(i)), append(value, v)
		}
	}
	if len(index) > 0 {
		half := 0.0
		if !(math.Abs(value[0]) < 0x1p-125) { // Half of a smaller one may be no float32.
			value[0] /= 2
			half = value[0]
		}
		index, value = append(index, index[0]), append(value, half)
	}
	return index, value
}

func (w window) column(i int) int32 {
	if w.index == nil {
		return int32(i)
	}
	return w.index[i]
}

// ascending passes all of x in order, with up to so many zeros from outside the
// window between its entries. A long row is summed in another way than a short one.
func (s subject) ascending(x []float64, zeros int) ([]float64, error) {
	var index []int32
	var value []float64
	next := int32(0)
	for i, v := range x {
		at := s.column(i)
		for skipped := range min(at-next, int32(zeros/len(x))) {
			index, value = append(index, next+skipped), append(value, 0)
		}
		index, value, next = append(index, at), append(value, v), at+1
	}
	dst := s.blank(1)
	_, err := s.call("SketchSparse", output(dst), index, value)
	return dst, err
}

// blank returns rows of NaN, in which a feature that is never written shows.
func (s subject) blank(rows int) []float64 { return slices.Repeat([]float64{math.NaN()}, rows*s.out) }

// output marks the argument that a call writes.
type output []float64

// isCrash tells a panic from an error that a method returned.
func isCrash(err error) bool { return strings.Contains(err.Error(), " crashed: ") }

// call is invoke for a method that returns a number, or nothing.
func (s subject) call(name string, args ...any) (float64, error) {
	result, err := s.invoke(name, args...)
	if single, ok := result.(float32); ok {
		return float64(single), err
	}
	number, _ := result.(float64)
	return number, err
}

// invoke runs a method, with each []float64, []uint64 or []byte converted to the slice
// or the array that it takes. It is an error for the method to change floats that are no output.
func (s subject) invoke(name string, args ...any) (result any, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("%s crashed: %v", name, r)
		}
	}()
	if !s.has(name) {
		return nil, fmt.Errorf("the sketcher has no method %s", name)
	}
	method := s.receiver().MethodByName(name)
	values, readers := make([]reflect.Value, len(args)), make([]func() []float64, len(args))
	for i, arg := range args {
		switch arg := arg.(type) {
		case output:
			values[i], readers[i] = convert(arg, parameter(method.Type(), i))
		case []float64:
			values[i], readers[i] = convert(arg, parameter(method.Type(), i))
		case []uint64, []byte:
			values[i] = reflect.ValueOf(arg).Convert(parameter(method.Type(), i))
		default:
			values[i] = reflect.ValueOf(arg)
		}
	}
	for _, v := range method.Call(values) {
		switch v := v.Interface().(type) {
		case nil:
		case error:
			err = v
		default:
			result = v
		}
	}
	for i, arg := range args {
		switch arg := arg.(type) {
		case output:
			copy(arg, readers[i]())
		case []float64:
			if !slices.EqualFunc(arg, readers[i](), same) {
				return nil, fmt.Errorf("%s changed its input", name)
			}
		}
	}
	return result, err
}

// parameter returns the type of argument i.
func parameter(method reflect.Type, i int) reflect.Type {
	if last := method.NumIn() - 1; method.IsVariadic() && i >= last {
		return method.In(last).Elem()
	}
	return method.In(i)
}

// convert returns values as the slice or pointer to an array that t is, of real
// or complex numbers, and a function that reads them back.
func convert(values []float64, t reflect.Type) (reflect.Value, func() []float64) {
	element := t.Elem()
	if t.Kind() == reflect.Pointer {
		element = element.Elem()
	}
	if kind := element.Kind(); kind == reflect.Float32 || kind == reflect.Complex64 {
		return convertAs[float32](values, t, element)
	}
	return convertAs[float64](values, t, element)
}

func convertAs[T float32 | float64](values []float64, t, element reflect.Type) (reflect.Value, func() []float64) {
	memory := make([]T, len(values))
	for i, v := range values {
		memory[i] = T(v)
	}
	parts := int(element.Size() / unsafe.Sizeof(T(0)))
	return reflect.SliceAt(element, unsafe.Pointer(unsafe.SliceData(memory)), len(values)/parts).Convert(t), func() []float64 {
		after := make([]float64, len(memory))
		for i, v := range memory {
			after[i] = float64(v)
		}
		return after
	}
}

func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

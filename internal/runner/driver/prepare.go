package driver

import (
	"encoding/json"
	"reflect"
)

// prepare calls that method. The arguments are dst, a number for each column, and a text for each as JSON.
func (s *server) prepare(method reflect.Value, args [][]byte) Response {
	dst, row := method.Type().In(0), reflect.New(method.Type().In(1).Elem())
	if row.Elem().Kind() == reflect.Array {
		return s.call(method, args[:2])
	}
	SetRow(row.Interface(), args[1], args[2])
	buffer := s.arenas[0].place(len(args[0]), true)
	copy(buffer, args[0])
	method.Call([]reflect.Value{view(buffer, dst), row})
	return Response{Args: [][]byte{buffer}}
}

// SetRow sets what row points to, from a number and a text for each column.
func SetRow(row any, numbers, encoded []byte) {
	var texts []string
	if err := json.Unmarshal(encoded, &texts); err != nil {
		panic(err)
	}
	columns, size := reflect.ValueOf(row).Elem(), len(numbers)/len(texts)
	column := columns.Index
	if columns.Kind() == reflect.Struct {
		column = columns.Field
	}
	for i, text := range texts {
		if c := column(i); c.CanFloat() {
			c.SetFloat(element(numbers[i*size:], size))
		} else {
			c.SetString(text)
		}
	}
}

// Bounds returns what the method Interval gives for a row, which is as for [SetRow]; or nil if there is no such method.
// Package verify also calls it for a sketcher in its own process.
func Bounds(sketcher any, numbers, texts []byte) []float64 {
	method := reflect.ValueOf(sketcher).MethodByName("Interval")
	if !method.IsValid() {
		return nil
	}
	row := reflect.New(method.Type().In(0).Elem())
	SetRow(row.Interface(), numbers, texts)
	bounds := method.Call([]reflect.Value{row})
	return []float64{bounds[0].Float(), bounds[1].Float()}
}

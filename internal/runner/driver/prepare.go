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
	var texts []string
	if err := json.Unmarshal(args[2], &texts); err != nil {
		return Response{Err: err.Error()}
	}
	size := int(dst.Elem().Elem().Size())
	for i, text := range texts {
		if field := row.Elem().Field(i); field.CanFloat() {
			field.SetFloat(element(args[1][i*size:], size))
		} else {
			field.SetString(text)
		}
	}
	buffer := s.arenas[0].place(len(args[0]), true)
	copy(buffer, args[0])
	method.Call([]reflect.Value{view(buffer, dst), row})
	return Response{Args: [][]byte{buffer}}
}

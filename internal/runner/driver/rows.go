package driver

import (
	"encoding/json"
	"reflect"
)

// Served is what the calls on a whole row give. The result of a method that the sketcher lacks is nil.
type Served struct {
	Refusal                                   string // of the JSON, or ""
	Columns, Doubts                           []string
	Inputs, Predictions, Probabilities, Parts []float64
}

// ServeRow takes a row through those calls, as a service would, and explains its first target.
// Package verify also calls it for a sketcher in its own process.
func ServeRow(sketcher any, text []byte) (s Served) {
	receiver := reflect.ValueOf(sketcher)
	check := receiver.MethodByName("Check")
	row := reflect.New(check.Type().In(0).Elem())
	if err := json.Unmarshal(text, row.Interface()); err != nil {
		return Served{Refusal: err.Error()}
	}
	if joined, ok := check.Call([]reflect.Value{row})[0].Interface().(interface{ Unwrap() []error }); ok {
		for _, err := range joined.Unwrap() {
			s.Doubts = append(s.Doubts, err.Error())
		}
	}
	names := receiver.MethodByName("Columns").Call(nil)[0]
	for i := range names.Len() {
		s.Columns = append(s.Columns, names.Index(i).String())
	}
	result := func(name string, more ...reflect.Value) (numbers []float64) {
		method := receiver.MethodByName(name)
		if !method.IsValid() {
			return nil
		}
		dst := reflect.New(method.Type().In(0).Elem())
		for i := range dst.Elem().Len() {
			dst.Elem().Index(i).SetFloat(12345) // which shows if it is not written
		}
		method.Call(append([]reflect.Value{dst, row}, more...))
		for i := range dst.Elem().Len() {
			numbers = append(numbers, dst.Elem().Index(i).Float())
		}
		return numbers
	}
	s.Inputs, s.Predictions, s.Probabilities = result("Prepare"), result("PredictRow"), result("ProbabilitiesRow")
	s.Parts = result("Explain", reflect.ValueOf(0))
	return s
}

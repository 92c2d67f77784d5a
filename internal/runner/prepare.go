package runner

import (
	"encoding/json"

	"github.com/sketchgen/sketchgen/internal/runner/driver"
)

// Prepare calls the generated method, on a row in which each field has a number or a text, as its type asks.
func (r Remote[T]) Prepare(dst, numbers []T, texts []string) error {
	encoded, err := json.Marshal(texts)
	if err != nil {
		return err
	}
	return r.do("Prepare", memory(dst), memory(numbers), encoded)
}

// ServeRow calls [driver.ServeRow].
func (r Remote[T]) ServeRow(text []byte) (driver.Served, error) {
	response, err := r.call("ServeRow", text)
	return response.Served, err
}

// Bounds runs [driver.Bounds].
func (r Remote[T]) Bounds(numbers, texts []byte) ([]float64, error) {
	response, err := r.call("Bounds", numbers, texts)
	return response.Numbers, err
}

// PrepareSparse calls the generated method.
func (r Remote[T]) PrepareSparse(index []int32, value []T) error {
	return r.do("PrepareSparse", memory(index), memory(value))
}

// Probabilities calls the generated method.
func (r Remote[T]) Probabilities(dst, x []T) error {
	return r.do("Probabilities", memory(dst), memory(x))
}

// Variance calls the generated method.
func (r Remote[T]) Variance(dst, x []T) error { return r.do("Variance", memory(dst), memory(x)) }

// Noise calls the generated method.
func (r Remote[T]) Noise() ([]float64, error) {
	response, err := r.call("Noise")
	return response.Numbers, err
}

// ProbabilitiesSparse calls the generated method.
func (r Remote[T]) ProbabilitiesSparse(dst []T, index []int32, value []T) error {
	return r.do("ProbabilitiesSparse", memory(dst), memory(index), memory(value))
}

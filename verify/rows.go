package verify

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/runner/driver"
)

// rows checks the calls on a whole row, which it sends as JSON under the names of the columns.
func (c checker) rows() (string, error) {
	if !c.sketcher.has("Check") {
		return "", errors.New("prepare has the key typical, but the sketcher has no method Check: run go generate")
	}
	var names []string
	for i, column := range c.Prepare {
		names = append(names, prepare.Field{Column: column, Place: i}.Label())
	}
	if len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names) {
		return "", skip("two columns have one name, so only the generated tests can tell them apart")
	}
	numbers, texts := prepare.TypicalRow(c.Prepare)
	typical, err := c.serve(names, numbers, texts)
	if err != nil {
		return "", err
	}
	for n, offset := range []float64{math.NaN(), -3, 0.25, 1, 0, 0, 0, 0, 2} {
		numbers, texts := prepare.Example(c.Prepare, n, offset)
		got, err := c.serve(names, numbers, texts)
		if err == nil && got.Predictions != nil {
			err = c.rowPredictions(got, numbers, texts)
		}
		if err != nil {
			return "", err
		}
	}
	return "UnmarshalJSON, Columns, Check" + strings.Repeat(", PredictRow, Explain", min(1, len(typical.Predictions))) +
		strings.Repeat(", ProbabilitiesRow", min(1, len(typical.Probabilities))), nil
}

// serve returns what the sketcher makes of a row, once its inputs and its doubts agree with their definition.
func (c checker) serve(names []string, numbers []float64, texts []string) (got driver.Served, err error) {
	numbers = c.probes().rounded(numbers)
	text, err := c.asJSON(names, numbers, texts)
	if err == nil {
		got, err = c.sketcher.served(text)
	}
	switch {
	case err != nil:
		return got, err
	case got.Refusal != "":
		return got, fmt.Errorf("the method UnmarshalJSON refuses %.200s: %s", text, got.Refusal)
	case !slices.Equal(got.Columns, names):
		return got, fmt.Errorf("the method Columns gives %.200q, but prepare has %.200q: run go generate", got.Columns, names)
	}
	preparer, want := prepare.New(c.Prepare), make([]float64, c.InputDim())
	odd := preparer.Row(want, numbers, texts)
	if !slices.EqualFunc(got.Doubts, odd, func(doubt string, o prepare.Oddity) bool { return strings.HasPrefix(doubt, names[o.Column]+": ") }) {
		return got, fmt.Errorf("the method Check gives %.200q for %.200s, in which %d cells are odd", got.Doubts, text, len(odd))
	}
	return got, c.sameInputs("Prepare, after UnmarshalJSON,", got.Inputs, want, preparer)
}

// asJSON leaves a gap out of an object, and makes it null in an array.
func (c checker) asJSON(names []string, numbers []float64, texts []string) ([]byte, error) {
	object, array := map[string]any{}, make([]any, len(names))
	for i, column := range c.Prepare {
		switch x := numbers[i]; {
		case column.IsText():
			array[i] = texts[i]
		case math.IsNaN(x):
			continue
		case math.IsInf(x, 0):
			array[i] = fmt.Sprint(x)
		default:
			array[i] = x
		}
		object[names[i]] = array[i]
	}
	if prepare.Names(c.Prepare) == nil {
		return json.Marshal(array)
	}
	return json.Marshal(object)
}

func (s subject) served(text []byte) (got driver.Served, err error) {
	if remote, ok := s.Sketcher.(interface {
		ServeRow(text []byte) (driver.Served, error)
	}); ok {
		return remote.ServeRow(text)
	}
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("a call on a row crashed: %v", r)
		}
	}()
	return driver.ServeRow(s.Sketcher, text), nil
}

// rowPredictions holds them to those of the row's inputs. It tries a few of the columns of a wide row.
func (c checker) rowPredictions(got driver.Served, numbers []float64, texts []string) error {
	explained := "Predict"
	of := func(x []float64) ([]float64, error) {
		dst := make(output, len(got.Predictions))
		_, err := c.sketcher.call(explained, dst, x)
		return dst, err
	}
	whole, err := of(got.Inputs)
	if err == nil && !slices.EqualFunc(whole, got.Predictions, same) {
		return fmt.Errorf("the method PredictRow gives %.6g, but Prepare and Predict give %.6g", got.Predictions, whole)
	}
	if got.Probabilities != nil && err == nil {
		explained = "Probabilities"
		if whole, err = of(got.Inputs); err == nil && !slices.EqualFunc(whole, got.Probabilities, same) {
			return fmt.Errorf("the method ProbabilitiesRow gives %.6g, but Prepare and Probabilities give %.6g", got.Probabilities, whole)
		}
	}
	typicalNumbers, typicalTexts := prepare.TypicalRow(c.Prepare)
	for i := 0; i < len(c.Prepare) && err == nil; i += 1 + len(c.Prepare)/32 {
		otherNumbers, otherTexts := slices.Clone(numbers), slices.Clone(texts)
		otherNumbers[i], otherTexts[i] = typicalNumbers[i], typicalTexts[i]
		var without []float64
		if without, err = c.sketcher.prepared(len(got.Inputs), c.probes().rounded(otherNumbers), otherTexts); err == nil {
			without, err = of(without)
		}
		if err != nil {
			break
		}
		if want := whole[0] - without[0]; math.Abs(want) < c.format().Largest && !(math.Abs(got.Parts[i]-want) <= c.format().Tolerance*math.Abs(want)) {
			return fmt.Errorf("the method Explain gives %g for column %d, but its typical value changes the prediction by %g", got.Parts[i], i+1, want)
		}
	}
	return err
}

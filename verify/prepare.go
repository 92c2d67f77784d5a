package verify

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/sketchgen/sketchgen/internal/calibrate"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// prepare compares Prepare with the key of that name: on gaps, on every category, and on numbers all along each curve.
func (c checker) prepare() (string, error) {
	switch {
	case c.Prepare == nil:
		return "", errors.New("the sketcher has the method Prepare, but the spec has no prepare: run go generate")
	case !c.sketcher.has("Prepare"):
		return "", errors.New("the spec has prepare, but the sketcher has no such method: run go generate")
	}
	rows, agreeing := 66, "Prepare"
	for _, column := range c.Prepare {
		rows = max(rows, 2*len(column.Categories)+2)
	}
	preparer, want := prepare.New(c.Prepare), make([]float64, c.InputDim())
	for n := range rows {
		offset := 8 * (float64(n)/float64(rows) - 0.5)
		if n == 0 {
			offset = math.NaN()
		}
		numbers, texts := prepare.Example(c.Prepare, n, offset)
		preparer.Row(want, c.probes().rounded(numbers), texts)
		got, err := c.sketcher.prepared(len(want), numbers, texts)
		if err = errors.Join(err, c.sameInputs("Prepare", got, want, preparer)); err != nil {
			return "", err
		}
		if !c.sketcher.has("PrepareSparse") {
			continue
		}
		index := make([]int32, len(numbers))
		for i := range index {
			index[i] = int32(len(index) - 1 - i)
		}
		slices.Reverse(numbers)
		_, err = c.sketcher.call("PrepareSparse", index, output(numbers))
		slices.Reverse(numbers)
		if err = errors.Join(err, c.sameInputs("PrepareSparse", numbers, want, preparer)); err != nil {
			return "", err
		}
		agreeing = "Prepare, PrepareSparse"
	}
	return agreeing, nil
}

func (c checker) sameInputs(method string, got, want []float64, p *prepare.Preparer) error {
	for i := range got {
		if !(math.Abs(got[i]-want[i]) <= c.format().Tolerance*(p.Unit(i, len(got))+math.Abs(want[i]))) {
			if unit := p.Unit(i, len(got)); unit != 1 {
				return fmt.Errorf("the method %s gives %g for a sum of the tables, want %g", method, got[i]/unit, want[i]/unit)
			}
			return fmt.Errorf("the method %s gives %g for column %d, want %g", method, got[i], p.ColumnOf(i)+1, want[i])
		}
	}
	return nil
}

// prepared calls Prepare on a row in which each field has a number or a text, as its type asks.
func (s subject) prepared(inputs int, numbers []float64, texts []string) ([]float64, error) {
	dst := slices.Repeat([]float64{math.NaN()}, inputs)
	if _, remote := s.Sketcher.(elsewhere); remote {
		_, err := s.call("Prepare", output(dst), numbers, texts)
		return dst, err
	}
	row := reflect.New(s.receiver().MethodByName("Prepare").Type().In(1).Elem())
	if row.Elem().Kind() == reflect.Array {
		_, err := s.call("Prepare", output(dst), numbers)
		return dst, err
	}
	if row.Elem().NumField() != len(numbers) {
		return nil, fmt.Errorf("a row has %d fields, but prepare has %d columns: run go generate", row.Elem().NumField(), len(numbers))
	}
	for i, x := range numbers {
		if field := row.Elem().Field(i); field.CanFloat() {
			field.SetFloat(x)
		} else {
			field.SetString(texts[i])
		}
	}
	_, err := s.call("Prepare", output(dst), row.Interface())
	return dst, err
}

// probabilities requires those that the file's calibration makes of the sketcher's own scores.
func (c checker) probabilities(calibration calibrate.Calibration, classes int, rows [][]float64) error {
	k := c.sketcher
	for _, x := range rows {
		index, value := k.entries(x)
		for suffix, args := range map[string][]any{"": {x}, "Sparse": {index, value}} {
			if suffix == "" && c.SparseOnly() {
				continue
			}
			scores, got := make(output, classes), make(output, classes)
			_, predictErr := k.call("Predict"+suffix, append([]any{scores}, args...)...)
			_, err := k.call("Probabilities"+suffix, append([]any{got}, args...)...)
			if err = errors.Join(predictErr, err); err != nil {
				return err
			}
			for t, want := range calibration.Probabilities(scores) {
				if !same(got[t], want) && !(math.Abs(got[t]-want) <= c.format().Tolerance) {
					return fmt.Errorf("the method Probabilities%s gives %g for class %d, but the scores give %g", suffix, got[t], t, want)
				}
			}
		}
	}
	return nil
}

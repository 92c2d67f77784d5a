package modelfile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
)

// MaxClasses catches a column of measurements that was taken for classes.
const MaxClasses = 10000

// ErrManyClasses is the error for more than that.
var ErrManyClasses = fmt.Errorf("there are more than %d classes: if the labels are measurements, use regression", MaxClasses)

// SortClasses puts names in the order of a model: by their value, if they are numbers, and otherwise as text.
func SortClasses(classes []string) ([]string, error) {
	switch {
	case len(classes) == 1:
		return nil, fmt.Errorf("all rows have the single class %q: a classifier needs two or more", classes[0])
	case len(classes) > MaxClasses:
		return nil, ErrManyClasses
	}
	number := func(name string) float64 {
		v, _ := strconv.ParseFloat(name, 64)
		return v
	}
	slices.SortFunc(classes, func(a, b string) int { return cmp.Or(cmp.Compare(number(a), number(b)), cmp.Compare(a, b)) })
	return classes, nil
}

// Class returns the name of the class with the highest of the scores, or "" if one is NaN.
func (f About) Class(scores []float64) string {
	if floats.HasNaN(scores) {
		return ""
	}
	return f.Classes[floats.MaxIdx(scores)]
}

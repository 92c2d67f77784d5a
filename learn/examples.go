package learn

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
)

// An example is the features of a row, with its targets or its class.
type example[T Float] struct {
	z     []T
	y     []float64
	class string
	row   int64 // its place in the stream, if it is kept
}

// target returns target t. A class is +1 for its own target and −1 for the others.
func (e example[T]) target(t int, classes []string) float64 {
	switch {
	case classes == nil:
		return e.y[t]
	case e.class == classes[t]:
		return 1
	}
	return -1
}

// A task is what the rows of a learner have had so far.
type task struct {
	targets  int // of a regression
	classify bool
}

const maxClasses = modelfile.MaxClasses

// eachExample checks rows with targets y, or else with classes, against the task.
func eachExample[T Float](k *task, s Sketcher[T], x []T, y []float64, classes []string, use func(example[T]) error) error {
	rows, err := countRows(s, x)
	if err != nil || rows+len(y)+len(classes) == 0 {
		return err
	}
	now := task{classify: classes != nil}
	if !now.classify {
		now.targets = cmp.Or(k.targets, max(1, len(y)/max(1, rows)))
		err = checkTargets(y, rows, now.targets)
	} else if len(classes) != rows {
		err = fmt.Errorf("learn: there are %d classes for %d rows: give one for each", len(classes), rows)
	}
	if err = cmp.Or(err, k.adopt(now)); err != nil {
		return err
	}
	return eachFeatures(s, x, func(r int, z []T) error {
		if now.classify {
			return use(example[T]{z: z, class: classes[r]})
		}
		return use(example[T]{z: z, y: y[r*now.targets:][:now.targets]})
	})
}

func (k *task) adopt(other task) error {
	if *k != (task{}) && other != (task{}) && *k != other {
		return errors.New("learn: these rows have other targets than the earlier ones: give all rows classes, or the same number of targets")
	}
	*k = cmp.Or(*k, other)
	return nil
}

// sortClasses returns the names in the order of a model.
func sortClasses[V any](set map[string]V) ([]string, error) {
	classes, err := modelfile.SortClasses(slices.Collect(maps.Keys(set)))
	if err != nil {
		return nil, fmt.Errorf("learn: %w", err)
	}
	return classes, nil
}

var errManyClasses = fmt.Errorf("learn: %w", modelfile.ErrManyClasses)

package learn

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
)

// An example is the features of a row, with its targets or its class.
type example[T Float] struct {
	z     []T
	y     []float64
	class int // its place in [task.classes]
}

// A task is what the rows of a learner have had so far.
type task struct {
	classify bool
	targets  int      // of a regression
	classes  []string // in the order that they came in
	places   map[string]int
}

// eachExample checks rows with targets y, or else with classes, against the task.
func eachExample[T Float](k *task, s Sketcher[T], x []T, y []float64, classes []string, use func(example[T]) error) error {
	rows, err := countRows(s, x)
	if err != nil || rows+len(y)+len(classes) == 0 {
		return err
	}
	targets := 0
	if classes == nil {
		targets = cmp.Or(k.targets, max(1, len(y)/max(1, rows)))
		err = checkTargets(y, rows, targets)
	} else if len(classes) != rows {
		err = fmt.Errorf("learn: there are %d classes for %d rows: give one for each", len(classes), rows)
	}
	if err = cmp.Or(err, k.adopt(classes != nil, targets)); err != nil {
		return err
	}
	return eachFeatures(s, x, func(r int, z []T) error {
		if classes == nil {
			return use(example[T]{z: z, y: y[r*targets:][:targets]})
		}
		if _, known := k.places[classes[r]]; !known {
			if len(k.classes) == modelfile.MaxClasses {
				return ours(modelfile.ErrManyClasses)
			}
			k.places[classes[r]], k.classes = len(k.classes), append(k.classes, classes[r])
		}
		return use(example[T]{z: z, class: k.places[classes[r]]})
	})
}

// adopt takes the first kind of label, and refuses any other.
func (k *task) adopt(classify bool, targets int) error {
	switch {
	case !classify && targets == 0:
	case !k.classify && k.targets == 0:
		*k = task{classify: classify, targets: targets, places: map[string]int{}}
	case k.classify != classify || k.targets != targets:
		return ours(solver.ErrOtherTargets)
	}
	return nil
}

// A batch is copies of some examples.
type batch[T Float] struct {
	z      [][]T
	labels dataset.Labels // without the names of the classes
}

func (b *batch[T]) add(e example[T]) {
	b.z = append(b.z, slices.Clone(e.z))
	if e.y == nil {
		b.labels.Class = append(b.labels.Class, e.class)
	}
	for t, y := range e.y {
		if t == len(b.labels.Values) {
			b.labels.Values = append(b.labels.Values, nil)
		}
		b.labels.Values[t] = append(b.labels.Values[t], y)
	}
}

func (b batch[T]) subset(index []int) (some batch[T]) {
	for _, i := range index {
		some.z = append(some.z, b.z[i])
	}
	some.labels = b.labels.Subset(index)
	return some
}

// addTo adds the examples of a task to some sums.
func (b batch[T]) addTo(sums *solver.Sums, k task) error {
	if len(b.z) == 0 {
		return nil
	}
	b.labels.Classes = k.classes
	return ours(sums.Add(context.Background(), feature.Stored(b.z), b.labels, nil))
}

// sorted returns the labels with their classes in the order of a model.
func (b batch[T]) sorted(k task) (labels dataset.Labels, err error) {
	if !k.classify {
		return b.labels, nil
	}
	labels.Classes, err = modelfile.SortClasses(slices.Clone(k.classes))
	places := make([]int, len(k.classes))
	for place, name := range labels.Classes {
		places[k.places[name]] = place
	}
	for _, class := range b.labels.Class {
		labels.Class = append(labels.Class, places[class])
	}
	return labels, ours(err)
}

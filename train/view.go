package train

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/learning/relevance"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/learning/survey"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A view is one way to prepare the table. What it takes from the labels, it learns for each fold without that fold's held-out rows.
type view struct {
	folds []geometry
	// whole learns it from all rows.
	whole func(ctx context.Context) (geometry, error)
}

// A geometry is a preparation, with the bandwidth and the ridge that seem to suit it.
type geometry struct {
	columns         []prepare.Column // nil if the rows are inputs already
	distance, ridge float64
}

func (s *search) inputs(g geometry) int {
	if g.columns == nil {
		return s.table.Width
	}
	return prepare.Inputs(g.columns)
}

// examples returns some rows of the table, prepared.
func (s *search) examples(g geometry, index []int) solver.Examples {
	all := s.all
	all.Rows = s.table.Prepared(g.columns)
	return all.Subset(index)
}

// fixedView returns the view of a preparation that needs no labels.
func (s *search) fixedView(columns []prepare.Column) *view {
	g := geometry{columns: columns, distance: s.typicalDistance(columns), ridge: 0.1}
	return &view{slices.Repeat([]geometry{g}, len(s.folds)), func(context.Context) (geometry, error) { return g, nil }}
}

// typicalDistance returns the median one between rows that differ.
func (s *search) typicalDistance(columns []prepare.Column) float64 {
	if s.Keys.Normalize || s.hashes() {
		return 1
	}
	read, order := s.table.Prepared(columns).Reader(), solver.Shuffled(s.table.Len(), 0)
	var distances []float64
	var last []float64
	for _, i := range order[:min(len(order), 300)] {
		row, _ := read(i) // The table is in memory.
		x := slices.Clone(row.Dense(make([]float64, s.inputs(geometry{columns: columns}))))
		if last != nil && !slices.Equal(x, last) {
			distances = append(distances, floats.Distance(x, last, 2))
		}
		last = x
	}
	if slices.Sort(distances); distances == nil {
		return 1
	}
	return distances[len(distances)/2]
}

// standardised gives each column unit variance. Sparse rows are only scaled, so that they stay sparse.
func (s *search) standardised() (columns []prepare.Column) {
	for _, c := range s.table.Columns {
		if s.table.Sparse && !c.Plain.IsText() {
			c.Plain = prepare.Column{Scale: c.Plain.Scale}
		}
		columns = append(columns, c.Plain)
	}
	return columns
}

// fewAlike is the width from which columns are taken to have one unit, as pixels and embeddings do, if their spreads allow.
const fewAlike = 32

// sharedView gives all columns the same scale, or returns nil. Standardising would blow up those that hardly vary.
func (s *search) sharedView() *view {
	columns := s.standardised()
	var scales []float64
	for _, c := range columns {
		if c.IsText() {
			return nil
		}
		if c.Scale > 0 {
			scales = append(scales, c.Scale)
		}
	}
	if slices.Sort(scales); len(scales) < fewAlike || scales[len(scales)-1] > 30*scales[len(scales)/2] {
		return nil
	}
	shared := survey.Rounded(floats.Norm(scales, 2)/math.Sqrt(float64(len(scales))), 3)
	for c := range columns {
		if !columns[c].Unused {
			columns[c].Center, columns[c].Scale = 0, shared
		}
	}
	return s.fixedView(columns)
}

// The steps that learn the weights, and then the curves too.
const weightSteps, curveSteps = 40, 60

// mostCurves is the width above which columns get none: there would be more to learn than a batch of rows can teach.
const mostCurves = 200

// learnedViews returns the view with a weight for each column, and perhaps that with curves too.
func (s *search) learnedViews(ctx context.Context, f family, start *view) ([]*view, error) {
	radial, isRadial := f.kernel.(sketch.Radial)
	if !isRadial || f.Normalize || start.folds[0].columns == nil {
		return nil, nil
	}
	kernel := sketch.WithUnitBandwidth(radial)
	learn := func(ctx context.Context, from geometry, index []int, stages int) (all []geometry, err error) {
		l := relevance.New(s.table, s.all, index, kernel, from.columns, from.distance)
		for _, steps := range []int{weightSteps, curveSteps}[:stages] {
			if len(all) > 0 && (s.table.Sparse || len(s.table.Columns) > mostCurves || !l.Bend()) {
				break
			}
			if err := l.Descend(ctx, steps, func() { s.meter.add(s.stepWork()) }); err != nil {
				return nil, err
			}
			var g geometry
			g.columns, g.distance, g.ridge = l.Result()
			all = append(all, g)
		}
		return all, nil
	}
	var views []*view
	for k, fold := range s.folds {
		stages, err := learn(ctx, start.folds[k], fold.training, 2)
		if err != nil {
			return nil, err
		}
		for stage, g := range stages {
			if k == 0 {
				views = append(views, &view{whole: func(ctx context.Context) (geometry, error) {
					if len(s.folds) == 1 { // A few more rows would change little, and the bandwidth is known to suit this.
						return g, nil
					}
					from, err := start.whole(ctx)
					if err != nil {
						return g, err
					}
					all, err := learn(ctx, from, s.everyRow(), stage+1)
					if err != nil {
						return g, err
					}
					return all[stage], nil
				}})
			}
			views[stage].folds = append(views[stage].folds, g)
		}
	}
	return views, nil
}

// pruned returns a view without the columns of least weight, or nil if there are none to spare.
func (s *search) pruned(v *view) *view {
	const least = 0.05 // of the greatest weight
	dropped := false
	prune := func(g geometry) geometry {
		g.columns = slices.Clone(g.columns)
		size := func(c prepare.Column) float64 {
			if c.Unused {
				return 0
			}
			return max(cmp.Or(c.Weight, 1), c.Flag)
		}
		most := size(slices.MaxFunc(g.columns, func(a, b prepare.Column) int { return cmp.Compare(size(a), size(b)) }))
		for i, c := range g.columns {
			if !c.Unused && size(c) < least*most {
				g.columns[i], dropped = prepare.Column{Name: c.Name, Unused: true}, true
				if c.IsText() {
					g.columns[i].Categories = []string{""} // Its field stays a string.
				}
			}
		}
		return g
	}
	if v.folds[0].columns == nil || s.table.Sparse || s.Keys.Input != nil {
		return nil
	}
	fewer := &view{whole: func(ctx context.Context) (geometry, error) {
		g, err := v.whole(ctx)
		return prune(g), err
	}}
	for _, g := range v.folds {
		fewer.folds = append(fewer.folds, prune(g))
	}
	if !dropped {
		return nil
	}
	return fewer
}

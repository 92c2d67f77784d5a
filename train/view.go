package train

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/descent"
	"github.com/sketchgen/sketchgen/internal/learning/relevance"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A view is one way to prepare the table. What it takes from the labels, it learns for each fold without that fold's held-out rows.
type view struct {
	folds []geometry
	// whole learns it from all rows.
	whole func(ctx context.Context) (geometry, error)
	// descent is set in place of that, if the geometries come with landmarks that it has moved.
	descent *journey
}

// A geometry is a preparation, with the bandwidth and the ridge that seem to suit it.
type geometry struct {
	columns         []prepare.Column // nil if the rows are inputs already
	distance, ridge float64
	// These are set by a [timeline].
	timing timing
	slopes []float64
	moved  *descent.Outcome // or nil
}

// direct returns the terms of any slopes and any tables. The places of their inputs change as other columns come and go.
func (g geometry) direct() modelfile.Direct {
	return append(modelfile.Trend(g.columns, g.slopes), modelfile.Sums(g.columns)...)
}

// A viewer makes the views of a problem.
type viewer struct {
	*problem
	effort  effort
	stepped func() // is called after each step of learning the columns' weights
}

// geometryOf returns the geometry of a preparation that comes with no bandwidth.
func (v viewer) geometryOf(columns []prepare.Column) geometry {
	g := geometry{columns: columns, distance: 1, ridge: 0.1}
	if v.Keys.Normalize || v.hashes() {
		return g
	}
	// The distance is the median one between rows that differ.
	read, order, room := v.table.Prepared(columns).Reader(), dataset.Shuffled(v.table.Len(), 0), make([]float64, v.inputs(g))
	var distances, last []float64
	for _, i := range order[:min(len(order), 300)] {
		row, _ := read(i) // The table is in memory.
		x := slices.Clone(row.Dense(room))
		if last != nil && !slices.Equal(x, last) {
			distances = append(distances, floats.Distance(x, last, 2))
		}
		last = x
	}
	if distances != nil {
		g.distance = slices.Sorted(slices.Values(distances))[len(distances)/2]
	}
	return g
}

// fixed returns the view of a preparation that needs no labels.
func (v viewer) fixed(columns []prepare.Column) *view {
	g := v.geometryOf(columns)
	return &view{folds: slices.Repeat([]geometry{g}, len(v.folds)), whole: func(context.Context) (geometry, error) { return g, nil }}
}

// onOneScale returns the view of [survey.Table.OnOneScale], or nil.
func (v viewer) onOneScale() *view {
	if columns := v.table.OnOneScale(); columns != nil {
		return v.fixed(columns)
	}
	return nil
}

// encoded returns the view of [survey.Table.Learnt], in which a category may be the mean of its labels; or nil.
func (v viewer) encoded() *view {
	encoded := new(view)
	for _, f := range v.folds {
		columns := v.table.Learnt(v.labels, f.Training)
		if columns == nil {
			return nil
		}
		encoded.folds = append(encoded.folds, v.geometryOf(columns))
	}
	encoded.whole = func(context.Context) (geometry, error) {
		if len(v.folds) == 1 {
			return encoded.folds[0], nil
		}
		return v.geometryOf(v.table.Learnt(v.labels, v.everyRow())), nil
	}
	return encoded
}

// weighted returns the view with a weight for each column, and perhaps another with curves too.
func (v viewer) weighted(ctx context.Context, f family, start *view) ([]*view, error) {
	radial, isRadial := f.kernel.(sketch.Radial)
	if !isRadial || f.Normalize || start.folds[0].columns == nil {
		return nil, nil
	}
	var views []*view
	for k, fold := range v.folds {
		stages, err := v.weigh(ctx, radial, start.folds[k], fold.Training, 2)
		if err != nil {
			return nil, err
		}
		for stage, g := range stages {
			if k == 0 {
				views = append(views, &view{whole: func(ctx context.Context) (geometry, error) {
					if len(v.folds) == 1 { // A few more rows would change little, and the bandwidth is known to suit this.
						return g, nil
					}
					return v.weighAll(ctx, radial, start, stage)
				}})
			}
			views[stage].folds = append(views[stage].folds, g)
		}
	}
	return views, nil
}

// weighAll returns one stage of weigh, for all rows.
func (v viewer) weighAll(ctx context.Context, kernel sketch.Radial, start *view, stage int) (geometry, error) {
	from, err := start.whole(ctx)
	if err != nil {
		return from, err
	}
	stages, err := v.weigh(ctx, kernel, from, v.everyRow(), stage+1)
	if err != nil {
		return from, err
	}
	return stages[stage], nil
}

// weigh learns from the rows at some places, and returns the geometry after each of up to so many stages.
func (v viewer) weigh(ctx context.Context, kernel sketch.Radial, from geometry, index []int, stages int) (all []geometry, err error) {
	l := relevance.New(v.table, v.examples(from, index).Labels, index, sketch.WithUnitBandwidth(kernel), from.columns, from.distance)
	l.Batch = v.effort.batch
	for _, steps := range v.effort.steps[:stages] {
		if len(all) > 0 && (v.table.Sparse || len(v.table.Columns) > mostOrdinary || !l.Bend()) {
			break
		}
		if err := l.Descend(ctx, steps, v.stepped); err != nil {
			return nil, err
		}
		g := from
		g.columns, g.distance, g.ridge = l.Result()
		all = append(all, g)
	}
	return all, nil
}

// pruned returns a view without the columns of least weight, or nil if there are none to spare.
func (v viewer) pruned(full *view) *view {
	const least = 0.05 // of the greatest weight
	dropped := false
	prune := func(g geometry) geometry {
		g.columns = slices.Clone(g.columns)
		size := func(c prepare.Column) float64 {
			if c.Inputs() == 0 {
				return 0
			}
			return max(cmp.Or(c.Weight, 1), c.Flag, c.Yearly, c.Weekly, c.Daily)
		}
		most := size(slices.MaxFunc(g.columns, func(a, b prepare.Column) int { return cmp.Compare(size(a), size(b)) }))
		for i, c := range g.columns {
			if c.Inputs() > 0 && size(c) < least*most && v.table.Columns[i].Asked != prepare.AsTime {
				g.columns[i], dropped = prepare.KindOf(c).Unused(c.Name), true
			}
		}
		return g
	}
	if full.folds[0].columns == nil || v.table.Sparse || v.Keys.Input != nil {
		return nil
	}
	fewer := &view{whole: func(ctx context.Context) (geometry, error) {
		g, err := full.whole(ctx)
		return prune(g), err
	}}
	for _, g := range full.folds {
		fewer.folds = append(fewer.folds, prune(g))
	}
	if !dropped {
		return nil
	}
	return fewer
}

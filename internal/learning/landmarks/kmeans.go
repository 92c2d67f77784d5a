package landmarks

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// KMeans returns the means of up to m clusters of the rows, after a few rounds of Lloyd's algorithm.
func (p Picker) KMeans(ctx context.Context, m int) (*feature.Landmarks, error) {
	const rounds, rowsPerMean = 4, 30
	l, err := p.Uniform(m)
	if err != nil {
		return nil, err
	}
	m = len(l.Points)
	order := dataset.Shuffled(p.Rows.Len(), p.Seed+2)
	p.Rows = dataset.Pick(p.Rows, order[:min(len(order), rowsPerMean*m)])
	for range rounds {
		nearest, err := p.nearest(ctx, l.Points)
		if err != nil {
			return nil, err
		}
		counts, read, room := make([]float64, m), p.Rows.Reader(), make([]float64, p.Inputs)
		for i, j := range nearest { // A point that no row is nearest to stays.
			row, err := read(i)
			if err != nil {
				return nil, err
			}
			counts[j]++
			floats.Scale(1-1/counts[j], l.Points[j])
			floats.AddScaled(l.Points[j], 1/counts[j], row.Dense(room))
		}
		floats.AddConst(1, counts)
		l.Shares = floats.ScaleTo(counts, 1/floats.Sum(counts), counts)
	}
	for _, x := range l.Points {
		p.rounded(x)
	}
	return l, nil
}

// nearest returns the point that is nearest to each row. A Gaussian as wide as all points orders them by distance.
func (p Picker) nearest(ctx context.Context, points [][]float64) ([]int, error) {
	width := 1e-100
	for _, x := range points {
		width = max(width, floats.Distance(x, points[0], 2))
	}
	kernel := linalg.Kernel{Kernel: sketch.Gaussian{Gamma: 1 / (width * width)}, Normalize: p.Kernel.Normalize}
	values, nearest := (&feature.Landmarks{Kernel: kernel, Points: points}).Values(p.Rows), make([]int, p.Rows.Len())
	return nearest, eachRow(ctx, values, len(points), func(i int, row []float64) { nearest[i] = floats.MaxIdx(row) })
}

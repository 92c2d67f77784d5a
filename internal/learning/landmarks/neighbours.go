package landmarks

import (
	"cmp"
	"context"
	"slices"

	"github.com/sketchgen/sketchgen/internal/linalg"
)

// Neighbours returns, for each of some points, the places of the k rows with which its kernel is greatest, from the greatest on.
func (p Picker) Neighbours(ctx context.Context, points [][]float64, k int) ([][]int, error) {
	l, read, room := linalg.NewLandmarks[float32](p.Kernel, points), p.Rows.Reader(), make([]float64, p.Inputs)
	panel, tile := l.NewPanel(), linalg.New[float32](1)[0]
	places, values, least := make([][]int, len(points)), make([][]float32, len(points)), make([]float32, len(points))
	for first := 0; first < p.Rows.Len(); first += linalg.Side {
		rows := min(linalg.Side, p.Rows.Len()-first)
		panel.Reset()
		for r := range rows {
			row, err := read(first + r)
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return nil, err
			}
			l.Add(panel, row.Dense(room))
		}
		for from := 0; from < len(points); from += linalg.Side {
			l.Values(tile, panel, from/linalg.Side)
			for r := range rows {
				for i, value := range tile.Row(r)[:min(linalg.Side, len(points)-from)] {
					if i += from; value > least[i] {
						at, _ := slices.BinarySearchFunc(values[i], value, func(a, b float32) int { return cmp.Compare(b, a) })
						places[i], values[i] = slices.Insert(places[i], at, first+r), slices.Insert(values[i], at, value)
						if len(places[i]) > k {
							places[i], values[i], least[i] = places[i][:k], values[i][:k], values[i][k-1]
						}
					}
				}
			}
		}
	}
	return places, nil
}

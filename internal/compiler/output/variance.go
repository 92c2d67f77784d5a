package output

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/quote"
)

// process is what the templates know of a file of variance.
type process struct {
	modelfile.File
	Side, Tiles int // of a tile, and how many there are along the matrix
}

// numbers returns the offsets, and then the tiles of the lower triangle. Those go down one band of columns after another.
func (p *process) numbers() []float64 {
	n := len(p.Rows)
	all := make([]float64, p.Tiles*p.Side)
	for i, row := range p.Rows {
		all[i] = row[n]
	}
	for band := range p.Tiles {
		for down := band; down < p.Tiles; down++ {
			tile := make([]float64, p.Side*p.Side)
			for k := range tile {
				if i, j := down*p.Side+k%p.Side, band*p.Side+k/p.Side; i < n && j <= i {
					tile[k] = p.Rows[i][j]
				}
			}
			all = append(all, tile...)
		}
	}
	return all
}

// Noises returns the literal of each target's.
func (p *process) Noises() string {
	var items []string
	for _, noise := range p.Process.Noise {
		items = append(items, quote.Float(noise, true))
	}
	return quote.InLines(items)
}

// Known returns ‖Bz + b‖² for the features z[j] = (j%7 − 2)/4, to six digits. The generated test has those.
func (p *process) Known() string {
	var square float64
	for i, row := range p.Rows {
		sum := row[len(row)-1]
		for j, v := range row[:i+1] {
			sum += float64(v * float64(j%7-2) / 4)
		}
		square += float64(sum * sum)
	}
	return fmt.Sprintf("%.6g", square)
}

package additive

import (
	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/compiler/support"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// wordBits makes so many buckets that few tokens share one. Only those that occur take room.
const wordBits = 24

// words is a sparse matrix X, with the CountSketch of a text in each row.
type words struct {
	ends   []int // of the tokens of each row
	tokens []token
}

type token struct {
	cell   int32
	factor float32
}

func wordsAxis(rows int, text func(row int) string) *axis {
	a, places := &axis{Axis: prepare.Axis{Bits: wordBits}, words: new(words)}, map[uint32]int32{}
	for row, w := 0, a.words; row < rows; row++ {
		first := len(w.tokens)
		scale := support.EachToken(text(row), wordBits, func(bucket uint32, factor float64) {
			if _, seen := places[bucket]; !seen {
				places[bucket], a.codes = int32(len(a.codes)), append(a.codes, bucket)
			}
			w.tokens = append(w.tokens, token{places[bucket], float32(factor)})
		})
		for k := first; k < len(w.tokens); k++ {
			w.tokens[k].factor *= float32(scale)
		}
		w.ends = append(w.ends, len(w.tokens))
	}
	return a
}

func (w *words) row(i int) []token {
	if i == 0 {
		return w.tokens[:w.ends[0]]
	}
	return w.tokens[w.ends[i-1]:w.ends[i]]
}

// subset returns some rows, without the tokens that only one of them has. Those would say little of new rows, and much of one person.
func (w *words) subset(index []int, cells int) *words {
	const shared = -1
	owners, some := make([]int, cells), new(words)
	for _, row := range index {
		for _, t := range w.row(row) {
			if owners[t.cell] == 0 {
				owners[t.cell] = row + 1
			} else if owners[t.cell] != row+1 {
				owners[t.cell] = shared
			}
		}
	}
	for _, row := range index {
		for _, t := range w.row(row) {
			if owners[t.cell] == shared {
				some.tokens = append(some.tokens, t)
			}
		}
		some.ends = append(some.ends, len(some.tokens))
	}
	return some
}

// dot returns row i of Xv.
func (w *words) dot(i int, v []float64) (sum float64) {
	for _, t := range w.row(i) {
		sum += float64(t.factor) * v[t.cell]
	}
	return sum
}

// addRow adds a multiple of row i.
func (w *words) addRow(sums []float64, i int, factor float64) {
	for _, t := range w.row(i) {
		sums[t.cell] += factor * float64(t.factor)
	}
}

// solve is [term.update] for one target. It sets move to about (XᵀCX + strength)⁻¹(Xᵀ pulls − strength × values) by a few conjugate
// gradients, and weights to the diagonal of XᵀCX, which preconditions them. It returns about the effective number of parameters.
func (w *words) solve(move, weights, values, pulls, curvatures []float64, strength float64) (freedom float64) {
	const steps = 6
	n := len(values)
	rest, scaled, direction, product := floats.ScaleTo(make([]float64, n), -strength, values), make([]float64, n), make([]float64, n), make([]float64, n)
	clear(move)
	clear(weights)
	for i, pull := range pulls {
		w.addRow(rest, i, pull)
		for _, t := range w.row(i) {
			weights[t.cell] += curvatures[i] * float64(t.factor*t.factor)
		}
	}
	for step, last := 0, 1.0; step < steps; step++ {
		for c, weight := range weights {
			scaled[c] = rest[c] / (weight + strength)
		}
		size := floats.Dot(rest, scaled)
		if !(size > 1e-20) {
			break
		}
		floats.AddScaledTo(direction, scaled, size/last, direction)
		floats.ScaleTo(product, strength, direction)
		for i, curvature := range curvatures {
			w.addRow(product, i, curvature*w.dot(i, direction))
		}
		length := size / floats.Dot(direction, product)
		floats.AddScaled(move, length, direction)
		floats.AddScaled(rest, -length, product)
		last = size
	}
	for i, curvature := range curvatures {
		pulls[i] -= curvature * w.dot(i, move)
	}
	for _, weight := range weights {
		freedom += weight / (weight + strength)
	}
	rows := float64(len(pulls))
	return freedom * rows / (freedom + rows) // The tokens of a row share its one label.
}

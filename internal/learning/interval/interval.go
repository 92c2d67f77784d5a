// Package interval fits bounds that hold a share of a regression's labels.
//
// How far a label lies below its prediction has a model of its own, and so has how far it lies above: each is additive in the
// logarithm of that distance, over the prediction and the inputs. A factor on each then leaves half of the other labels beyond
// it (split conformal prediction). That factor is found on rows whose widths are from models of other rows.
package interval

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/additive"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/score"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

const (
	bins, parts = 24, 4
	// mostInputs is how many a model may have for its widths to go by them too.
	mostInputs = 256
)

// Check refuses a share that so many held-out rows cannot show: each side must have a row beyond its bound.
func Check(share float64, rows int) error {
	if fewest := int(math.Ceil(2/(1-share) - 1e-9)); rows < fewest {
		return fmt.Errorf("-interval %v needs %d held-out rows, but there are %d: give more rows, or a smaller share", share, fewest, rows)
	}
	return nil
}

// Fit returns the interval that some held-out rows show. rows has them as the final model prepares them, and the widths may go by their first so many inputs.
func Fit(ctx context.Context, share float64, held score.Scored, rows dataset.Rows, inputs int) (*modelfile.Interval, error) {
	if err := Check(share, held.Len()); err != nil {
		return nil, err
	}
	if inputs > mostInputs {
		inputs = 0
	}
	columns, misses, read := linalg.NewVectors(1+inputs, held.Len()), make([]float64, held.Len()), rows.Reader()
	room := make([]float64, inputs)
	for i, prediction := range held.Predictions() {
		columns[0][i], misses[i] = prediction[0], held.Values[0][i]-prediction[0]
		row, err := read(i)
		if err != nil {
			return nil, err
		}
		for k := 0; k < inputs; k++ {
			if k == 0 && row.Index != nil {
				row.Value = row.Dense(room)
			}
			columns[1+k][i] = row.Value[k]
		}
	}
	clearSharedLabels(misses, held.Labels)
	s := side{additive.NumberGrid(columns, bins), held.Labels, misses}
	above, err := s.fit(ctx, (1-share)/2)
	if err != nil {
		return nil, err
	}
	floats.Scale(-1, misses)
	below, err := s.fit(ctx, (1-share)/2)
	return &modelfile.Interval{Share: share, Below: below, Above: above}, err
}

// clearSharedLabels lengthens the misses of a label that many rows have. A bound would otherwise lie right on it, and the least change of the
// model would put all of those rows outside. Room below 0 costs nothing where a bound is raised to that, so 0 gets more.
func clearSharedLabels(misses []float64, labels dataset.Labels) {
	const many, room, roomAtZero = 0.1, 1.15, 2
	weights, least := map[float64]float64{}, many*labels.TotalWeight()
	for row, y := range labels.Values[0] {
		weights[y] += labels.Weight(row)
	}
	for row, y := range labels.Values[0] {
		switch {
		case weights[y] < least:
		case y == 0 && labels.NonNegative != nil:
			misses[row] *= roomAtZero
		default:
			misses[row] *= room
		}
	}
}

// A side is the rows as one bound sees them. A miss is positive if the label is on its side of the prediction.
type side struct {
	grid   *additive.Grid
	labels dataset.Labels
	misses []float64
}

// fit returns the width that about a share of the rows lie beyond.
func (s side) fit(ctx context.Context, beyond float64) (w modelfile.Width, err error) {
	ratios := make([]float64, len(s.misses))
	for part := range parts {
		m, err := s.model(ctx, func(row int) bool { return s.partOf(row) != part })
		if err != nil {
			return w, err
		}
		for row, miss := range s.misses {
			if s.partOf(row) == part {
				ratios[row] = miss / math.Exp(m.Scores([]int{row})[0][0])
			}
		}
	}
	m, err := s.model(ctx, func(int) bool { return true })
	if err != nil {
		return w, err
	}
	const leastFactor = 1e-6 // for a side that hardly any label is on
	w.Constant = prepare.Rounded(m.Intercepts[0]+math.Log(max(s.quantile(ratios, beyond), leastFactor)), 6)
	m.EachWalk(func(column int, edges, values []float64) {
		steps := modelfile.Steps{Input: column - 1, Edges: edges}
		for _, value := range values {
			steps.Values = append(steps.Values, math.Round(value*1e3)/1e3+0) // and never −0
		}
		w.Steps = append(w.Steps, steps)
	})
	return w, nil
}

// partOf keeps the rows of a group together.
func (s side) partOf(row int) int {
	if s.labels.Groups != nil {
		row = s.labels.Groups[row]
	}
	return int(uint32(row) * 0x9e3779b1 >> 16 % parts)
}

// model returns the tables for the logarithm of the misses on this side, among some rows. A small miss counts as a larger one, as it says little of the large ones.
func (s side) model(ctx context.Context, takes func(row int) bool) (*additive.Model, error) {
	const small, rounds = 0.3, 3
	var index []int
	var sizes []float64
	for row, miss := range s.misses {
		if miss > 0 && takes(row) {
			index, sizes = append(index, row), append(sizes, miss)
		}
	}
	if index == nil {
		index, sizes = []int{0}, []float64{cmp.Or(floats.Norm(s.misses, math.Inf(1)), 1e-30)}
	}
	// What is small depends on the row, so each model tells that to the next.
	usual := slices.Repeat([]float64{math.Log(slices.Sorted(slices.Values(sizes))[len(sizes)/2])}, len(sizes))
	labels := dataset.Labels{Values: linalg.NewVectors(1, len(sizes)), Weights: s.labels.Subset(index).Weights}
	for round := 1; ; round++ {
		for i, size := range sizes {
			labels.Values[0][i] = math.Log(size + small*math.Exp(usual[i]))
		}
		m, err := s.grid.Fit(ctx, index, labels, additive.Options{Loss: loss.Squared})
		if err != nil || round == rounds {
			return m, err
		}
		usual = m.Scores(index)[0]
	}
}

// quantile returns the least of some ratios that a new row exceeds with up to a chance. That row counts as one more beyond it.
func (s side) quantile(ratios []float64, chance float64) float64 {
	order := make([]int, len(ratios))
	floats.Argsort(ratios, order)
	mean := s.labels.MeanWeight()
	k, room := len(ratios)-1, (chance+1e-12)*(s.labels.TotalWeight()+mean)-mean
	for ; k > 0 && s.labels.Weight(order[k]) <= room; k-- {
		room -= s.labels.Weight(order[k])
	}
	return ratios[k]
}

package train

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/landmarks"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// memory is the step for a table whose labels have more detail than any few landmarks can hold.
type memory struct{ *search }

// tryManyLandmarks searches again, thoroughly and up to all rows as landmarks, if the rows' nearest neighbours show that this may pay.
func (s memory) tryManyLandmarks(ctx context.Context) error {
	const growth, worthwhile = 8, 0.06 // So many times the landmarks must take about that share off the squared error, to pay for their time.
	best := s.board.best()
	if !s.moves() || s.Keys.Output > 0 || best == nil || best.linear || !sizing(s).admits(min(growth*mostMoved, s.mostTraining()), s.unweighted.fits[0].geometry) {
		return nil
	}
	share, err := s.unlearnt(ctx, best)
	if err != nil || share < worthwhile {
		return err
	}
	s.viewer.effort = thorough
	s.meter.planned = s.meter.done + s.costs.planned(thorough, s.pilot(s.families[0], s.unweighted.view), len(s.families))
	for _, step := range []func(context.Context) error{comparison(s).findLeaders, sizing(s).grow, tabling(s).tryBeside} {
		if err := step(ctx); err != nil {
			return err
		}
	}
	return nil
}

// unlearnt returns the share of a candidate's squared errors on held-out rows that its errors on their nearest training rows explain.
func (s memory) unlearnt(ctx context.Context, c *candidate) (float64, error) {
	const mostHeld, mostTraining, neighbours = 8 * linalg.Side, 60000, 4
	f, fold := c.fits[0], s.folds[0]
	held, training := fold.Held[:min(len(fold.Held), mostHeld)], fold.Training[:min(len(fold.Training), mostTraining)]
	kernel, err := s.catalog.kernelOf(c.setting, f.geometry)
	if err != nil {
		return 0, err
	}
	var points [][]float64
	queries, _ := dataset.Keep(s.examples(f.geometry, held).Rows) // The table is in memory.
	for _, row := range queries {
		points = append(points, row.Value)
	}
	nearest, err := landmarks.Picker{Rows: s.examples(f.geometry, training).Rows, Inputs: s.inputs(f.geometry), Kernel: kernel}.Neighbours(ctx, points, neighbours)
	if err != nil {
		return 0, err
	}
	index := slices.Clone(held) // and then the neighbours of one after another
	for _, places := range nearest {
		for _, place := range places {
			index = append(index, training[place])
		}
	}
	errs, err := s.signedErrors(ctx, c, index)
	if err != nil {
		return 0, err
	}
	own, guessed := linalg.NewVectors(len(errs), len(held)), linalg.NewVectors(len(errs), len(held))
	for t, e := range errs {
		e = e[copy(own[t], e):]
		for i, places := range nearest {
			for rank := range places {
				guessed[t][i], e = guessed[t][i]+e[0]/float64(rank+1), e[1:]
			}
		}
	}
	return explained(slices.Concat(own...), slices.Concat(guessed...)), nil
}

// explained returns the share of the squares of some errors that a multiple of some guesses explains; or 0 if that may be the luck of a few rows.
func explained(errs, guesses []float64) float64 {
	const standardErrors = 4
	products := floats.MulTo(make([]float64, len(errs)), errs, guesses)
	if sum := floats.Sum(products); sum > standardErrors*floats.Norm(products, 2) {
		return sum * sum / floats.Dot(errs, errs) / floats.Dot(guesses, guesses)
	}
	return 0
}

// signedErrors returns the slope of a candidate's loss by each score of the rows at some places.
func (s memory) signedErrors(ctx context.Context, c *candidate, index []int) (linalg.Vectors, error) {
	scores, err := s.lab.scoresOf(ctx, c.trial, c.fits[0], index)
	if err != nil {
		return nil, err
	}
	if tables := c.fits[0].tables; tables != nil {
		scores.AddScaled(1, tables.Scores(index))
	}
	room := linalg.NewVectors(3, len(scores))
	slopes, own, y := room[0], room[1], room[2]
	for i, row := range index {
		for t := range scores {
			own[t], y[t] = scores[t][i], s.labels.Target(t, row)
		}
		c.fittedLoss().At(slopes, own, y)
		for t, slope := range slopes {
			scores[t][i] = slope
		}
	}
	return scores, nil
}

package train

import (
	"slices"

	"github.com/sketchgen/sketchgen/internal/learning/solver"
)

// A split is one fold of the rows. The training ones are in random order, so the first few are a sample.
type split struct{ training, held []int }

// makeFolds spreads each class evenly over them.
func (s *search) makeFolds() {
	n := s.all.Len()
	order, count := solver.Shuffled(n, s.Keys.Seed), 1
	stride := max(5, (n+5999)/6000)
	if n <= smallTable {
		count = stride
	}
	sorted := slices.Clone(order)
	if s.classes != nil {
		slices.SortStableFunc(sorted, func(a, b int) int { return s.all.Class[a] - s.all.Class[b] })
	}
	foldOf := make([]int, n)
	for place, i := range sorted {
		foldOf[i] = place % stride
	}
	var held []int
	for k := range count {
		var f split
		for _, i := range order {
			if foldOf[i] == k {
				f.held = append(f.held, i)
			} else {
				f.training = append(f.training, i)
			}
		}
		s.folds, held = append(s.folds, f), append(held, f.held...)
	}
	s.held = s.all.Subset(held)
}

func (s *search) everyRow() []int { return solver.Shuffled(s.all.Len(), s.Keys.Seed) }

func (s *search) mostTraining() int { return len(s.folds[len(s.folds)-1].training) }

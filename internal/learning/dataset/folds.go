package dataset

import "slices"

// This file is the one way to hold out rows.

const (
	// Parts is how many a table is cut into.
	Parts = 5
	// MostHeld is the most rows in a part. A larger table is cut into more parts.
	MostHeld = 6000
	// smallTable is the number of rows up to which one part is too few to judge by.
	smallTable = 2500
)

// A Fold is the places of the rows that are held out, and of the others. Both are in random order, so the first few are a sample.
type Fold struct{ Training, Held []int }

// Fold cuts the rows at random into parts that share each class evenly, and holds out one part.
func (l Labels) Fold(part, parts int, seed uint64) (f Fold) {
	order := Shuffled(l.Len(), seed)
	byClass, held := slices.Clone(order), make([]bool, len(order))
	if l.Class != nil {
		slices.SortStableFunc(byClass, func(a, b int) int { return l.Class[a] - l.Class[b] })
	}
	for place := part; place < len(byClass); place += parts {
		held[byClass[place]] = true
	}
	for _, i := range order {
		if held[i] {
			f.Held = append(f.Held, i)
		} else {
			f.Training = append(f.Training, i)
		}
	}
	return f
}

// Folds returns a fold for each part of a small table, and one for a large table. It returns none for fewer rows than parts.
func (l Labels) Folds(seed uint64) (folds []Fold) {
	n := l.Len()
	for part := range Parts {
		if n >= Parts && (part == 0 || n <= smallTable) {
			folds = append(folds, l.Fold(part, max(Parts, (n+MostHeld-1)/MostHeld), seed))
		}
	}
	return folds
}

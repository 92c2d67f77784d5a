package dataset

import (
	"slices"
	"testing"
)

func labelsOf(rows, classes int, classOf func(row int) int) Labels {
	l := Labels{Classes: make([]string, classes)}
	for row := range rows {
		l.Class = append(l.Class, classOf(row))
	}
	return l
}

func TestASmallTableHoldsOutEachRowOnceAndEachClassEvenly(t *testing.T) {
	for name, classOf := range map[string]func(int) int{
		"a cycle of 5": func(row int) int { return row % 5 },
		"sorted":       func(row int) int { return row / 40 },
		"rare classes": func(row int) int { return max(0, row%50-45) },
	} {
		for _, rows := range []int{5, 7, 23, 200} {
			l, times := labelsOf(rows, 5, classOf), make([]int, rows)
			folds := l.Folds(1)
			for _, f := range folds {
				for _, i := range f.Held {
					times[i]++
				}
				all := slices.Sorted(slices.Values(slices.Concat(f.Held, f.Training)))
				if len(f.Held) == 0 || len(slices.Compact(all)) != rows || len(f.Held)+len(f.Training) != rows {
					t.Fatalf("%s, %d rows: a fold is %v", name, rows, f)
				}
				for class, held := range l.Subset(f.Held).Counts() {
					if all := l.Counts()[class]; held < all/Parts || held > (all+Parts-1)/Parts {
						t.Errorf("%s, %d rows: a fold holds out %d of the %d rows of class %d", name, rows, held, all, class)
					}
				}
			}
			if len(folds) != Parts || slices.Min(times) != 1 || slices.Max(times) != 1 {
				t.Errorf("%s, %d rows: %d folds hold out the rows %v times", name, rows, len(folds), times)
			}
		}
	}
	if folds := labelsOf(4, 2, func(row int) int { return row % 2 }).Folds(1); folds != nil {
		t.Errorf("four rows give the folds %v", folds)
	}
}

func TestALargeTableHoldsOutRowsFromAllOverAndInNoCycle(t *testing.T) {
	for rows, want := range map[int]int{10000: 2000, 100000: 5883} {
		folds := Labels{Values: [][]float64{make([]float64, rows)}}.Folds(0)
		if len(folds) != 1 || len(folds[0].Held) != want {
			t.Fatalf("%d rows give %d folds, of which the first holds out %d", rows, len(folds), len(folds[0].Held))
		}
		byPlace, byCycle := make([]int, 5), make([]int, 5)
		for _, i := range folds[0].Held {
			byPlace[i*5/rows]++
			byCycle[i%5]++
		}
		if min(slices.Min(byPlace), slices.Min(byCycle)) < want/6 {
			t.Errorf("of %d rows, the fifths of the file have %v held out, and the places in a cycle %v", rows, byPlace, byCycle)
		}
	}
}

func TestWeightsCountAsCopies(t *testing.T) {
	weighted := Labels{Values: [][]float64{{1, 4, 100}}, Weights: []float64{2, 1, 0}}
	if mean := weighted.Means()[0]; mean != 2 || weighted.Subset([]int{1, 0}).TotalWeight() != 3 {
		t.Errorf("the mean is %g", mean)
	}
}

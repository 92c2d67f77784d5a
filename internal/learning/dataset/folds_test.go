package dataset

import (
	"math"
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

func TestNoGroupIsCutAndEachIsHeldOutOnce(t *testing.T) {
	for name, groupOf := range map[string]func(int) int{
		"even":   func(row int) int { return row / 5 },
		"uneven": func(row int) int { return int(math.Sqrt(float64(row))) },
		"three":  func(row int) int { return row % 3 },
		"pairs":  func(row int) int { return row % 290 },
	} {
		l, held := labelsOf(300, 2, func(row int) int { return groupOf(row) % 2 }), make([]int, 300)
		for row := range 300 {
			l.Groups = append(l.Groups, groupOf(row))
		}
		for _, f := range l.Folds(1) {
			trained := l.Subset(f.Training).Groups
			for _, row := range f.Held {
				if held[row]++; slices.Contains(trained, l.Groups[row]) {
					t.Fatalf("%s: the group of row %d is on both sides", name, row)
				}
			}
			if counts := l.Subset(f.Held).Counts(); name == "even" && counts[0] != counts[1] || len(f.Held) > 100 {
				t.Errorf("%s: a fold holds out %v rows of the classes", name, counts)
			}
		}
		if slices.Min(held) != 1 || slices.Max(held) != 1 {
			t.Errorf("%s: the rows are held out %v times", name, held)
		}
	}
}

func TestHeldOutRowsAreLaterThanAllTrainingRows(t *testing.T) {
	for _, c := range []struct{ rows, groups, folds, held int }{{300, 0, 3, 60}, {300, 20, 3, 0}, {50000, 0, 1, MostHeld}} {
		l := labelsOf(c.rows, 2, func(row int) int { return row % 2 })
		for row := range c.rows {
			l.Times = append(l.Times, float64(row*7%30))
			if c.groups > 0 {
				l.Groups = append(l.Groups, row/30*c.groups/10+row%2)
			}
		}
		l.Times[0] = math.NaN()
		folds := l.Folds(0)
		if len(folds) != c.folds || c.held > 0 && len(folds[0].Held) != c.held || slices.Min(l.Subset(folds[0].Held).Times) < 24 {
			t.Fatalf("%+v: there are %d folds, and the first holds out %d rows", c, len(folds), len(folds[0].Held))
		}
		for _, f := range folds {
			training, held := l.Subset(f.Training), l.Subset(f.Held)
			first := slices.Min(held.Times)
			if slices.ContainsFunc(training.Times, func(time float64) bool { return time >= first }) || math.IsNaN(first) ||
				slices.ContainsFunc(held.Groups, func(g int) bool { return slices.Contains(training.Groups, g) }) || len(f.Training)+len(f.Held)+len(f.Rest) != c.rows {
				t.Errorf("%+v: a fold from the time %v on is not sound", c, first)
			}
		}
	}
	if folds := (Labels{Class: make([]int, 20), Times: make([]float64, 20)}).Folds(0); folds != nil {
		t.Errorf("rows of one time give %v", folds)
	}
}

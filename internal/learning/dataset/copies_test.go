package dataset

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

func TestCopiesAreToldFromRowsThatAreEqualByChance(t *testing.T) {
	measured := func(seed int) []float64 {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		return []float64{random.Float64(), random.Float64(), random.Float64()}
	}
	coin := func(seed int) int { return rand.New(rand.NewPCG(uint64(seed), 2)).IntN(2) }
	category := prepare.Column{Categories: []string{"a"}, Values: []float64{1}}
	for name, c := range map[string]struct {
		row     func(i int) (inputs []float64, class int)
		columns []prepare.Column
		copies  int
	}{
		"all differ":      {func(i int) ([]float64, int) { return measured(i), coin(i) }, nil, 0},
		"each four times": {func(i int) ([]float64, int) { return measured(i % 100), coin(i % 100) }, nil, 300},
		"three oversampled": {func(i int) ([]float64, int) {
			if i >= 200 {
				return measured(1000 + i%3), 1
			}
			return measured(i), 0
		}, nil, 197},
		"whole numbers, each row four times": {func(i int) ([]float64, int) {
			return []float64{float64(i % 100 % 31), float64(i % 100 % 37)}, coin(i % 100)
		}, nil, 300},
		"two that are most of the table": {func(i int) ([]float64, int) { return measured(max(i, 298+i%2)), coin(max(i, 298+i%2)) }, nil, 298},
		"one of many flags": {func(i int) ([]float64, int) {
			flags := make([]float64, 80)
			flags[i%80] = 1
			return flags, coin(i % 80)
		}, nil, 0},
		"some that meet by chance": {func(i int) ([]float64, int) {
			x := []float64{math.Floor(20 * measured(i)[0]), math.Floor(40 * measured(i)[1])}
			return x, int(x[0]) % 2
		}, nil, 0},
		"few have a claim":        {func(i int) ([]float64, int) { return measured(i % 100), coin(i) * coin(i+400) * coin(i+800) }, nil, 0},
		"a grid":                  {func(i int) ([]float64, int) { return []float64{float64(i % 5), float64(i % 7)}, coin(i % 35) }, nil, 0},
		"a city and its postcode": {func(i int) ([]float64, int) { return measured(i % 100)[:2], coin(i % 100) }, []prepare.Column{category, category}, 0},
		"several sales of each":   {func(i int) ([]float64, int) { return measured(i % 100), coin(i) }, nil, 0},
	} {
		var rows InMemory
		labels := labelsOf(400, 2, func(i int) int {
			inputs, class := c.row(i)
			rows = append(rows, data.Row{Value: inputs})
			return class
		})
		var err error
		labels.Groups, labels.Repeats, err = Copies(Set{rows, labels}, c.columns)
		if err != nil || labels.Copies() != c.copies || c.copies == 300 && labels.Groups[301] != 1 {
			t.Errorf("%s: %d rows are copies, want %d: %v", name, labels.Copies(), c.copies, err)
		}
		counts := Labels{Values: make([][]float64, 1)}
		for _, class := range labels.Class {
			counts.Values[0] = append(counts.Values[0], float64(class))
		}
		if _, counts.Repeats, err = Copies(Set{rows, counts}, c.columns); err != nil || counts.Copies() != c.copies {
			t.Errorf("%s: with the labels as numbers, %d rows are copies, want %d: %v", name, counts.Copies(), c.copies, err)
		}
	}
}

package dataset

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/data"
)

func TestCountsAreToldFromClasses(t *testing.T) {
	unknown := math.NaN()
	for name, c := range map[string]struct {
		first   int
		rows    []int // of each value from the first
		ordered float64
		want    Task
	}{
		"small counts":                 {0, []int{180, 120, 70, 20, 3}, 0.9, Regress},
		"counts with a cap":            {0, []int{9, 30, 52, 60, 48, 35, 22, 12, 6, 3, 2, 25}, unknown, Regress},
		"counts with many zeros":       {0, []int{200, 3, 8, 15, 24, 30, 31, 27, 20, 12, 6, 3, 1}, unknown, Regress},
		"a few codes in order of size": {0, []int{180, 120, 70, 20, 3}, unknown, Classify},
		"ratings":                      {1, []int{180, 120, 70, 20, 3}, 0.9, Classify},
		"digits":                       {0, []int{50, 52, 48, 51, 49, 50, 53, 47, 50, 50}, 0.1, Classify},
		"classes in order of size":     {0, []int{300, 150, 90, 60, 40, 30, 20, 15, 10, 8, 6, 5}, 0.1, Classify},
		"even but ordered, as ages":    {20, []int{30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30}, 0.95, Regress},
	} {
		var numbers []float64
		for k, rows := range c.rows {
			numbers = append(numbers, slices.Repeat([]float64{float64(c.first + k)}, rows)...)
		}
		l := Labeller{Policy: Policy{Note: func(string) {}}}
		if got := l.guessWhole(numbers, func() float64 { return c.ordered }); got != c.want {
			t.Errorf("%s: the task is %q, want %q", name, got, c.want)
		}
	}
}

func TestLabelsThatRoundAlikeAreCountedApart(t *testing.T) {
	var note string
	l := Labeller{Policy: Policy{Note: func(text string) { note = text }}}
	l.numerals = []string{"1152921504606846976", "1152921504606846977"}
	if l.guessWhole([]float64{1 << 60, 1 << 60}, math.NaN); !strings.Contains(note, "2 different whole numbers") {
		t.Error(note)
	}
}

func TestInputsShowWhetherLabelsAreAmounts(t *testing.T) {
	for name, c := range map[string]struct {
		inputs  func(i int) []float64
		ordered bool
	}{
		"a category for each label": {func(i int) []float64 { return slices.Insert(make([]float64, 5), i%6, 1) }, false},
		"numbers of either sign":    {func(i int) []float64 { return []float64{float64(i%6) * float64(1-i/6%2*2)} }, true},
		"low and high ones":         {func(i int) []float64 { return []float64{float64(i % 6 / 3)} }, true},
	} {
		var rows InMemory
		var labels []float64
		for i := range 200 {
			rows, labels = append(rows, data.Row{Value: append(c.inputs(i), math.Sin(float64(i)))}), append(labels, float64(i%6))
		}
		if share := linearShare(rows, labels); math.IsNaN(share) || share > 0.5 != c.ordered {
			t.Errorf("with %s the share is %g", name, share)
		}
	}
}

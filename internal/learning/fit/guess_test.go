package fit

import (
	"math"
	"strconv"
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
		labels := NewLabels(new(data.Reader), "")
		for k, rows := range c.rows {
			for range rows {
				labels.Add(data.Row{Label: strconv.Itoa(c.first + k)})
			}
		}
		if said := labels.Guess(func([]float64) float64 { return c.ordered }); labels.Task != c.want {
			t.Errorf("%s: the task is %q, want %q: %s", name, labels.Task, c.want, said)
		}
	}
}

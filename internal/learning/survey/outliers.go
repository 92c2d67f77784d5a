package survey

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// This file has what a table adds to the search of each column for placeholders and wild cells.

// standingOut returns [prepare.Profile.StandOut]. It goes by the first label of each row, whether that is a class or a number.
func (t *Table) standingOut() func(rows []int) bool {
	type summary struct {
		counts map[string]int
		ranks  []float64
		apart  []int
	}
	summarise := sync.OnceValue(func() summary {
		counts, numbers := map[string]int{}, make([]float64, t.Len())
		for i, r := range t.rows {
			counts[r.Label]++
			numbers[i], _ = data.Number(r.Numerals()[0])
		}
		return summary{counts, ranks(numbers), prepare.Apart(numbers)}
	})
	return func(rows []int) bool {
		const deviations = 3.5
		all, own, k, n := summarise(), map[string]int{}, float64(len(rows)), float64(t.Len())
		mean, spread := stat.PopMeanStdDev(all.ranks, nil)
		var excess float64
		for _, i := range rows {
			own[t.rows[i].Label]++
			excess += all.ranks[i] - mean
		}
		for label, count := range own {
			if p := float64(all.counts[label]) / n; count >= 3 && float64(count)-k*p > deviations*math.Sqrt(k*p*(1-p)) {
				return true
			}
		}
		return math.Abs(excess) > deviations*spread*math.Sqrt(k) || slices.ContainsFunc(all.apart, func(i int) bool { return slices.Contains(rows, i) })
	}
}

func (t *Table) warnOfOutliers() {
	var placeholders, wild []string
	for column, c := range t.Columns {
		if found := slices.DeleteFunc(c.Plain.Gaps(), c.given.IsGap); c.Placeholders > 0 && c.Why == "" {
			placeholders = append(placeholders, fmt.Sprintf("%.40s in %.40q (%s)", strings.Join(found, " and "), c, rows(c.Placeholders)))
		}
		if c.Wild != nil && c.Why == "" {
			wild = append(wild, fmt.Sprintf("%.7g in %.40q (%s, from row %d on)", t.Number(c.Wild[0], column), c, rows(len(c.Wild)), t.rows[c.Wild[0]].Line))
		}
	}
	if placeholders != nil {
		t.warnf("these lie far from the rest of their columns, and seem to stand for \"unknown\", so they count as gaps: %s. -gaps says so outright.", inBrief(placeholders))
	}
	if wild != nil {
		t.warnf("these lie far from the rest of their columns, and are clamped to the range of that: %s. Mend them if they are slips, or name them with -gaps.", inBrief(wild))
	}
}

func rows(n int) string {
	if n == 1 {
		return "1 row"
	}
	return fmt.Sprint(n, " rows")
}

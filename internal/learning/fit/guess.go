package fit

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data"
)

// className matches the name of a column whose numbers stand for classes.
var className = regexp.MustCompile(`(?i)(^|\PL)(class|category|cluster|digit|kind|species|type)($|\PL)`)

// Guess settles the task for added labels that are all whole numbers, and returns a line that says so; or else "".
// A few different ones with few holes between them are classes, unless they behave as counts do.
// ordered is [survey.Table.Ordered].
func (l *Labels) Guess(ordered func(labels []float64) float64) string {
	const mostClasses = 20
	if l.Task != "" || len(l.more[0]) > 0 {
		return ""
	}
	numbers, rows := make([]float64, len(l.texts)), map[float64]int{}
	for i, text := range l.texts {
		v, ok := data.Number(text)
		if !ok || v != math.Round(v) {
			return ""
		}
		numbers[i] = v
		rows[v]++
	}
	values := slices.Sorted(maps.Keys(rows))
	n := len(values)
	classes := n <= 2 || n <= mostClasses && 5*n <= len(numbers) && values[n-1]-values[0] < 2*float64(n)
	if classes && n >= 5 && !className.MatchString(l.name) {
		classes = !areCounts(values, rows, ordered(numbers))
	}
	l.Task = Regress
	taken, other := "measurements", Classify
	if classes {
		l.Task, taken, other = Classify, "classes", Regress
	}
	return fmt.Sprintf("%s: its labels are %d different whole numbers, and are taken for %s; if that is wrong, give -task %s", l.source, n, taken, other)
}

// areCounts reports whether some values, which have so many rows, behave as counts do. share is [survey.Table.Ordered].
func areCounts(values []float64, rows map[float64]int, share float64) bool {
	n := len(values)
	if n <= 10 { // A few values from 1 up are rather ratings.
		return values[0] == 0 && tailsOff(values, rows) && share >= 0.5
	}
	// Zeros may be in excess, and the last value may stand for "or more".
	shaped := tailsOff(values, rows) || tailsOff(values[1:n-1], rows)
	return share > 0.6 || shaped && (share >= 0.5 || math.IsNaN(share))
}

// tailsOff reports whether some values get rarer from the commonest one up, but for luck, until they are rare.
func tailsOff(values []float64, rows map[float64]int) bool {
	peak := 0
	for k, v := range values {
		if rows[v] > rows[values[peak]] {
			peak = k
		}
	}
	least := float64(rows[values[peak]])
	for _, v := range values[peak+1:] {
		count := float64(rows[v])
		if count-least > 3*math.Sqrt(count+least) {
			return false
		}
		least = min(least, count)
	}
	return peak < len(values)-2 && 8*rows[values[len(values)-1]] < rows[values[peak]]
}

package dataset

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// className matches the name of a column whose numbers stand for classes.
var className = regexp.MustCompile(`(?i)(^|\PL)(class|category|cluster|digit|kind|species|type)($|\PL)`)

// guess tells the task from the labels, of which each row has one.
func (l *Labeller) guess(inputs Rows) Task {
	var numbers []float64
	words, unread, amounts, fractions := 0, 0, false, false
	for i, text := range l.numerals {
		v, ok := data.Number(text)
		amounts = amounts || text != l.texts[i]
		switch {
		case ok:
			numbers, fractions = append(numbers, v), fractions || v != math.Round(v)
		case isUnread(text):
			unread++
		case !spelling.IsGap(text):
			words++
		}
	}
	switch {
	case words > len(numbers)+unread || len(numbers)+unread == 0, (amounts || unread > 0) && l.areAmountClasses(words):
		return Classify
	case fractions || len(numbers) < l.rows || l.mixesUnits(): // Any word or other unit among them is then refused.
		return Regress
	}
	return l.guessWhole(numbers, func() float64 { return linearShare(inputs, numbers) })
}

// guessWhole is guess for whole numbers, and says what it has taken them for. A few different
// ones with few holes between them are classes, unless they behave as counts do.
func (l *Labeller) guessWhole(numbers []float64, linearShare func() float64) Task {
	const mostClasses = 20
	rows := map[float64]int{}
	for _, v := range numbers {
		rows[v]++
	}
	values := slices.Sorted(maps.Keys(rows))
	n, reason := len(values)+l.roundedTogether(), ""
	classes := n <= 2 || n <= mostClasses && 5*n <= len(numbers) && values[len(values)-1]-values[0] < 2*float64(n)
	switch {
	case l.Last != nil && (l.Last.Classes == nil || l.areMostlyOf(l.Last.Classes)):
		classes, reason = l.Last.Classes != nil, ", as in the spec's last model"
	case classes && len(values) >= 5 && !className.MatchString(l.name):
		classes = !areCounts(values, rows, linearShare())
	}
	task, taken, other := Regress, "measurements", Classify
	if classes {
		task, taken, other = Classify, "classes", Regress
	}
	l.Note(fmt.Sprintf("%s: its labels are %d different whole numbers, and are taken for %s%s; if that is wrong, give -task %s", l.source, n, taken, reason, other))
	return task
}

// roundedTogether counts the different whole labels that are lost as numbers, since a float64 rounds them to another.
func (l *Labeller) roundedTogether() int {
	texts, numbers := map[string]bool{}, map[float64]bool{}
	for _, text := range l.numerals {
		digits := strings.TrimPrefix(text, "-")
		if v, ok := data.Number(text); ok && math.Abs(v) >= 1<<53 && strings.Trim(digits, "0123456789") == "" {
			texts[text], numbers[v] = true, true
		}
	}
	return len(texts) - len(numbers)
}

// areMostlyOf reports whether nine rows in ten have one of some classes.
func (l *Labeller) areMostlyOf(classes []string) bool {
	matcher, known := spelling.NewMatcher(classes, true), 0
	for _, text := range l.texts {
		if _, found := matcher.Find(text); found {
			known++
		}
	}
	return 10*known >= 9*l.rows
}

// areCounts reports whether some values, which have so many rows, behave as counts do. share is their [linearShare].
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

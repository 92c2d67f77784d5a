package prepare

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// This file keeps a few numbers from ruining the scale of a column.

// Numbers lie apart from the others if the void between them is so many times as wide as all the others.
// A placeholder needs less, as its flag keeps all that it told. A long tail seldom has a void that makes it wild.
const placeholderVoid, wildVoid = 3, 10

// mostPlaceholders is how many a column may have at one end, as in 9996 to 9999.
const mostPlaceholders = 4

// At most one cell in so many is wild.
const rareCells = 20

// core returns the ends of the numbers that no void of so many widths parts from the middle ones. They are distinct and in order.
func core(distinct []float64, void float64) (least, most float64) {
	n := len(distinct)
	lo, hi := n/4, n-1-n/4
	switch {
	case n < 3 || n > 4:
	case distinct[n-2]-distinct[0] < distinct[n-1]-distinct[1]: // Of so few, only one can lie apart, and it must do so plainly.
		lo, hi, void = 0, n-2, 10*void
	default:
		lo, hi, void = 1, n-1, 10*void
	}
	for {
		switch reach := void * (distinct[hi] - distinct[lo]); {
		case hi < n-1 && distinct[hi+1]-distinct[hi] <= reach:
			hi++
		case lo > 0 && distinct[lo]-distinct[lo-1] <= reach:
			lo--
		default:
			return distinct[lo], distinct[hi]
		}
	}
}

// beyond returns the places of the finite numbers that lie outside their [core], and how many of those differ.
func beyond(numbers []float64, void float64) (places []int, different int) {
	distinct := slices.Compact(slices.Sorted(slices.Values(slices.DeleteFunc(slices.Clone(numbers), func(x float64) bool { return x-x != 0 }))))
	if len(distinct) == 0 {
		return nil, 0
	}
	least, most := core(distinct, void)
	isOutside := func(x float64) bool { return x-x == 0 && (x < least || x > most) }
	for i, x := range numbers {
		if isOutside(x) {
			places = append(places, i)
		}
	}
	return places, floats.Count(isOutside, distinct)
}

// Apart returns the places of the numbers that lie as far from the others as a placeholder does.
func Apart(numbers []float64) []int {
	places, _ := beyond(numbers, placeholderVoid)
	return places
}

// Strays returns the places of the times that cannot be meant as such, as 9999-12-31 or 0 among this year's.
func Strays(times []float64) []int {
	if places, different := beyond(times, wildVoid); different <= mostPlaceholders {
		return places
	}
	return nil
}

// tame takes the finite numbers of some cells. It leaves out those that stand for a gap, clamps the wild ones, and records both.
func (c *Profile) tame(numbers []float64, cells Cells) []float64 {
	if len(numbers) == 0 || c.Sparse {
		return numbers
	}
	sorted := slices.Sorted(slices.Values(numbers))
	distinct := slices.Compact(slices.Clone(sorted))
	found := placeholders(sorted, distinct)
	if c.Asked == AsTime { // A trend would take a wild one at its word.
		found = nil
		for _, i := range Strays(distinct) {
			found = append(found, distinct[i])
		}
	}
	for _, x := range found {
		c.Plain.AddGap(spelled(x))
	}
	isFound := func(x float64) bool { return slices.Contains(found, x) }
	numbers = slices.DeleteFunc(numbers, isFound)
	c.Placeholders = len(sorted) - len(numbers)

	least, most := core(slices.DeleteFunc(distinct, isFound), wildVoid)
	var wild []int
	for i := range cells.Len() {
		if x := cells.Number(i); x-x == 0 && (x < least || x > most) && !isFound(x) {
			wild = append(wild, i)
		}
	}
	if wild == nil || len(wild) > max(3, len(numbers)/rareCells) || c.Asked == AsTime || c.StandOut != nil && c.StandOut(wild) {
		return numbers
	}
	c.Wild = wild
	for i, x := range numbers {
		numbers[i] = min(max(x, least), most)
	}
	return numbers
}

// placeholders returns the few numbers that lie apart from all others, and either recur or look as people write for "unknown".
func placeholders(sorted, distinct []float64) (found []float64) {
	least, greatest := core(distinct, placeholderVoid)
	below, _ := slices.BinarySearch(distinct, least)
	above, _ := slices.BinarySearch(distinct, greatest)
	for _, apart := range [][]float64{distinct[:below], distinct[above+1:]} {
		var side []float64
		for _, x := range apart {
			first, _ := slices.BinarySearch(sorted, x)
			comes := func(times int) bool { return first+times <= len(sorted) && sorted[first+times-1] == x }
			isNone := x == 0 && comes(len(sorted)/2+1) && math.Abs(least) < 1000*(greatest-least) // as most rows have of a refund, but not of a timestamp
			if (comes(3) || looksMadeUp(x)) && !isNone {
				side = append(side, x)
			}
		}
		if len(side) > 1 && side[len(side)-1]-side[0] >= mostPlaceholders { // They may be tiers, such as 100, 200 and 500.
			side = slices.DeleteFunc(side, func(x float64) bool { return !looksMadeUp(x) })
		}
		if len(apart) <= mostPlaceholders+len(sorted)/rareCells { // More would be a cluster.
			found = append(found, side...)
		}
	}
	return found
}

func looksMadeUp(x float64) bool {
	digits := spelled(math.Abs(x))
	return x == 0 || x == -1 || len(digits) > 1 && strings.Trim(digits, "9.") == ""
}

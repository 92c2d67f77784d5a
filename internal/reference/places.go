package reference

import (
	"math/bits"
	"slices"
)

// Spread returns up to most integers, evenly from 0 to n−1.
func Spread(n, most int) []int {
	pick := make([]int, min(n, most))
	for i := 1; i < len(pick); i++ {
		pick[i] = int(int64(i) * int64(n-1) / int64(len(pick)-1))
	}
	return pick
}

// reach returns how many products there are up to the last that is picked.
func reach(pick []int) int {
	if len(pick) == 0 {
		return 0
	}
	return pick[len(pick)-1] + 1
}

// ascending returns the distinct numbers of some lists, in order.
func ascending(lists ...[]int) []int {
	all := slices.Concat(lists...)
	slices.Sort(all)
	return slices.Compact(all)
}

func nextPowerOfTwo(n int) int { return 1 << bits.Len(uint(n-1)) }

// at returns the values at some places.
func at[T any](values []T, places []int) []T {
	picked := make([]T, len(places))
	for n, j := range places {
		picked[n] = values[j]
	}
	return picked
}

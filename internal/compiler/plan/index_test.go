package plan

import (
	"testing"

	"pgregory.net/rapid"
)

// An Index is arithmetic on counters that have no value yet. So each operation must give what it gives for integers.
func TestIndexIsIntegerArithmetic(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := func(lo, hi int) int { return rapid.IntRange(lo, hi).Draw(t, "number") }
		b := &Builder{loops: []int{number(2, 9), number(2, 9)}}
		i, j := b.counter(0), b.counter(1)
		a, c, k, step, period := number(-5, 5), number(-5, 5), number(0, 20), 1<<number(0, 4), 1<<number(0, 5)
		for name, test := range map[string]struct {
			index Index
			want  func(i, j int) int
		}{
			"sum":      {i.Times(a).Add(j.Plus(k).Times(c)), func(i, j int) int { return i*a + (j+k)*c }},
			"half":     {i.Plus(k).Times(2 * a).Half(), func(i, _ int) int { return (i + k) * a }},
			"mod":      {j.Times(step).Mod(period).Times(3), func(_, j int) int { return j * step % period * 3 }},
			"constant": {At(k).Mod(period), func(int, int) int { return k % period }},
		} {
			lo, hi := test.index.Bounds()
			least, most, even := test.want(0, 0), test.want(0, 0), true
			for i := range b.loops[0] {
				for j := range b.loops[1] {
					want := test.want(i, j)
					if got := test.index.Value([]int{i, j}); got != want {
						t.Fatalf("%s at %d, %d is %d, want %d", name, i, j, got, want)
					}
					least, most, even = min(least, want), max(most, want), even && want%2 == 0
				}
			}
			if lo != least || hi != most {
				t.Fatalf("%s has the bounds %d and %d, want %d and %d", name, lo, hi, least, most)
			}
			if test.index.isMultipleOf(2) != even || test.index.IsZero() != (least == 0 && most == 0) {
				t.Fatalf("%s is %+v: even is %t, from %d to %d", name, test.index, even, least, most)
			}
		}
	})
}

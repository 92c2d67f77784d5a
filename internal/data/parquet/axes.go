package parquet

import "github.com/sketchgen/sketchgen/internal/data/typed"

// axes tells from the levels of one cell whether its lists within lists have the shape of an array.
type axes struct {
	levels
	// By depth from 0: the items so far of the open list, and those of the first list that ended.
	counts, lengths []int
	ragged          bool
}

func (a *axes) reset(l levels) {
	*a = axes{levels: l, counts: resized(a.counts, int(l.repeated)), lengths: resized(a.lengths, int(l.repeated))}
	clear(a.counts)
	clear(a.lengths)
}

// add takes the next entries. A repetition level is the depth, from 1, of the list that an entry goes on with.
func (a *axes) add(repetitions, definitions []byte) {
	if a.repeated < 2 {
		return
	}
	for i, level := range repetitions {
		a.end(int(level))
		for depth := max(0, int(level)-1); depth < len(a.counts); depth++ {
			a.counts[depth]++
		}
		a.ragged = a.ragged || definitions[i] < a.item // An inner list is null or empty.
	}
}

// end closes the lists from a depth on.
func (a *axes) end(depth int) {
	for ; depth < len(a.counts); depth++ {
		if a.lengths[depth] == 0 {
			a.lengths[depth] = a.counts[depth]
		}
		a.ragged, a.counts[depth] = a.ragged || a.counts[depth] != a.lengths[depth], 0
	}
}

// nesting ends the cell.
func (a *axes) nesting() typed.Nesting {
	if a.repeated < 2 {
		return typed.Flat
	}
	if a.end(0); a.ragged {
		return typed.Ragged
	}
	return typed.Nested
}

package recall

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"
)

// A Goal is what codes are chosen for. One or both of Recall and Bytes are set.
type Goal struct {
	Recall   float64 // to reach, with the fewest bytes
	Bytes    int     // to stay within
	Rescored bool    // the recall is that after rescoring
}

// Of returns the recall of a result that the goal is about, and its standard error.
func (g Goal) Of(r Result) (recall, margin float64) {
	if g.Rescored {
		return r.Rescored, r.RescoredMargin
	}
	return r.Recall, r.Margin
}

// Met reports whether a result meets the goal.
func (g Goal) Met(r Result) bool {
	recall, _ := g.Of(r)
	return recall >= g.Recall && (g.Bytes == 0 || r.Bytes <= g.Bytes)
}

// prefers returns the better of two candidates, either of which may be nil. It takes a kind
// that is later in the order of preference only if its lead is more than chance would give.
func (g Goal) prefers(a, b *Candidate) *Candidate {
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	if b.Kind < a.Kind {
		a, b = b, a
	}
	first, firstMargin := g.Of(a.Result)
	second, secondMargin := g.Of(b.Result)
	if second > first+math.Hypot(firstMargin, secondMargin) {
		return b
	}
	return a
}

// Choose returns the code of some kinds that suits a goal best, or nil if none meets it.
func (t *Trials) Choose(ctx context.Context, g Goal, kinds []Kind) (*Candidate, error) {
	c := &chooser{t, g, slices.Clone(kinds)}
	if g.Recall == 0 {
		return c.best(ctx, math.MaxInt)
	}
	// Recall grows with size, so the search halves the sizes that are left. It starts at one bit an input.
	sizes := c.sizes()
	low, high := 0, len(sizes) // those below low miss the goal, and those from high on meet it
	for at := min(sort.SearchInts(sizes, t.inputs/8), high-1); low < high; at = (low + high) / 2 {
		met, err := c.meets(ctx, sizes[at])
		if err != nil {
			return nil, err
		}
		if met {
			high = at
		} else {
			low = at + 1
		}
	}
	if high == len(sizes) {
		return nil, nil
	}
	best, err := c.best(ctx, sizes[high])
	if err != nil || best.Kind != OnAxes {
		return best, err
	}
	// Axes are a file, are slower to encode, and can go stale. So they must save more than an eighth of the bytes.
	c.kinds = c.without(OnAxes)
	for _, size := range sizes[high+1:] {
		if size+t.NumberBytes(Centered) > best.Bytes*8/7 {
			break
		}
		plain, err := c.best(ctx, size)
		if err != nil || plain != nil {
			return plain, err
		}
	}
	return best, nil
}

// A chooser is one search among the trials.
type chooser struct {
	*Trials
	Goal
	kinds []Kind // that are still worth a trial, with the last to meet the goal first
}

// sizes returns the bytes of levels to choose from: four to each doubling, from an eighth of a bit for each input to 8 bits.
func (c *chooser) sizes() (sizes []int) {
	entries := c.inputs
	if c.KeepOutput {
		entries = c.spec.Output
	}
	for power := -3; power <= 3; power++ {
		for quarters := 4; quarters < 8 && (power < 3 || quarters == 4); quarters++ {
			size := int(math.Ceil(math.Ldexp(float64(entries*quarters), power-5)))
			if c.Bytes > 0 {
				size = min(size, c.Bytes)
			}
			sizes = append(sizes, size)
		}
	}
	return slices.Compact(sizes)
}

func (c *chooser) try(ctx context.Context, k Kind, levelBytes int) (*Candidate, error) {
	if c.Bytes > 0 {
		levelBytes = min(levelBytes, c.Bytes-c.NumberBytes(k))
	}
	return c.Try(ctx, k, levelBytes)
}

// meets reports whether some kind does, at a size. A trial reads all rows, so it spares those that it can.
func (c *chooser) meets(ctx context.Context, levelBytes int) (bool, error) {
	tried := map[Kind]*Candidate{}
	for _, k := range slices.Clone(c.kinds) {
		candidate, err := c.try(ctx, k, levelBytes)
		if err != nil {
			return false, err
		}
		tried[k] = candidate
		if candidate != nil && c.Met(candidate.Result) {
			c.kinds = append([]Kind{k}, c.without(k)...)
			return true, nil
		}
		// A center that has helped at one size helps at all, unless its numbers take the room of levels.
		with, bare := tried[Centered], tried[Bare]
		if with != nil && bare != nil && c.Bytes == 0 && c.kinds[0] != Bare && c.prefers(with, bare) == with {
			c.kinds = c.without(Bare)
		}
	}
	return false, nil
}

func (c *chooser) without(k Kind) []Kind {
	return slices.DeleteFunc(slices.Clone(c.kinds), func(other Kind) bool { return other == k })
}

// best returns the kind that it prefers, of those that meet the goal at a size. Where a plain code reaches a recall, it needs no axes.
func (c *chooser) best(ctx context.Context, levelBytes int) (best *Candidate, err error) {
	for _, k := range slices.Sorted(slices.Values(c.kinds)) {
		if k == OnAxes && c.Recall > 0 && best != nil {
			continue
		}
		candidate, err := c.try(ctx, k, levelBytes)
		if err != nil {
			return nil, err
		}
		if candidate != nil && c.Met(candidate.Result) {
			best = c.prefers(best, candidate)
		}
	}
	return best, nil
}

package plan

import "slices"

// Index is a constant plus multiples of the counters of the enclosing loops.
type Index struct {
	Const int
	Terms []Term
}

// Term is counter × Stride, modulo Wrap unless that is 0.
type Term struct {
	Depth        int // of the counter's loop; the outermost is 0
	Stride, Wrap int
	count        int
}

// At returns a constant index.
func At(n int) Index { return Index{Const: n} }

// IsZero reports whether the index is always 0.
func (i Index) IsZero() bool { return i.Const == 0 && len(i.Terms) == 0 }

// Plus adds a constant.
func (i Index) Plus(n int) Index { return Index{i.Const + n, i.Terms} }

// Add adds another index.
func (i Index) Add(j Index) Index { return Index{i.Const + j.Const, slices.Concat(i.Terms, j.Terms)} }

// Times multiplies by a constant.
func (i Index) Times(n int) Index {
	product := Index{i.Const * n, slices.Clone(i.Terms)}
	for k := range product.Terms {
		product.Terms[k].Stride *= n
		product.Terms[k].Wrap *= n
	}
	if n == 0 {
		product.Terms = nil
	}
	return product
}

// Half halves an index whose constant and strides are even.
func (i Index) Half() Index {
	half := Index{i.Const / 2, slices.Clone(i.Terms)}
	for k := range half.Terms {
		half.Terms[k].Stride /= 2
	}
	return half
}

// Mod reduces an index that is a constant or a single term.
func (i Index) Mod(n int) Index {
	switch _, hi := i.Bounds(); {
	case hi < n:
		return i
	case len(i.Terms) == 0:
		return At(i.Const % n)
	case len(i.Terms) > 1 || i.Const != 0:
		panic("plan: the remainder of a sum is not an Index")
	case i.Terms[0].Stride%n == 0:
		return At(0)
	}
	t := i.Terms[0]
	t.Wrap = n
	return Index{Terms: []Term{t}}
}

// Bounds returns the least and the greatest value that the index takes.
func (i Index) Bounds() (lo, hi int) {
	lo, hi = i.Const, i.Const
	for _, t := range i.Terms {
		last := (t.count - 1) * t.Stride
		if t.Wrap != 0 {
			last = min(last, t.Wrap-t.Stride)
		}
		lo, hi = lo+min(last, 0), hi+max(last, 0)
	}
	return lo, hi
}

// Value returns the index for the given counters, outermost first.
func (i Index) Value(counters []int) int {
	v := i.Const
	for _, t := range i.Terms {
		term := counters[t.Depth] * t.Stride
		if t.Wrap != 0 {
			term %= t.Wrap
		}
		v += term
	}
	return v
}

// isMultipleOf reports whether every value of the index is a multiple of n.
func (i Index) isMultipleOf(n int) bool {
	return i.Const%n == 0 && !slices.ContainsFunc(i.Terms, func(t Term) bool { return t.Stride%n != 0 || t.Wrap%n != 0 })
}

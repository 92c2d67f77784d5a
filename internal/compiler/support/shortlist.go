package support

import "math"

// Pair is an item and its distance in one word. Pairs sort by their distances.
type Pair uint64

// PairOf returns one. The distance must not be NaN.
func PairOf(distance float32, item int) Pair {
	word := math.Float32bits(distance)
	return Pair(word^(uint32(int32(word)>>31)|1<<31))<<32 | Pair(item)
}

// Item returns that of the pair.
func (p Pair) Item() int { return int(uint32(p)) }

// Distance returns that of the pair.
func (p Pair) Distance() float32 {
	word := uint32(p >> 32)
	return math.Float32frombits(word ^ (uint32(int32(^word)>>31) | 1<<31))
}

// Shortlist keeps the nearest of the items that it is offered.
type Shortlist struct {
	Pairs []Pair  // a heap, with the farthest on top
	Bound float32 // an item must be nearer than this to get in
	room  int
}

// Reset empties the list, and gives it room for at least one item.
func (s *Shortlist) Reset(room int) {
	if cap(s.Pairs) < room {
		s.Pairs = make([]Pair, room)
	}
	s.Pairs, s.Bound, s.room = s.Pairs[:0], float32(math.Inf(1)), room
}

// Full reports whether a new item would displace another.
func (s *Shortlist) Full() bool { return len(s.Pairs) == s.room }

// Admit adds an item whose distance is below the bound.
func (s *Shortlist) Admit(distance float32, item int) {
	p, heap, at := PairOf(distance, item), s.Pairs, 0
	if len(heap) < s.room {
		at, heap = len(heap), heap[:len(heap)+1]
		for ; at > 0 && heap[(at-1)/2] < p; at = (at - 1) / 2 {
			heap[at] = heap[(at-1)/2]
		}
	} else {
		for child := 1; child < len(heap); at, child = child, 2*child+1 {
			if child+1 < len(heap) {
				child += Exceeds(heap[child+1], heap[child])
			}
			if heap[child] < p {
				break
			}
			heap[at] = heap[child]
		}
	}
	heap[at], s.Pairs = p, heap
	if len(heap) == s.room {
		s.Bound = heap[0].Distance()
	}
}

// Exceeds returns 1 if a > b, and otherwise 0. It compiles to no branch.
func Exceeds(a, b Pair) int {
	if a > b {
		return 1
	}
	return 0
}

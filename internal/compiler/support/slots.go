package support

import (
	"math/bits"
	"math/rand/v2"
)

// Slots numbers some ids from 0, with no gaps. It takes 14 bytes for each, less
// than half of what a map would, and gives those back.
//
// It is a hash table with chains, which adds or drops one chain at a time:
// Litwin's linear hashing. A link is a slot plus one, or 0 at a chain's end.
type Slots struct {
	ids         Shelf[uint64]
	heads, next Shelf[uint32]
	salt        uint64
}

// Len returns the count of ids.
func (s *Slots) Len() int { return s.ids.Len() }

// ID returns the one in a slot.
func (s *Slots) ID(slot int) uint64 { return *s.ids.At(slot) }

// Find returns the slot of an id, or −1.
func (s *Slots) Find(id uint64) int {
	if s.Len() == 0 {
		return -1
	}
	return int(*s.linkTo(id)) - 1
}

// Append gives a new id the next slot.
func (s *Slots) Append(id uint64) {
	if s.heads.Len() == 0 {
		*s.heads.Grow(), s.salt = 0, rand.Uint64()
	}
	*s.ids.Grow() = id
	*s.next.Grow() = 0
	s.chain(uint32(s.Len()))
	if n := s.heads.Len(); s.Len() > 2*n {
		*s.heads.Grow() = 0
		split := s.heads.At(n - 1<<(bits.Len(uint(n))-1))
		first := *split
		*split = 0
		s.chain(first)
	}
}

// Remove drops the id in a slot, and moves the last id there.
func (s *Slots) Remove(slot int) {
	*s.linkTo(s.ID(slot)) = *s.next.At(slot)
	if last := s.Len() - 1; slot != last {
		*s.linkTo(s.ID(last)) = uint32(slot + 1)
	}
	s.ids.Remove(slot)
	s.next.Remove(slot)
	if n := s.heads.Len(); s.Len() < n-1 {
		first := *s.heads.At(n - 1)
		s.heads.Shrink()
		s.chain(first)
	}
}

// chain puts each id of a loose chain at the head of its own.
func (s *Slots) chain(link uint32) {
	for link != 0 {
		head, next := s.head(s.ID(int(link-1))), s.next.At(int(link-1))
		link, *next, *head = *next, *head, link
	}
}

func (s *Slots) head(id uint64) *uint32 {
	mixed := id ^ s.salt
	for range 2 {
		high, low := bits.Mul64(mixed, 0x9e3779b97f4a7c15)
		mixed = high ^ low
	}
	mask := uint64(1)<<bits.Len(uint(s.heads.Len())) - 1
	if mixed&mask >= uint64(s.heads.Len()) { // That chain has not been split off yet.
		mask >>= 1
	}
	return s.heads.At(int(mixed & mask))
}

// linkTo returns the link that leads to an id, or else the end of its chain.
func (s *Slots) linkTo(id uint64) *uint32 {
	link := s.head(id)
	for *link != 0 && s.ID(int(*link-1)) != id {
		link = s.next.At(int(*link - 1))
	}
	return link
}

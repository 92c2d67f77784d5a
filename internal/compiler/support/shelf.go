package support

import (
	"math/bits"
	"unsafe"
)

// Shelf is an array in chunks of up to a megabyte. So it grows and shrinks
// without long copies, and has little memory to spare.
type Shelf[T any] struct {
	chunks [][]T
	n      int
}

// shift returns log₂ of the items in a whole chunk.
func (s *Shelf[T]) shift() int {
	return bits.Len(uint(1<<20/(unsafe.Sizeof(s.chunks[0][0])|64))|1) - 1
}

// Len returns the count of items.
func (s *Shelf[T]) Len() int { return s.n }

// At returns an item. Grow and Shrink may move it.
func (s *Shelf[T]) At(i int) *T { return &s.chunks[i>>s.shift()][i&(1<<s.shift()-1)] }

// Grow returns a new last item, which may hold anything.
func (s *Shelf[T]) Grow() *T {
	whole := 1 << s.shift()
	switch {
	case s.chunks == nil:
		s.chunks = [][]T{make([]T, 1)}
	case s.n == len(s.chunks)*whole:
		s.chunks = append(s.chunks, make([]T, whole))
	case s.n == len(s.chunks[0]) && s.n < whole:
		s.resizeFirst(2 * s.n)
	}
	s.n++
	return s.At(s.n - 1)
}

// Shrink drops the last item. Memory goes a little later, so that one item
// that comes and goes does not allocate each time.
func (s *Shelf[T]) Shrink() {
	s.n--
	last, whole := len(s.chunks)-1, 1<<s.shift()
	if last > 0 && s.n <= last*whole-whole/2 {
		s.chunks[last] = nil
		s.chunks = s.chunks[:last]
	} else if last == 0 && s.n < len(s.chunks[0])/4 {
		s.resizeFirst(len(s.chunks[0]) / 2)
	}
}

// Remove puts the last item in the place of another.
func (s *Shelf[T]) Remove(i int) {
	*s.At(i) = *s.At(s.n - 1)
	s.Shrink()
}

func (s *Shelf[T]) resizeFirst(n int) {
	resized := make([]T, n)
	copy(resized, s.chunks[0])
	s.chunks[0] = resized
}

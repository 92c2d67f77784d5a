package runner

import (
	"errors"
	"os"
	"unsafe"

	"github.com/sketchgen/sketchgen/internal/runner/driver"
)

// Shared is a sketcher whose features reach this process through shared memory, where the system has that.
// A solver that sketches all rows many times would otherwise spend its time on the pipe.
type Shared[T Float] struct {
	Remote[T]
	path    string
	memory  []byte
	release func()
	refused bool
}

// Features is [Remote.Features], but they last only until the next call.
func (s *Shared[T]) Features(b *Block[T]) ([]T, error) {
	floats := b.Len() * FeatureFloats(s.process.Specs[s.request.Sketcher])
	if size := floats * int(unsafe.Sizeof(T(0))); size > len(s.memory) && !s.refused {
		s.refused = s.grow(size) != nil
	}
	if s.refused {
		return s.Remote.Features(b)
	}
	_, err := s.block(b, driver.Block{Shared: s.path})
	_ = os.Remove(s.path) // Both processes have it mapped now, so nothing is left if either is killed.
	return unsafe.Slice((*T)(unsafe.Pointer(&s.memory[0])), floats), err
}

func (s *Shared[T]) grow(size int) error {
	s.Close()
	f, err := os.CreateTemp("", "sketchgen-features")
	if err != nil {
		return err
	}
	_, err = f.Write(make([]byte, size)) // A full disk shows here, and not as a fault later.
	if err = errors.Join(err, f.Close()); err == nil {
		s.memory, s.release, err = driver.Map(f.Name())
	}
	if s.path = f.Name(); err != nil {
		_ = os.Remove(s.path)
	}
	return err
}

// Close releases the memory.
func (s *Shared[T]) Close() {
	if s.release != nil {
		s.release()
	}
	s.memory, s.release = nil, nil
}

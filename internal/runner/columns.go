package runner

import (
	"unsafe"

	"github.com/sketchgen/sketchgen/internal/runner/driver"
)

// Columns is [Remote.Features] for the floats from lo up to hi of each row. The
// others never pass through the pipe.
func (r Remote[T]) Columns(b *Block[T], lo, hi int) ([]T, error) {
	size := int(unsafe.Sizeof(T(0)))
	memory, err := r.block(b, driver.Block{From: lo * size, To: hi * size})
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(memory))), len(memory)/size), err
}

//go:build linux || darwin

package batches

import (
	"math"
	"syscall"
)

// zeros returns size bytes, or nil if there is no room. Only the first of them are
// writable, so the rest cost nothing, though they may be terabytes.
func zeros(size int64, writable int) (memory []byte, release func()) {
	if size > math.MaxInt {
		return nil, nil
	}
	memory, err := syscall.Mmap(-1, 0, int(size), syscall.PROT_READ, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		return nil, nil
	}
	release = func() { _ = syscall.Munmap(memory) } // A failure costs only addresses.
	if syscall.Mprotect(memory[:writable], syscall.PROT_READ|syscall.PROT_WRITE) != nil {
		release()
		return nil, nil
	}
	return memory, release
}

//go:build !linux && !darwin

package driver

// guarded returns plain memory: package syscall cannot protect pages here.
func guarded(size int) (buffer []byte, release func()) {
	return make([]byte, size), func() {}
}

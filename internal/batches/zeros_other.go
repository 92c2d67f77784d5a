//go:build !linux && !darwin

package batches

// zeros returns size bytes, or nil if that is more than a check should take.
func zeros(size int64, _ int) (memory []byte, release func()) {
	if size > 1<<29 {
		return nil, nil
	}
	return make([]byte, size), func() {}
}

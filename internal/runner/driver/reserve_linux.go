package driver

import (
	"os"
	"syscall"
)

// reserve allocates part of a file at once. Otherwise ext4 does that, and writes
// the whole file out, while it is renamed over an older one. A failure shows in the write.
func reserve(f *os.File, offset, size int64) { _ = syscall.Fallocate(int(f.Fd()), 0, offset, size) }

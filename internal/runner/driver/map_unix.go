//go:build linux || darwin

package driver

import (
	"os"
	"syscall"
)

// Map returns the contents of a file, as memory that other processes share.
func Map(path string) (memory []byte, release func(), err error) {
	f, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = f.Close() }() // The memory outlives it.
	info, err := f.Stat()
	if err == nil {
		memory, err = syscall.Mmap(int(f.Fd()), 0, int(info.Size()), syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_SHARED)
	}
	if err != nil {
		return nil, nil, err
	}
	return memory, func() { must(syscall.Munmap(memory)) }, nil
}

//go:build linux || darwin

package driver

import (
	"os"
	"syscall"
)

// guarded returns at least size bytes between two inaccessible pages.
func guarded(size int) (buffer []byte, release func()) {
	page := os.Getpagesize()
	room := (size + page - 1) / page * page
	memory, err := syscall.Mmap(-1, 0, room+2*page, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	must(err)
	must(syscall.Mprotect(memory[:page], syscall.PROT_NONE))
	must(syscall.Mprotect(memory[page+room:], syscall.PROT_NONE))
	return memory[page : page+room], func() { must(syscall.Munmap(memory)) }
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

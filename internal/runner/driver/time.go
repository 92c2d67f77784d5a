package driver

import (
	"time"
	"unsafe"
)

// timeRound returns the nanoseconds of one Sketch and of one construction. The
// arguments are those of Entry.Repeat. A round is short, so that the caller can take
// the best of many on a noisy machine.
func timeRound(entry Entry, sketcher any, r Request) Response {
	for i, arg := range r.Args {
		r.Args[i] = aligned(arg)
	}
	entry.Repeat(sketcher, 1, r.Args) // The first call pays for the pages.
	return Response{Numbers: []float64{
		nanoseconds(time.Millisecond, func(n int) { entry.Repeat(sketcher, n, r.Args) }),
		nanoseconds(time.Millisecond, func(n int) {
			for range n {
				entry.New(r.Backend, r.Seed)
			}
		}),
	}}
}

// nanoseconds doubles n until a run is long enough to time.
func nanoseconds(least time.Duration, run func(n int)) float64 {
	for n := 1; ; n *= 2 {
		start := time.Now()
		run(n)
		if elapsed := time.Since(start); elapsed > least {
			return float64(elapsed) / float64(n)
		}
	}
}

// aligned copies data to the start of a cache line, where Go puts a large array.
func aligned(data []byte) []byte {
	memory := make([]byte, len(data)+64)
	memory = memory[-uintptr(unsafe.Pointer(&memory[0]))%64:]
	return memory[:copy(memory, data)]
}

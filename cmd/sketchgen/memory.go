package main

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// keepLean lets garbage grow to a quarter of a gigabyte, or a tenth of the live heap, where Go would let it
// double the heap. A solver's memory is a few large matrices of numbers, which a collection need not look into.
func keepLean() {
	const slack = 256 << 20
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(int(max(10, 100*slack/max(live[0].Value.Uint64(), slack/16))))
	// It runs again after each collection.
	runtime.AddCleanup(new([64]byte), func(struct{}) { keepLean() }, struct{}{})
}

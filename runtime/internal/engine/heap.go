package engine

import (
	"runtime"
	"runtime/debug"
)

var heapIsLarge bool

// expectLargeHeap is told of each table's room. Go lets garbage pile up until the heap has doubled, and WebAssembly never
// gives memory back. A large table holds no pointers and so costs a collection next to nothing, which makes it better
// to collect sooner. A native program's collector is its owner's to set.
func expectLargeHeap(rows int) {
	const manyRows, garbagePercent = 50_000, 25
	if runtime.GOARCH == "wasm" && rows >= manyRows && !heapIsLarge {
		heapIsLarge = true
		debug.SetGCPercent(garbagePercent)
	}
}

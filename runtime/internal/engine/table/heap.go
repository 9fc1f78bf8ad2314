package table

import (
	"runtime"
	"runtime/debug"
)

var garbagePercent = 100

// expectHeap is told of the words that a table has room for. Go lets garbage pile up until the heap has doubled, and
// WebAssembly never gives memory back. A large table holds no pointers and so costs a collection next to nothing, which
// makes it better to collect sooner. A native program's collector is its owner's to set.
func expectHeap(words int) {
	const leastPercent, wordsForSooner = 25, 400_000
	if runtime.GOARCH != "wasm" || words <= wordsForSooner {
		return
	}
	if percent := max(leastPercent, 100*wordsForSooner/words); percent < garbagePercent {
		garbagePercent = percent
		debug.SetGCPercent(percent)
	}
}

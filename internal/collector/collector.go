// Package collector bounds the garbage that Go lets gather, which by default is as much as is in use.
// That collects a streaming command's small heap far too often, and doubles the memory of a large ingest,
// whose heap holds few pointers and is cheap to collect. Setting GOGC turns this off.
//
// A program imports the package for this effect alone. It has effect before main begins, because the
// libraries allocate enough while they are initialised to start a collection.
package collector

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// The least and the most garbage that may gather between collections.
const leastGarbage, mostGarbage = 64 << 20, 128 << 20

func init() {
	if os.Getenv("GOGC") != "" {
		return
	}
	// Go scales its smallest goal, 4 MB, by the same percentage.
	const smallestHeap = 4 << 20
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	var adjust func(struct{})
	adjust = func(struct{}) {
		metrics.Read(sample)
		live := max(sample[0].Value.Uint64(), smallestHeap)
		garbage := max(min(2*live, mostGarbage), leastGarbage, live/4)
		debug.SetGCPercent(int(100 * garbage / live))
		// The next collection finds this unreachable, and so calls adjust again.
		runtime.AddCleanup(new([32]byte), adjust, struct{}{})
	}
	adjust(struct{}{})
}

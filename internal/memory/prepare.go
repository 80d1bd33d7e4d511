package memory

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"

	"example.com/augmatch/internal/hugepage"
)

// A solve's heap reaches about heapPerByte for each byte of input. More than mostHeadroom saves no time.
const (
	heapPerByte  = 24
	mostHeadroom = 48 << 20
)

// Prepare readies the heap for work on so many bytes of input, if memory is plentiful. It is for a
// program that does nothing else, which calls release at the end.
//
// The kernels mostly wait for memory, so the heap gets huge pages. A small heap would also be
// collected every few milliseconds, so it gets headroom. The headroom is never touched.
func Prepare(input int64) (release func()) {
	limit := Machine()
	size := min(heapPerByte*input, limit.Bytes/4)
	if size < mostHeadroom/2 || limit.Bytes < 2<<30 {
		return func() {}
	}

	percent := debug.SetGCPercent(-1)
	headroom := make([]byte, min(size/4, mostHeadroom))
	hugepage.Reserve(int(size))
	// This frees that range for all that follows, as pages that need no clearing. It keeps the advice.
	debug.FreeOSMemory()
	debug.SetGCPercent(percent)
	prepared.Store(true)
	return func() {
		prepared.Store(false)
		runtime.KeepAlive(headroom)
	}
}

var prepared atomic.Bool

// Recycle collects the garbage of a prepared heap, if there may be much. Arrays without pointers
// cost the collector next to nothing, and memory that was in use is cheaper than fresh pages.
func Recycle() {
	const worthwhile = 128 << 20
	if !prepared.Load() {
		return
	}
	heap := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/gc/heap/live:bytes"}}
	metrics.Read(heap)
	if heap[0].Value.Uint64() >= heap[1].Value.Uint64()+worthwhile {
		runtime.GC()
	}
}

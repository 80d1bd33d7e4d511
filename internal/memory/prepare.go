package memory

import (
	"runtime"
	"runtime/debug"
	"sync/atomic"

	"example.com/augmatch/internal/memory/hugepage"
)

// A solve's heap reaches at most about heapPerByte for each byte of input, and for a small input at
// least surePerByte. More than mostHeadroom saves no time.
const (
	heapPerByte  = 24
	surePerByte  = 5
	mostSure     = 96 << 20
	mostHeadroom = 48 << 20
)

var (
	prepared atomic.Bool
	recycled atomic.Int64 // the bytes that had been allocated at the last collection
)

// Prepare readies the heap for an input of the given size, if memory is plentiful. It is for a
// program that does nothing else, which calls release at the end.
//
// The kernels mostly wait for memory, so the heap gets huge pages if those are on, and a core that
// would be idle maps its first pages. A small heap would also be collected every few milliseconds, so it gets
// headroom, which is never touched.
func Prepare(input int64) (release func()) {
	limit := Machine().Bytes
	if heapPerByte*input < mostHeadroom/2 || limit < 2<<30 {
		return func() {}
	}
	size := min(heapPerByte*input, limit/4)

	percent := debug.SetGCPercent(-1)
	headroom := make([]byte, min(size/4, mostHeadroom))
	reserved := hugepage.Reserve(int(size))

	// This frees that range for all that follows, as pages that need no clearing. It keeps the advice.
	debug.FreeOSMemory()
	debug.SetGCPercent(percent)
	recycled.Store(allocated())
	prepared.Store(true)
	go reserved.Prefault(int(min(surePerByte*input, mostSure)))

	return func() {
		prepared.Store(false)
		runtime.KeepAlive(headroom)
	}
}

// Arrays without pointers cost the collector next to nothing, and memory that was in use is cheaper
// than fresh pages. So it pays to collect this much garbage at once.
const worthwhile = 128 << 20

// Recycle collects the garbage of a prepared heap, if much was allocated since the last time.
func Recycle() {
	if prepared.Load() && allocated() >= recycled.Load()+worthwhile {
		recycle()
	}
}

// Dropped is Recycle for a caller that has just let go of some bytes.
func Dropped(bytes int64) {
	if prepared.Load() && bytes >= worthwhile/4 {
		recycle()
	}
}

func recycle() {
	runtime.GC()
	recycled.Store(allocated())
}

func allocated() int64 { return metric("/gc/heap/allocs:bytes") }

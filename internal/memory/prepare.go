package memory

import (
	"runtime"
	"runtime/debug"
	"sync/atomic"

	"example.com/augmatch/internal/memory/hugepage"
)

// A solve's heap reaches at most about heapPerByte for each byte of input. More than mostHeadroom saves no time.
const (
	heapPerByte  = 24
	mostHeadroom = 48 << 20
)

// An input of up to arenaInput gets an arena, with room for its edges twice and for its vertices.
const (
	arenaInput   = 64 << 20
	arenaPerByte = 4
	leastArena   = 16 << 20
	arenaShare   = 32 // of the memory at most, since no collection frees what is left in it
)

var (
	prepared atomic.Bool
	recycled atomic.Int64 // the bytes that had been allocated at the last collection
)

// Prepare readies the heap for an input of the given size, if memory is plentiful. It is for a
// program that does nothing else, which calls release at the end.
//
// A small heap would be collected every few milliseconds. So it gets an arena, or else headroom that
// is never touched.
func Prepare(input int64) (release func()) {
	limit := Machine().Bytes
	if heapPerByte*input < mostHeadroom/2 || limit < 2<<30 {
		return func() {}
	}

	var headroom []byte
	if size := leastArena + arenaPerByte*input; input <= arenaInput && size <= limit/arenaShare {
		shared.Store(newArena(int(size)))
	} else {
		headroom = make([]byte, mostHeadroom)
	}
	if hugepage.Enabled() {
		adviseHeap(min(heapPerByte*input, limit/4))
	}
	recycled.Store(allocated())
	prepared.Store(true)

	return func() {
		prepared.Store(false)
		shared.Store(nil)
		runtime.KeepAlive(headroom)
	}
}

// adviseHeap asks for huge pages on a range of the heap. It then frees the range for all that follows,
// as pages that need no clearing, which keeps the advice.
func adviseHeap(bytes int64) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	hugepage.Advise(make([]byte, bytes))
	debug.FreeOSMemory()
}

// Arrays without pointers cost the collector next to nothing, and memory that was in use is cheaper
// than fresh pages. So it pays to collect this much garbage at once.
const worthwhile = 128 << 20

// Recycle collects the garbage of a prepared heap, if much was allocated since the last time.
func Recycle() {
	enough := int64(worthwhile)
	if shared.Load() != nil {
		enough /= 3 // the arrays of edges are not among it
	}
	if prepared.Load() && allocated() >= recycled.Load()+enough {
		recycle()
	}
}

func recycle() {
	runtime.GC()
	recycled.Store(allocated())
}

func allocated() int64 { return metric("/gc/heap/allocs:bytes") }

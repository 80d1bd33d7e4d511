package memory

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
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

var heap struct {
	sync.Mutex
	prepared atomic.Int64  // for so many bytes
	recycled atomic.Uint64 // how many had been allocated at the last collection
	headroom []byte
}

// Prepare readies the heap for work on so many bytes of input, if memory is plentiful and it is not
// ready yet. It is for a program that does nothing else, which calls release at the end.
//
// The kernels mostly wait for memory, so the heap gets huge pages, and a core that would be idle
// fetches the first of them. A small heap would also be collected every few milliseconds, so it gets
// headroom. The headroom is never touched.
func Prepare(input int64) (release func()) {
	heap.Lock()
	defer heap.Unlock()
	if size := heapPerByte * input; size >= max(mostHeadroom/2, 2*heap.prepared.Load()) {
		prepare(input, Machine())
	}
	return func() {
		heap.Lock()
		defer heap.Unlock()
		heap.prepared.Store(0)
		heap.headroom = nil
	}
}

func prepare(input int64, limit Limit) {
	if limit.Bytes < 2<<30 {
		return
	}
	size := min(heapPerByte*input, limit.Bytes/4)

	percent := debug.SetGCPercent(-1)
	heap.headroom = make([]byte, min(size/4, mostHeadroom))
	reserved := hugepage.Reserve(int(size))

	// This frees that range for all that follows, as pages that need no clearing. It keeps the advice.
	debug.FreeOSMemory()
	debug.SetGCPercent(percent)
	heap.recycled.Store(allocated())
	heap.prepared.Store(heapPerByte * input)
	go reserved.Provide(int(min(surePerByte*input, mostSure)))
}

// Arrays without pointers cost the collector next to nothing, and memory that was in use is cheaper
// than fresh pages. So it pays to collect so much garbage at once.
const worthwhile = 128 << 20

// Recycle collects the garbage of a prepared heap, if much was allocated since the last time.
func Recycle() {
	if heap.prepared.Load() > 0 && allocated() >= heap.recycled.Load()+worthwhile {
		recycle()
	}
}

// Dropped is Recycle for a caller that has let go of so many bytes.
func Dropped(bytes int64) {
	if heap.prepared.Load() > 0 && bytes >= worthwhile/4 {
		recycle()
	}
}

func recycle() {
	runtime.GC()
	heap.recycled.Store(allocated())
}

func allocated() uint64 {
	samples := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(samples)
	return samples[0].Value.Uint64()
}

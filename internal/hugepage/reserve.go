package hugepage

import (
	"runtime"
	"sync/atomic"
	"time"
	"unsafe"
)

// Some virtual machines hand their free large pages back to the host. Getting one again then takes
// about 5 ms instead of 0.2 ms, while scattered small pages are still at hand.
const (
	slowPage   = 2 * time.Millisecond
	pagesTried = 8
	slowPages  = 3
	smallPool  = 192 << 20 // how much to expect of those small pages

	// A larger heap would put in them the very arrays that are read at random.
	mostForSmallPages = 10 * smallPool
)

var areSlow atomic.Bool

// Range is a part of the heap, which it does not keep alive.
type Range struct{ start, end uintptr }

// Reserve asks for large pages on a range of the heap, which later allocations get once it is
// collected. If the first few come slowly, it leaves the start of the range to small pages.
func Reserve(bytes int) Range {
	areSlow.Store(false)
	data := Make[byte](bytes)
	if bytes <= mostForSmallPages && comeSlowly(data, slowPage) {
		areSlow.Store(true)
		adviseAgainst(data[:min(bytes, smallPool)])
	}
	start := uintptr(unsafe.Pointer(unsafe.SliceData(data)))
	return Range{start, start + uintptr(bytes)}
}

// Slab is Uncleared for bytes that will all be written soon, and read in order. A large slab takes small
// pages: the files just deleted have left as many, while large ones soon run out and then come slowly.
func Slab(bytes int) []byte {
	data := Uncleared[byte](bytes)
	if bytes >= smallPool {
		adviseAgainst(data)
	}
	return data
}

// comeSlowly touches the first few pages. A stray slow one means nothing.
func comeSlowly(data []byte, limit time.Duration) bool {
	slow := 0
	for at := size; at <= pagesTried*size && at < len(data) && slow < slowPages; at += size {
		start := time.Now()
		data[at] = 0
		if time.Since(start) > limit {
			slow++
		}
	}
	return slow == slowPages
}

// Provide has the system provide the first so many bytes of the range now, and not as they are
// first written. It changes no content, and lets any other goroutine go first.
func (r Range) Provide(bytes int) {
	const step = 256 << 10
	end := min(r.end, r.start+uintptr(bytes))
	for at := r.start; at < end && provide(at, min(step, end-at)); at += step {
		runtime.Gosched()
	}
}

// areWorthwhile reports whether a slice of so many bytes should have large pages.
func areWorthwhile(bytes int) bool {
	return bytes >= smallPool/4 || bytes >= size && !areSlow.Load()
}

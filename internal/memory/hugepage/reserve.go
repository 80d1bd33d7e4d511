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
	slowPage  = 2 * time.Millisecond
	smallPool = 192 << 20 // how much to expect of those small pages
)

var areSlow atomic.Bool

// Range is a part of the heap, which it does not keep alive.
type Range struct{ start, end uintptr }

// Reserve asks for large pages on a range of the heap, which later allocations get once it is collected.
func Reserve(bytes int) Range {
	areSlow.Store(false)
	start := uintptr(unsafe.Pointer(unsafe.SliceData(Make[byte](bytes))))
	return Range{start, start + uintptr(bytes)}
}

// Slab is Uncleared for bytes that will all be written soon, and read in order. A large slab takes small
// pages: the files just deleted have left as many, while large ones soon run out and then come slowly.
func Slab(bytes int) []byte {
	data := Uncleared[byte](bytes)
	if bytes >= smallPool {
		keepSmall(uintptr(unsafe.Pointer(&data[0])), uintptr(bytes))
	}
	return data
}

// Provide has the system provide the first so many bytes of the range now, and not as they are
// first written. Once a large page comes slowly, it leaves what follows to small ones. It changes
// no content, and lets any other goroutine go first.
func (r Range) Provide(bytes int) {
	const step = 256 << 10
	end := min(r.end, r.start+uintptr(bytes))
	for at := r.start; at < end; at += step {
		began := time.Now()
		if !provide(at, min(step, end-at)) {
			return
		}
		if time.Since(began) > slowPage && !areSlow.Swap(true) {
			keepSmall(at, min(smallPool, r.end-at))
		}
		runtime.Gosched()
	}
}

// areWorthwhile reports whether a slice of so many bytes should have large pages.
func areWorthwhile(bytes int) bool {
	return bytes >= smallPool/4 || bytes >= size && !areSlow.Load()
}

package memory

import (
	"slices"
	"sync"
	"unsafe"
)

// arena hands out ranges of one array, and takes them back.
type arena struct {
	mu      sync.Mutex
	data    []byte
	free    []span // in order, and no two adjacent
	touched int    // the bytes from here on are still zero
}

type span struct{ lo, hi int }

const cacheLine = 64

func aligned(bytes int) int { return (bytes + cacheLine - 1) / cacheLine * cacheLine }

func newArena(bytes int) *arena {
	return &arena{data: make([]byte, aligned(bytes)), free: []span{{0, aligned(bytes)}}}
}

// take returns a range, or nil if none is large enough, and the start of it that has been used before.
func (a *arena) take(bytes int) (data, used []byte) {
	a.mu.Lock()
	defer a.mu.Unlock()
	at := a.find(bytes)
	if at < 0 {
		return nil, nil
	}

	lo := a.free[at].lo
	a.free[at].lo += aligned(bytes)
	if a.free[at].lo == a.free[at].hi {
		a.free = slices.Delete(a.free, at, at+1)
	}
	data = a.data[lo : lo+bytes : lo+bytes]
	used = data[:min(bytes, a.touched-lo)]
	a.touched = max(a.touched, lo+aligned(bytes))
	return data, used
}

// find returns the first span that is large enough, or -1. A short range rather takes the last that
// has been used, so that the room of a long one stays in one piece.
func (a *arena) find(bytes int) int {
	const shortShare = 16
	for at, s := range slices.Backward(a.free) {
		if bytes < len(a.data)/shortShare && min(s.hi, a.touched)-s.lo >= bytes {
			return at
		}
	}
	return slices.IndexFunc(a.free, func(s span) bool { return s.hi-s.lo >= bytes })
}

// give takes back a range that take returned. It reports false for any other memory.
func (a *arena) give(data []byte) bool {
	offset := addressOf(data) - addressOf(a.data)
	if len(data) == 0 || offset >= uintptr(len(a.data)) {
		return false
	}
	given := span{int(offset), int(offset) + aligned(len(data))}

	a.mu.Lock()
	defer a.mu.Unlock()
	from, _ := slices.BinarySearchFunc(a.free, given.lo, func(s span, lo int) int { return s.lo - lo })
	to := from
	if from > 0 && a.free[from-1].hi == given.lo {
		from--
		given.lo = a.free[from].lo
	}
	if to < len(a.free) && a.free[to].lo == given.hi {
		given.hi = a.free[to].hi
		to++
	}
	a.free = slices.Replace(a.free, from, to, given)
	return true
}

func addressOf(data []byte) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(data))) }

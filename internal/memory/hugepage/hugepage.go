// Package hugepage makes slices that are read at random cheaper to reach.
//
// With pages of 4 KB, most such reads also miss the TLB. Linux often gives huge pages only to memory
// that asks for them, and Go's heap does not ask. The advice outlasts the slice, and so would change
// a host program's heap. None is given until the program calls Enable.
package hugepage

import (
	"sync/atomic"
	"unsafe"

	"example.com/augmatch/internal/store/packed"
)

// size is that of a huge page on common processors.
const size = 2 << 20

var enabled atomic.Bool

// Enable turns huge pages on for the whole process. Only a main package may call it.
func Enable() { enabled.Store(true) }

// Suit keeps them on only for an input large enough to repay them. A virtual machine's host often
// takes idle memory back, and is then slow to provide a huge page.
func Suit(input int64) {
	const large = 256 << 20
	enabled.Store(enabled.Load() && input >= large)
}

// Make is make for a slice whose elements will all be used. They must hold no pointers.
func Make[T comparable](length int) []T {
	list := make([]T, length)
	if data := packed.AsBytes(list); len(data) >= size && enabled.Load() {
		advise(data)
	}
	return list
}

// Range is a part of the heap, which it does not keep alive.
type Range struct{ start, bytes uintptr }

// Reserve asks for huge pages on a range of the heap, which later allocations get once it is collected.
func Reserve(bytes int) Range {
	data := Make[byte](bytes)
	return Range{uintptr(unsafe.Pointer(unsafe.SliceData(data))), uintptr(bytes)}
}

// Prefault maps the start of the range now, and not as it is first written. It changes no content.
func (r Range) Prefault(bytes int) {
	end := r.start + min(r.bytes, uintptr(bytes))
	for at := r.start; at < end; at += size {
		populate(at, min(size, end-at))
	}
}

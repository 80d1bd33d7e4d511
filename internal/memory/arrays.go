package memory

import (
	"sync/atomic"
	"unsafe"

	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory/hugepage"
	"example.com/augmatch/internal/store/packed"
)

// A solve makes one array of edges after another, and a fresh page costs more than most passes over
// it. So an array that is done with makes way for the next: by a collection if it is large, and
// otherwise within the arena of a prepared heap, since a collection would cost as much as it saves.

var shared atomic.Pointer[arena] // nil unless Prepare has made one

// Short arrays are mostly read before they are written, and a fresh page then faults twice. So they
// are cleared even if they are fresh.
const readFirst = 4 << 20

// Make is make for a long array, whose elements must hold no pointers.
func Make[T comparable](length int) []T {
	const leastBytes, bytesPerTask = 32 << 10, 1 << 20
	var element T
	bytes := length * int(unsafe.Sizeof(element))
	if a := shared.Load(); a != nil && bytes >= leastBytes {
		if data, used := a.take(bytes); data != nil {
			if bytes <= readFirst {
				used = data
			}
			parallel.Ranges(len(used), bytesPerTask, func(lo, hi int) { clear(used[lo:hi]) })
			return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(data))), length)
		}
	}

	list := make([]T, length)
	hugepage.Advise(packed.AsBytes(list))
	return list
}

// Fit returns a buffer of some length and any content: the given one, or else a larger one that ends its life.
func Fit[T comparable](buffer []T, length int) []T {
	if length <= cap(buffer) {
		return buffer[:length]
	}
	giveBack(buffer)
	return Make[T](max(length, cap(buffer)+cap(buffer)/4))[:length]
}

// Clone is slices.Clone by way of Make.
func Clone[T comparable](list []T) []T { return append(Make[T](len(list))[:0], list...) }

// Drop ends the life of an array from Make. Nothing may refer to it afterwards.
func Drop[T comparable](list []T) {
	if bytes := len(packed.AsBytes(list[:cap(list)])); !giveBack(list) {
		collectIfLarge(int64(bytes))
	}
}

// Dropped is Drop for many short arrays, of that many bytes in all, to which nothing refers any more.
func Dropped(bytes int64) {
	if shared.Load() == nil {
		collectIfLarge(bytes)
	}
}

func collectIfLarge(garbage int64) {
	if prepared.Load() && garbage >= worthwhile/4 {
		recycle()
	}
}

func giveBack[T comparable](list []T) bool {
	a := shared.Load()
	return a != nil && a.give(packed.AsBytes(list[:cap(list)]))
}

// Package hugepage makes slices that are read at random cheaper to reach.
//
// With pages of 4 KB, most such reads also miss the processor's table of addresses. Linux often
// gives larger pages only to memory that asks for them, and Go's heap does not ask.
package hugepage

import (
	"strings"
	"unsafe"

	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/store/packed"
)

// size is that of a large page on common processors.
const size = 2 << 20

// Make is make for a slice whose elements will all be used. They must hold no pointers.
func Make[T comparable](length int) []T {
	return advised(make([]T, length))
}

// Uncleared is Make for a slice that will be written before it is read, and may hold anything until
// then. Clearing it would take one core a pass, and all the faults of fresh pages.
func Uncleared[T comparable](length int) []T {
	var element T
	bytes := length * int(unsafe.Sizeof(element))
	if bytes < 32<<10 { // a smaller allocation need not be aligned
		return make([]T, length)
	}
	var b strings.Builder // which alone hands out memory as it finds it
	b.Grow(bytes)
	b.WriteByte(0)
	return advised(unsafe.Slice((*T)(unsafe.Pointer(unsafe.StringData(b.String()))), length))
}

func advised[T comparable](list []T) []T {
	if data := packed.AsBytes(list); areWorthwhile(len(data)) {
		advise(data)
	}
	return list
}

// Touched is Make for a slice that one core will fill. All cores first share the system's work
// of providing the pages.
func Touched[T comparable](length int) []T {
	const smallPage = 4 << 10
	list := Make[T](length)
	data := packed.AsBytes(list)
	parallel.Ranges(len(data), 2*size, func(lo, hi int) {
		for at := lo; at < hi; at += smallPage {
			data[at] = 0
		}
	})
	return list
}

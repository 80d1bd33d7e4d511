// Package hugepage makes slices that are read at random cheaper to reach.
//
// With pages of 4 KB, most such reads also miss the processor's table of addresses. Linux often
// gives larger pages only to memory that asks for them, and Go's heap does not ask.
package hugepage

import (
	"example.com/augmatch/internal/parallel"
	"example.com/augmatch/internal/store/packed"
)

// size is that of a large page on common processors.
const size = 2 << 20

// Make is make for a slice whose elements will all be used. They must hold no pointers.
func Make[T comparable](length int) []T {
	list := make([]T, length)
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

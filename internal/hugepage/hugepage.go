// Package hugepage makes slices that are read at random cheaper to reach.
//
// With pages of 4 KB, most such reads also miss the processor's table of addresses. Linux often
// gives larger pages only to memory that asks for them, and Go's heap does not ask.
package hugepage

import "example.com/augmatch/internal/store/packed"

// size is that of a large page on common processors.
const size = 2 << 20

// Make is make for a slice whose elements will all be used. They must hold no pointers.
func Make[T comparable](length int) []T {
	list := make([]T, length)
	if data := packed.AsBytes(list); len(data) >= size {
		advise(data)
	}
	return list
}

// Package hugepage makes slices that are read at random cheaper to reach.
//
// With pages of 4 KB, most such reads also miss the TLB. Linux often gives huge pages only to memory
// that asks for them, and Go's heap does not ask. The advice outlasts the slice, and so would change
// a host program's heap. None is given until the program calls Enable.
package hugepage

import "sync/atomic"

// size is that of a huge page on common processors.
const size = 2 << 20

var enabled atomic.Bool

// Enable turns huge pages on for the whole process. Only a main package may call it.
func Enable() { enabled.Store(true) }

// Enabled reports whether they are on.
func Enabled() bool { return enabled.Load() }

// Suit keeps them on only for an input large enough to repay them. A virtual machine's host often
// takes idle memory back, and is then slow to provide a huge page.
func Suit(input int64) {
	const large = 256 << 20
	enabled.Store(enabled.Load() && input >= large)
}

// Advise asks for huge pages on some memory, if they are on.
func Advise(data []byte) {
	if len(data) >= size && enabled.Load() {
		advise(data)
	}
}

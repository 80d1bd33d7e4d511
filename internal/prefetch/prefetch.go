// Package prefetch hides memory latency, which is most of the cost of a graph kernel.
//
// Go has no prefetch instruction. But loads that decide no branch overlap their cache misses,
// so a kernel first adds up a word of what a group of items will need, and then does the work.
package prefetch

import "runtime"

// Group is how many items are fetched together.
const Group = 64

// Keep stops the compiler from dropping the loads that made sum.
//
//go:noinline
func Keep(sum int32) { runtime.KeepAlive(sum) }

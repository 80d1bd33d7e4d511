// Package prefetch hides memory latency, which is most of the cost of a graph kernel.
//
// Loads that decide no branch overlap their cache misses, so a kernel first adds up a word of
// what a group of items will need, and then does the work. For arrays far beyond the cache, the
// processor's own instruction does better, where there is one. It never changes a result.
package prefetch

import (
	"runtime"
	"unsafe"

	"example.com/augmatch/graph"
)

// Group is how many items are fetched together.
const Group = 64

// Keep stops the compiler from dropping the loads that made sum.
//
//go:noinline
func Keep(sum int32) { runtime.KeepAlive(sum) }

// Far is the number of vertices from which an array by vertex is worth the instruction.
const Far = 1 << 19

// Targets starts to fetch the table's entry for each item, whose first field is an int32 index.
func Targets[T, Item any](table []T, items []Item) {
	var entry T
	var item Item
	targets(unsafe.Pointer(unsafe.SliceData(table)), unsafe.Sizeof(entry), unsafe.Pointer(unsafe.SliceData(items)), unsafe.Sizeof(item), len(items))
}

// Claim is Targets for entries that will be written, and that another core may have read.
func Claim[T, Item any](table []T, items []Item) {
	var entry T
	var item Item
	claim(unsafe.Pointer(unsafe.SliceData(table)), unsafe.Sizeof(entry), unsafe.Pointer(unsafe.SliceData(items)), unsafe.Sizeof(item), len(items))
}

// Range starts to fetch a short slice, or the beginning of a long one.
func Range[T any](items []T) {
	const most = 512 // the processor follows a longer run by itself
	var item T
	lines(unsafe.Pointer(unsafe.SliceData(items)), min(most, uintptr(len(items))*unsafe.Sizeof(item)))
}

// Ends starts to fetch the entries of a table by vertex for the ends V of some edges, if the table is
// large. Edges come grouped by their other end.
func Ends[T any](table []T, edges []graph.Edge) {
	if len(table) < Far || len(edges) == 0 {
		return
	}
	targets(unsafe.Pointer(&table[0]), unsafe.Sizeof(table[0]), unsafe.Pointer(&edges[0].V), unsafe.Sizeof(edges[0]), len(edges))
}

// BothEnds is Ends for edges in no order.
func BothEnds[T any](table []T, edges []graph.Edge) {
	if len(table) >= Far {
		Targets(table, edges)
		Ends(table, edges)
	}
}

// Step is how many items a loop takes between fetches. Many more at once would make it wait.
const Step = 16

// Ahead returns the Step items that a loop at an index will reach soon. They may lie beyond the slice's length.
func Ahead[Item any](items []Item, at int) []Item {
	const lead = 3 * Step
	return items[min(cap(items), at+lead):min(cap(items), at+lead+Step)]
}

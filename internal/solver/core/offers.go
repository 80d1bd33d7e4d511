// Package core chooses the core: the subgraph of O(n) edges on which prices and
// augmentations are found while the other edges stay on disk.
package core

import (
	"math"
	"sync"
	"sync/atomic"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
)

type offer struct {
	rank uint64
	w    float64
	to   int32
}

func (o offer) beats(other offer) bool {
	if o.rank != other.rank {
		return o.rank > other.rank
	}
	return o.to < other.to || o.to == other.to && o.w > other.w
}

// offers keeps the few best-ranked edges at each vertex. Goroutines may add edges at once,
// and the outcome does not depend on their order.
type offers struct {
	each  int
	slots []offer         // best first; an empty slot has rank 0
	bar   []atomic.Uint64 // the rank that an edge must reach, read without the lock
	locks [1024]sync.Mutex
}

func newOffers(n, each int) *offers {
	return &offers{each: each, slots: make([]offer, n*each), bar: make([]atomic.Uint64, n)}
}

// grade maps a float to a number that orders as it does, to 20 bits of precision.
func grade(x float64) uint32 {
	top := uint32(math.Float64bits(x) >> 32)
	return top ^ (uint32(int32(top)>>31) | 1<<31)
}

// add offers e to whichever of its ends might keep it. The seed breaks ties.
func (o *offers) add(e graph.Edge, grade uint32, seed uint64) {
	rank := uint64(grade)<<32 | mix.Pair(seed, e.U, e.V)>>32 | 1
	if rank >= o.bar[e.U].Load() {
		o.insert(e.U, offer{rank, e.W, e.V})
	}
	if rank >= o.bar[e.V].Load() {
		o.insert(e.V, offer{rank, e.W, e.U})
	}
}

func (o *offers) wants(e graph.Edge, grade uint32) bool {
	return uint64(grade) >= min(o.bar[e.U].Load(), o.bar[e.V].Load())>>32
}

func (o *offers) insert(v int32, next offer) {
	lock := &o.locks[uint(v)%uint(len(o.locks))]
	lock.Lock()
	o.insertLocked(v, next)
	lock.Unlock()
}

func (o *offers) insertLocked(v int32, next offer) {
	slots := o.slots[int(v)*o.each:][:o.each]
	at := len(slots) - 1
	for i, slot := range slots[:at] {
		if slot.rank == 0 || slot.to == next.to { // a repeated pair takes its own place
			at = i
			break
		}
	}
	if !next.beats(slots[at]) {
		return
	}
	for ; at > 0 && next.beats(slots[at-1]); at-- {
		slots[at] = slots[at-1]
	}
	slots[at] = next
	o.bar[v].Store(slots[len(slots)-1].rank)
}

// appendEdges lists what was kept at vertices numbered from first. An edge that both its ends kept comes twice.
func (o *offers) appendEdges(edges []graph.Edge, first int32) []graph.Edge {
	for i, slot := range o.slots {
		if v := first + int32(i/o.each); slot.rank != 0 {
			edges = append(edges, graph.Edge{U: min(v, slot.to), V: max(v, slot.to), W: slot.w})
		}
	}
	return edges
}

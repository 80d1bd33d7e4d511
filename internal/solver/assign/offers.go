package assign

import (
	"math"
	"math/bits"
	"sync"
	"sync/atomic"

	"example.com/augmatch/graph"
)

// offer is an edge that a vertex puts forward. An empty place has rank 0.
type offer struct {
	rank uint64
	w    float64
	to   int32
}

func (o offer) beats(other offer) bool {
	return o.rank > other.rank || o.rank == other.rank && o.to < other.to
}

// worseOf returns 0 for a and 1 for b, without a branch that is hard to foresee.
func worseOf(a, b *offer) int {
	if a.rank == b.rank && a.to < b.to {
		return 1
	}
	_, borrow := bits.Sub64(b.rank, a.rank, 0)
	return int(borrow)
}

// offers keeps each vertex's quota of best-ranked edges. Goroutines may add distinct edges at
// once, and the outcome does not depend on their order.
type offers struct {
	start []int
	heaps []offer         // the worst of each vertex first
	bar   []atomic.Uint64 // that one's rank, to be read without the lock
	locks [1024]sync.Mutex
}

func newOffers(quota []int32) *offers {
	o := &offers{start: make([]int, len(quota)+1), bar: make([]atomic.Uint64, len(quota))}
	for v, count := range quota {
		o.start[v+1] = o.start[v] + int(count)
		if count == 0 {
			o.bar[v].Store(math.MaxUint64)
		}
	}
	o.heaps = make([]offer, o.start[len(quota)])
	return o
}

// tieBits is the part of a rank that breaks ties at random.
const tieBits = 1<<20 - 1

// rankOf maps a float to a number that orders as it does, to 32 bits of precision. Its tie bits are all set.
func rankOf(x float64) uint64 {
	raw := math.Float64bits(x)
	return raw ^ (uint64(int64(raw)>>63) | 1<<63) | tieBits
}

func (o *offers) wants(e graph.Edge, rank uint64) bool {
	return rank >= min(o.bar[e.U].Load(), o.bar[e.V].Load())
}

// add offers e to whichever of its ends might keep it.
func (o *offers) add(e graph.Edge, rank uint64) {
	if rank >= o.bar[e.U].Load() {
		o.insert(e.U, offer{rank, e.W, e.V})
	}
	if rank >= o.bar[e.V].Load() {
		o.insert(e.V, offer{rank, e.W, e.U})
	}
}

func (o *offers) insert(v int32, next offer) {
	lock := &o.locks[uint(v)%uint(len(o.locks))]
	lock.Lock()
	defer lock.Unlock()
	heap := o.heaps[o.start[v]:o.start[v+1]]
	if len(heap) == 0 || !next.beats(heap[0]) {
		return
	}

	at := 0
	for child := 1; child < len(heap); child = 2*at + 1 {
		if child+1 < len(heap) {
			child += worseOf(&heap[child], &heap[child+1])
		}
		if !next.beats(heap[child]) {
			break
		}
		heap[at] = heap[child]
		at = child
	}
	heap[at] = next
	o.bar[v].Store(heap[0].rank)
}

// appendEdges lists what was kept. An edge that both its ends kept comes twice.
func (o *offers) appendEdges(edges []graph.Edge) []graph.Edge {
	for v := range int32(len(o.bar)) {
		for _, kept := range o.heaps[o.start[v]:o.start[v+1]] {
			if kept.rank != 0 {
				edges = append(edges, graph.Edge{U: min(v, kept.to), V: max(v, kept.to), W: kept.w})
			}
		}
	}
	return edges
}

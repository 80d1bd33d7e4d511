package assign

import (
	"math"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory/hugepage"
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

// offers keeps each vertex's quota of best-ranked edges. The edges must be distinct, and the
// outcome does not depend on their order.
type offers struct {
	start []int
	heaps []offer  // the worst of each vertex first
	bar   []uint64 // that one's rank, to be read without the lock
	empty []int32
	locks *[1024]lock // nil if only one goroutine adds
}

// lock fills a cache line, so that goroutines wait only for the same lock.
type lock struct {
	sync.Mutex
	_ [56]byte
}

func newOffers(quota []int32, isShared bool) *offers {
	o := &offers{start: make([]int, len(quota)+1), bar: make([]uint64, len(quota)), empty: slices.Clone(quota)}
	for v, count := range quota {
		o.start[v+1] = o.start[v] + int(count)
		if count == 0 {
			o.bar[v] = math.MaxUint64
		}
	}
	o.heaps = hugepage.Make[offer](o.start[len(quota)])
	if isShared {
		o.locks = new([1024]lock)
	}
	return o
}

// tieBits is the part of a rank that breaks ties at random.
const tieBits = 1<<20 - 1

// rankOf maps a float to a number that orders as it does, to 32 bits of precision. Its tie bits are all set.
func rankOf(x float64) uint64 {
	raw := math.Float64bits(x)
	return raw ^ (uint64(int64(raw)>>63) | 1<<63) | tieBits
}

func (o *offers) barOf(v int32) uint64 { return atomic.LoadUint64(&o.bar[v]) }

func (o *offers) wants(e graph.Edge, rank uint64) bool {
	return rank >= min(o.barOf(e.U), o.barOf(e.V))
}

// add offers e to whichever of its ends might keep it.
func (o *offers) add(e graph.Edge, rank uint64) {
	if rank >= o.barOf(e.U) {
		o.insert(e.U, offer{rank, e.W, e.V})
	}
	if rank >= o.barOf(e.V) {
		o.insert(e.V, offer{rank, e.W, e.U})
	}
}

func (o *offers) insert(v int32, next offer) {
	if o.locks == nil {
		o.keep(v, next)
		return
	}
	lock := &o.locks[uint(v)%uint(len(o.locks))]
	lock.Lock()
	o.keep(v, next)
	lock.Unlock()
}

func (o *offers) keep(v int32, next offer) {
	heap := o.heaps[o.start[v]:o.start[v+1]]
	if len(heap) == 0 || !next.beats(heap[0]) {
		return
	}

	// While there are empty places they are the first ones, so a heap grows from its leaves up.
	at := 0
	if o.empty[v] > 0 {
		o.empty[v]--
		at = int(o.empty[v])
	}
	for child := 2*at + 1; child < len(heap); child = 2*at + 1 {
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

	if o.locks == nil {
		o.bar[v] = heap[0].rank
	} else {
		atomic.StoreUint64(&o.bar[v], heap[0].rank)
	}
}

// absorb takes in what others kept, under the same quotas.
func (o *offers) absorb(other *offers) {
	parallel.Ranges(len(o.bar), 1<<10, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			own, theirs := o.heaps[o.start[v]:o.start[v+1]], other.heaps[o.start[v]:o.start[v+1]]
			if int(o.empty[v]) == len(own) {
				copy(own, theirs)
				o.bar[v], o.empty[v] = other.bar[v], other.empty[v]
				continue
			}
			for _, kept := range theirs[other.empty[v]:] {
				o.keep(int32(v), kept)
			}
		}
	})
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

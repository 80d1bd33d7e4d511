package scan

import (
	"math"
	"math/bits"
	"sync"
	"sync/atomic"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/memory"
)

// Offer is an edge that the vertex From puts forward. Its rank is above 0.
type Offer struct {
	Rank     uint64
	W        float64
	From, To int32
}

// Ordered maps a float to a number that orders as it does.
func Ordered(x float64) uint64 {
	raw := math.Float64bits(x)
	return raw ^ (uint64(int64(raw)>>63) | 1<<63)
}

func unordered(rank uint64) float64 {
	return math.Float64frombits(rank ^ (uint64(int64(^rank)>>63) | 1<<63))
}

func (o *Offer) beats(other *Offer) bool {
	if o.Rank != other.Rank {
		return o.Rank > other.Rank
	}
	return o.To < other.To || o.To == other.To && o.W > other.W
}

// worseOf returns 0 for a and 1 for b, without a branch that is hard to foresee.
func worseOf(a, b *Offer) int {
	if a.Rank == b.Rank && a.To < b.To {
		return 1
	}
	_, borrow := bits.Sub64(b.Rank, a.Rank, 0)
	return int(borrow)
}

// Offers keeps each vertex's quota of best-ranked edges. The outcome does not depend on their order.
type Offers struct {
	heaps     []heap
	places    []Offer
	bar       []uint64    // the rank of each vertex's worst offer, to be read without the lock
	locks     *[1024]lock // nil if only one goroutine adds
	mayRepeat bool
}

// heap says where a vertex's offers are, the worst first. While there are empty places they are the
// first ones, so a heap grows from its leaves up.
type heap struct {
	start       int
	size, empty int32
}

// lock fills a cache line, so that goroutines wait only for the same lock.
type lock struct {
	sync.Mutex
	_ [56]byte
}

func newOffers(quota []int32, isShared, mayRepeat bool) *Offers {
	o := &Offers{heaps: memory.Make[heap](len(quota)), bar: memory.Make[uint64](len(quota)), mayRepeat: mayRepeat}
	start := 0
	for v, count := range quota {
		o.heaps[v] = heap{start, count, count}
		start += int(count)
		if count == 0 {
			o.bar[v] = math.MaxUint64
		}
	}
	o.places = memory.Make[Offer](start)
	if isShared {
		o.locks = new([1024]lock)
	} else {
		clear(o.places) // a fresh page that is read before it is written faults twice
	}
	return o
}

// drop ends the life of the table.
func (o *Offers) drop() {
	arrays := *o
	*o = Offers{}
	memory.Drop(arrays.heaps)
	memory.Drop(arrays.bar)
	memory.Drop(arrays.places)
}

// Bar returns the rank that an edge must reach for v to keep it.
func (o *Offers) Bar(v int32) uint64 { return atomic.LoadUint64(&o.bar[v]) }

// Bars holds each vertex's Bar, for a loop to keep at hand.
type Bars []uint64

// Bars returns them. They go on rising.
func (o *Offers) Bars() Bars { return o.bar }

// Of returns the rank that an edge must reach for one of its ends to keep it.
func (b Bars) Of(e graph.Edge) uint64 {
	return min(atomic.LoadUint64(&b[e.U]), atomic.LoadUint64(&b[e.V]))
}

// Wants reports whether an end of e might keep it.
func (o *Offers) Wants(e graph.Edge, rank uint64) bool { return rank >= o.Bars().Of(e) }

// Add offers e to whichever of its ends might keep it.
func (o *Offers) Add(e graph.Edge, rank uint64) {
	if rank >= o.Bar(e.U) {
		o.insert(Offer{rank, e.W, e.U, e.V})
	}
	if rank >= o.Bar(e.V) {
		o.insert(Offer{rank, e.W, e.V, e.U})
	}
}

func (o *Offers) insert(next Offer) {
	if o.locks == nil {
		o.keep(next)
		return
	}
	lock := &o.locks[uint(next.From)%uint(len(o.locks))]
	lock.Lock()
	o.keep(next)
	lock.Unlock()
}

func (o *Offers) keep(next Offer) {
	h := &o.heaps[next.From]
	places := o.places[h.start:][:h.size]
	if len(places) == 0 {
		return
	}
	prefetch.Range(places) // so that the heap's levels are not waited for in turn
	at := o.placeFor(next, h)
	if !next.beats(&places[at]) {
		return
	}
	if at < int(h.empty) {
		h.empty--
	}

	for child := 2*at + 1; child < len(places); child = 2*at + 1 {
		if child+1 < len(places) {
			child += worseOf(&places[child], &places[child+1])
		}
		if !next.beats(&places[child]) {
			break
		}
		places[at] = places[child]
		at = child
	}
	places[at] = next

	if o.locks == nil {
		o.bar[next.From] = places[0].Rank
	} else {
		atomic.StoreUint64(&o.bar[next.From], places[0].Rank)
	}
}

// placeFor returns the place that an offer competes for: that of the same pair, an empty one, or the worst.
func (o *Offers) placeFor(next Offer, h *heap) int {
	if o.mayRepeat {
		for at := int(h.empty); at < int(h.size); at++ {
			if o.places[h.start+at].To == next.To {
				return at
			}
		}
	}
	return max(0, int(h.empty)-1)
}

// of returns what a vertex has kept.
func (o *Offers) of(v int) []Offer {
	h := o.heaps[v]
	return o.places[h.start+int(h.empty) : h.start+int(h.size)]
}

// within returns what the vertices from lo up to hi have kept.
func (o *Offers) within(lo, hi int) (kept []Offer) {
	for v := lo; v < min(hi, len(o.heaps)); v++ {
		kept = append(kept, o.of(v)...)
	}
	return kept
}

// take adds what another table kept.
func (o *Offers) take(offers []Offer) {
	for _, offer := range offers {
		o.keep(offer)
	}
}

// appendEdges lists what was kept at vertices numbered from first. An edge that both its ends kept comes twice.
func (o *Offers) appendEdges(edges []graph.Edge, first int32) []graph.Edge {
	for _, kept := range o.places {
		if from := first + kept.From; kept.Rank != 0 {
			edges = append(edges, graph.Edge{U: min(from, kept.To), V: max(from, kept.To), W: kept.W})
		}
	}
	return edges
}

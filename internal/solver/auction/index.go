package auction

import (
	"math/bits"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/parallel"
)

// indexer sorts arcs by their tails in two steps, each of which stays within the cache: first
// into buckets of neighbouring vertices, then within each bucket.
type indexer struct {
	shift uint // a vertex's bucket is its id without so many low bits
	start []uint32
	arcs  []arc
	tails []uint16 // the low bits of each arc's tail
}

// index lists each vertex's arcs, in the order of the edges: arcs[start[v]:start[v+1]].
func index(n int, edges []graph.Edge, unit grid) (start []uint32, arcs []arc) {
	const aimedBits = 9 // of the bucket
	x := indexer{
		shift: uint(min(16, max(4, bits.Len(uint(n))-aimedBits))),
		start: make([]uint32, n+1),
		arcs:  make([]arc, 2*len(edges)),
		tails: make([]uint16, 2*len(edges)),
	}
	buckets := n>>x.shift + 1

	// Each core deals a part of the edges, to places of its own in each bucket.
	next := make([][]uint32, parallel.Workers())
	eachPart := func(do func(edges []graph.Edge, next []uint32)) {
		parallel.Each(len(next), len(next), func(_, part int) {
			lo, hi := parallel.Share(len(edges), part, len(next))
			do(edges[lo:hi], next[part])
		})
	}
	for part := range next {
		next[part] = make([]uint32, buckets)
	}
	eachPart(x.count)
	first := firstPlaces(next)
	eachPart(func(edges []graph.Edge, next []uint32) { x.deal(edges, next, unit) })

	spare := make([][]arc, parallel.Workers())
	parallel.Each(buckets, len(spare), func(worker, bucket int) {
		lo, hi := first[bucket], first[bucket+1]
		spare[worker] = append(spare[worker][:0], x.arcs[lo:hi]...)
		x.sortBucket(bucket, lo, spare[worker])
	})
	return x.start, x.arcs
}

func (x *indexer) count(edges []graph.Edge, counts []uint32) {
	shift := x.shift & 31
	for _, e := range edges {
		counts[e.U>>shift]++
		counts[e.V>>shift]++
	}
}

// firstPlaces turns the counts by part and bucket into places, and returns each bucket's first.
func firstPlaces(counts [][]uint32) []uint32 {
	first := make([]uint32, len(counts[0])+1)
	for bucket := range counts[0] {
		place := first[bucket]
		for _, part := range counts {
			count := part[bucket]
			part[bucket] = place
			place += count
		}
		first[bucket+1] = place
	}
	return first
}

func (x *indexer) deal(edges []graph.Edge, next []uint32, unit grid) {
	shift, arcs, tails := x.shift&31, x.arcs, x.tails
	for _, e := range edges {
		w := unit.steps(e.W)

		place := next[e.U>>shift]
		next[e.U>>shift] = place + 1
		arcs[place] = arc{e.V, w}
		tails[place] = uint16(e.U)

		place = next[e.V>>shift]
		next[e.V>>shift] = place + 1
		arcs[place] = arc{e.U, w}
		tails[place] = uint16(e.V)
	}
}

// sortBucket puts a copy of a bucket's arcs back in order, from the given place on.
func (x *indexer) sortBucket(bucket int, first uint32, dealt []arc) {
	tails, arcs := x.tails[first:][:len(dealt)], x.arcs
	mask := uint16(1<<x.shift - 1)

	// A vertex's next place is kept in the start of the following one, and ends up right for that.
	next := x.start[bucket<<x.shift+1 : min(len(x.start), (bucket+1)<<x.shift+1)]
	for _, tail := range tails {
		next[tail&mask]++
	}
	for v, count := range next {
		next[v] = first
		first += count
	}
	for i, tail := range tails {
		arcs[next[tail&mask]] = dealt[i]
		next[tail&mask]++
	}
}

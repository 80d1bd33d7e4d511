package fractional

import (
	"math"
	"math/bits"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/memory"
)

// indexer sorts arcs by their tails in two steps, each of which stays within the cache: first
// into buckets of neighbouring vertices, then within each bucket.
type indexer struct {
	shift uint // a vertex's bucket is its id >> shift
	unit  grid
	start []uint32
	arcs  []arc
	tails []uint16 // the low bits of each arc's tail
}

// part is the edges that one core scatters.
type part struct {
	edges    []graph.Edge
	chosen   []uint64 // a bit for each edge
	heaviest uint64   // in bits, which order as positive floats do and need no branch
}

// index lists the arcs of the edges that pass a test, in their order: arcs[start[v]:start[v+1]].
func index(n int, edges []graph.Edge, keeps sieve.Test) (start []uint32, arcs []arc, unit grid) {
	const aimedBits = 9 // of the bucket
	x := indexer{shift: uint(min(16, max(4, bits.Len(uint(n))-aimedBits))), start: memory.Make[uint32](n + 1)}
	buckets := n>>x.shift + 1

	// Each part has places of its own in each bucket.
	parts := make([]part, parallel.Workers())
	next := make([][]uint32, len(parts))
	parallel.Each(len(parts), len(parts), func(_, i int) {
		lo, hi := parallel.Share(len(edges), i, len(parts))
		next[i] = make([]uint32, buckets)
		parts[i] = x.count(edges[lo:hi], keeps, next[i])
	})
	first := parallel.Places(next)

	heaviest := uint64(0)
	for _, p := range parts {
		heaviest = max(heaviest, p.heaviest)
	}
	x.unit = gridFor(math.Float64frombits(heaviest))
	x.arcs = memory.Make[arc](int(first[buckets]))
	x.tails = memory.Make[uint16](int(first[buckets]))
	parallel.Each(len(parts), len(parts), func(_, i int) { x.scatter(parts[i], next[i]) })

	spare := make([][]arc, parallel.Workers())
	parallel.Each(buckets, len(spare), func(worker, bucket int) {
		lo, hi := first[bucket], first[bucket+1]
		spare[worker] = append(spare[worker][:0], x.arcs[lo:hi]...)
		x.sortBucket(bucket, lo, spare[worker])
	})
	tails := x.tails
	x.tails = nil
	memory.Drop(tails)
	return x.start, x.arcs, x.unit
}

func (x *indexer) count(edges []graph.Edge, keeps sieve.Test, counts []uint32) part {
	p := part{edges: edges, chosen: make([]uint64, 0, len(edges)/sieve.Run+1)}
	for run := range slices.Chunk(edges, sieve.Run) {
		chosen := keeps(run)
		p.chosen = append(p.chosen, chosen)
		p.heaviest = max(p.heaviest, countRun(run, chosen, x.shift, counts))
	}
	return p
}

func countRun(run []graph.Edge, chosen uint64, shift uint, counts []uint32) (heaviest uint64) {
	for ; chosen != 0; chosen &= chosen - 1 {
		e := run[bits.TrailingZeros64(chosen)]
		counts[e.U>>(shift&31)]++
		counts[e.V>>(shift&31)]++
		heaviest = max(heaviest, math.Float64bits(e.W))
	}
	return heaviest
}

func (x *indexer) scatter(p part, next []uint32) {
	shift, unit, arcs, tails := x.shift&31, x.unit, x.arcs, x.tails
	for i, chosen := range p.chosen {
		for ; chosen != 0; chosen &= chosen - 1 {
			e := p.edges[i*sieve.Run+bits.TrailingZeros64(chosen)]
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
}

// sortBucket puts a copy of a bucket's arcs back in order, from the given place on.
func (x *indexer) sortBucket(bucket int, first uint32, scattered []arc) {
	tails, arcs := x.tails[first:][:len(scattered)], x.arcs
	mask := uint16(1<<x.shift - 1)

	// A vertex's next place is kept in the start of the following one, and ends up right for that.
	next := x.start[bucket<<x.shift+1 : min(len(x.start), (bucket+1)<<x.shift+1)]
	for _, tail := range tails {
		next[tail&mask]++
	}
	parallel.StartsFrom(first, next)
	for i, tail := range tails {
		arcs[next[tail&mask]] = scattered[i]
		next[tail&mask]++
	}
}

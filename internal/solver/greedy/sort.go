package greedy

import (
	"cmp"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/memory"
)

// sorter sorts edges stably by falling weight: into buckets that fit the cache, and then within each.
type sorter struct {
	sorted []graph.Edge
	spares []spare // by worker
}

type spare struct {
	edges []graph.Edge
	next  []uint32
}

const (
	edgesPerBucket = 1 << 12
	mostBuckets    = 1 << 9
)

// sort returns the edges in parts, which are valid until the next call.
func (s *sorter) sort(parts [][]graph.Edge) [][]graph.Edge {
	count := sieve.Count(parts)
	spans := make([]span, len(parts))
	parallel.Each(len(parts), parallel.Workers(), func(_, i int) { spans[i] = spanOf(parts[i]) })
	whole := spanOf(nil)
	for _, part := range spans {
		whole = span{min(whole.lightest, part.lightest), max(whole.heaviest, part.heaviest)}
	}
	if whole.lightest >= whole.heaviest {
		return parts
	}

	s.sorted = memory.Fit(s.sorted, count)
	buckets := whole.divided(min(mostBuckets, count/edgesPerBucket+1)).partition(parts, s.sorted)
	if s.spares == nil {
		s.spares = make([]spare, parallel.Workers())
	}
	parallel.Each(len(buckets), len(s.spares), func(worker, i int) { s.spares[worker].sort(buckets[i]) })
	return [][]graph.Edge{s.sorted}
}

func (s *sorter) drop() {
	sorted := s.sorted
	s.sorted = nil
	memory.Drop(sorted)
}

// span is a range of weights, in bits. The bits of positive floats order as the floats do.
type span struct{ lightest, heaviest uint64 }

func spanOf(edges []graph.Edge) span {
	s := span{lightest: math.MaxUint64}
	for _, e := range edges {
		s.lightest = min(s.lightest, math.Float64bits(e.W))
		s.heaviest = max(s.heaviest, math.Float64bits(e.W))
	}
	return s
}

// scale divides a span into buckets, the heaviest first.
type scale struct {
	heaviest uint64
	shift    uint
	buckets  int
}

// divided returns a scale of at most one more bucket than asked for.
func (s span) divided(buckets int) scale {
	shift := uint(0)
	for (s.heaviest-s.lightest)>>shift > uint64(buckets) {
		shift++
	}
	return scale{s.heaviest, shift, int((s.heaviest-s.lightest)>>shift) + 1}
}

func (s scale) bucket(e graph.Edge) uint64 {
	return (s.heaviest - math.Float64bits(e.W)) >> (s.shift & 63)
}

func (s scale) count(edges []graph.Edge, counts []uint32) {
	for _, e := range edges {
		counts[s.bucket(e)]++
	}
}

func (s scale) place(edges []graph.Edge, next []uint32, sorted []graph.Edge) {
	for _, e := range edges {
		at := &next[s.bucket(e)]
		sorted[*at] = e
		*at++
	}
}

// partition moves the parts into sorted on all cores, and returns the buckets.
func (s scale) partition(parts [][]graph.Edge, sorted []graph.Edge) [][]graph.Edge {
	next := make([][]uint32, len(parts))
	parallel.Each(len(parts), parallel.Workers(), func(_, i int) {
		next[i] = make([]uint32, s.buckets)
		s.count(parts[i], next[i])
	})
	first := parallel.Places(next)
	parallel.Each(len(parts), parallel.Workers(), func(_, i int) { s.place(parts[i], next[i], sorted) })

	buckets := make([][]graph.Edge, s.buckets)
	for b := range buckets {
		buckets[b] = sorted[first[b]:first[b+1]]
	}
	return buckets
}

// sort sorts one bucket in place, by partitioning it into as many smaller ones as it has edges.
func (s *spare) sort(edges []graph.Edge) {
	whole := spanOf(edges)
	if whole.lightest >= whole.heaviest {
		return
	}
	fine := whole.divided(len(edges))
	s.edges = append(s.edges[:0], edges...)
	s.next = append(s.next[:0], make([]uint32, fine.buckets)...)
	fine.count(s.edges, s.next)
	parallel.Starts(s.next)
	fine.place(s.edges, s.next, edges)

	// Most of those hold one weight alone.
	for i := 1; i < len(edges); i++ {
		if edges[i].W <= edges[i-1].W {
			continue
		}
		b := fine.bucket(edges[i])
		lo, hi := uint32(0), s.next[b]
		if b > 0 {
			lo = s.next[b-1]
		}
		slices.SortStableFunc(edges[lo:hi], func(a, b graph.Edge) int { return cmp.Compare(b.W, a.W) })
		i = int(hi)
	}
}

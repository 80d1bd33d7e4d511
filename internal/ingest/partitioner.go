package ingest

import (
	"math/bits"

	"example.com/augmatch/graph"
)

// Partitioner spreads vertices evenly over the buckets, whatever pattern their ids have. An edge block
// holds the edges whose lower end is in its bucket, so this is part of the stored format.
type Partitioner struct {
	Shift uint // within a bucket, a vertex is known by its slot: id >> Shift
}

// NewPartitioner takes a number of buckets that is a power of two.
func NewPartitioner(buckets int) Partitioner {
	return Partitioner{uint(bits.TrailingZeros(uint(buckets)))}
}

func (p Partitioner) slot(v int32) int32 { return v >> (p.Shift & 31) }

func (p Partitioner) bucket(v int32) uint32 {
	return (uint32(v) + uint32(p.slot(v))*0x9e3779b1>>20) & (1<<(p.Shift&31) - 1)
}

// Partition sorts edges stably by the bucket of their end U, into sorted, and returns each bucket's part of it.
func (p Partitioner) Partition(edges, sorted []graph.Edge) [][]graph.Edge {
	next := make([]int, 1<<p.Shift)
	for _, e := range edges {
		next[p.bucket(e.U)]++
	}

	buckets := make([][]graph.Edge, len(next))
	start := 0
	for b, size := range next {
		buckets[b] = sorted[start : start+size]
		next[b] = start
		start += size
	}

	for _, e := range edges {
		at := &next[p.bucket(e.U)]
		sorted[*at] = e
		*at++
	}
	return buckets
}

package greedy

import (
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/sieve"
)

// vertexSet has a bit for each vertex, so that millions fit in the cache.
type vertexSet []uint64

func freeVertices(mate []int32) vertexSet {
	s := make(vertexSet, 0, len(mate)/64+1)
	for run := range slices.Chunk(mate, 64) {
		word := uint64(0)
		for _, v := range run {
			word += word + uint64(uint32(v)>>31)
		}
		s = append(s, sieve.InOrder(word, len(run)))
	}
	return s
}

func (s vertexSet) holds(v int32) bool { return s[v>>6]>>(v&63)&1 != 0 }

// holdsBoth is 1 if the set holds both ends of an edge, and otherwise 0.
func (s vertexSet) holdsBoth(e graph.Edge) uint64 {
	return s[e.U>>6] >> (e.U & 63) & (s[e.V>>6] >> (e.V & 63)) & 1
}

// holdsEnds is a sieve.Test.
func (s vertexSet) holdsEnds(run []graph.Edge) (chosen uint64) {
	for _, e := range run {
		chosen += chosen + s.holdsBoth(e)
	}
	return sieve.InOrder(chosen, len(run))
}

// take filters edges in place. It keeps each whose ends are still in the set, and removes those.
func (s vertexSet) take(edges []graph.Edge) []graph.Edge {
	count := uint64(0)
	for _, e := range edges {
		taken := s.holdsBoth(e)
		s[e.U>>6] ^= taken << (e.U & 63)
		s[e.V>>6] ^= taken << (e.V & 63)
		edges[count] = e
		count += taken
	}
	return edges[:count]
}

package assign

import (
	"slices"

	"example.com/augmatch/graph"
)

// pairSet tells whether an edge is a pair. Both must have their lower end first.
type pairSet struct {
	start    []uint32
	partners []int32 // of each vertex, sorted
}

func newPairSet(n int, pairs []graph.Edge) pairSet {
	start := make([]uint32, n+2)
	for _, e := range pairs {
		start[e.U+2]++
	}
	for v := 2; v < len(start); v++ {
		start[v] += start[v-1]
	}

	s := pairSet{start: start[:n+1], partners: make([]int32, len(pairs))}
	for _, e := range pairs {
		s.partners[start[e.U+1]] = e.V
		start[e.U+1]++
	}
	for v := range int32(n) {
		if partners := s.partnersOf(v); len(partners) > 1 {
			slices.Sort(partners)
		}
	}
	return s
}

func (s *pairSet) partnersOf(v int32) []int32 { return s.partners[s.start[v]:s.start[v+1]] }

func (s *pairSet) has(e graph.Edge) bool {
	partners := s.partnersOf(e.U)
	if len(partners) == 1 {
		return partners[0] == e.V
	}
	_, found := slices.BinarySearch(partners, e.V)
	return found
}

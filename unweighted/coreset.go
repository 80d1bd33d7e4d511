package unweighted

import (
	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
)

// DefaultDegree is the degree bound of a coreset unless one is given.
const DefaultDegree = 16

// Coreset marks an edge-degree-constrained subgraph (EDCS) of g: at each marked edge the two
// ends' marked degrees add up to at most degree, and at each other edge to at least degree − 1.
// So it has O(n·degree) edges, and for a large degree it keeps nearly 2/3 of a maximum matching
// (Bernstein and Stein, 2015). A degree below 2 means DefaultDegree.
//
// It mends violations until none is left; each mend raises a potential of at most O(n·degree²).
func Coreset(g Bipartite, degree int) []bool {
	if degree < 2 {
		degree = DefaultDegree
	}
	marked, left, right := make([]bool, len(g.Edges)), make([]int, g.Lefts), make([]int, g.Rights)
	for mended := true; mended; {
		mended = false
		for i, e := range g.Edges {
			change := 0
			if sum := left[e.Left] + right[e.Right]; marked[i] && sum > degree {
				change = -1
			} else if !marked[i] && sum < degree-1 {
				change = 1
			}
			if change != 0 {
				marked[i], mended = change > 0, true
				left[e.Left] += change
				right[e.Right] += change
			}
		}
	}
	return marked
}

// Coresets is the MPC black box of Assadi, Bateni, Bernstein, Mirrokni and Stein (2019), run
// in one process: it partitions the edges at random, and matches the union of the parts'
// coresets exactly. It guarantees about 2/3 of a maximum matching.
type Coresets struct {
	Parts  int
	Degree int
	Seed   uint64
}

// Match implements Matcher.
func (c Coresets) Match(g Bipartite, mate []int32) {
	parts := make([][]Edge, max(1, c.Parts))
	for i, e := range g.Edges {
		part := &parts[mix.Hash(c.Seed, uint64(i))%uint64(len(parts))]
		*part = append(*part, e)
	}
	union := Bipartite{Lefts: g.Lefts, Rights: g.Rights}
	for left, right := range mate {
		if right != graph.Free {
			union.Edges = append(union.Edges, Edge{int32(left), right})
		}
	}
	for _, part := range parts {
		for i, keep := range Coreset(Bipartite{g.Lefts, g.Rights, part}, c.Degree) {
			if keep {
				union.Edges = append(union.Edges, part[i])
			}
		}
	}
	new(HopcroftKarp).Match(union, mate)
}

// Package core chooses the core: the subgraph of O(n) edges on which prices and
// augmentations are found while the other edges stay with their source.
package core

import (
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory"
)

// Budget is the most edges that a core among n vertices keeps between scans.
// A graph within it is its own core.
func Budget(n int) int { return 10*n + 1<<14 }

// Union returns the distinct edges of the lists, sorted, keeping the heaviest of a repeated pair.
func Union(n int, lists ...[]graph.Edge) []graph.Edge {
	if n <= fewVertices {
		byHigherEnd, _ := grouped(n, lists, true)
		edges, _ := grouped(n, [][]graph.Edge{byHigherEnd}, false)
		memory.Drop(byHigherEnd)
		return heaviestOfRepeats(edges)
	}

	edges, end := grouped(n, lists, false)
	defer memory.Drop(end)
	parallel.Ranges(n, 1024, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			start := 0
			if v > 0 {
				start = end[v-1]
			}
			slices.SortFunc(edges[start:end[v]], func(a, b graph.Edge) int { return int(a.V - b.V) })
		}
	})
	return heaviestOfRepeats(edges)
}

// Among fewVertices, each may have many edges, and a second copy of them all is small.
const fewVertices = 1 << 15

// grouped sorts edges stably by their lower or their higher end, and says where each vertex's end.
func grouped(n int, lists [][]graph.Edge, byHigher bool) (edges []graph.Edge, end []int) {
	key := func(e graph.Edge) int32 {
		if byHigher {
			return max(e.U, e.V)
		}
		return min(e.U, e.V)
	}
	end = memory.Make[int](n + 1)
	for _, list := range lists {
		for _, e := range list {
			end[key(e)+1]++
		}
	}
	for v := range n {
		end[v+1] += end[v]
	}

	edges = memory.Make[graph.Edge](end[n])
	for _, list := range lists {
		for _, e := range list {
			edges[end[key(e)]] = graph.Edge{U: min(e.U, e.V), V: max(e.U, e.V), W: e.W}
			end[key(e)]++
		}
	}
	return edges, end
}

func heaviestOfRepeats(sorted []graph.Edge) []graph.Edge {
	kept := sorted[:0]
	for _, e := range sorted {
		if last := len(kept) - 1; last >= 0 && kept[last].U == e.U && kept[last].V == e.V {
			kept[last].W = max(kept[last].W, e.W)
		} else {
			kept = append(kept, e)
		}
	}
	return kept
}

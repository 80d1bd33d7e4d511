// Package core chooses the core: the subgraph of O(n) edges on which prices and
// augmentations are found while the other edges stay with their source.
package core

import (
	"cmp"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
)

// Budget is the most edges that a core among n vertices keeps between scans.
// A graph within it is its own core.
func Budget(n int) int { return 10*n + 1<<14 }

// Union returns the distinct edges of the lists, sorted, keeping the heaviest of a repeated pair.
func Union(n int, lists ...[]graph.Edge) []graph.Edge {
	end := make([]int, n+1)
	for _, list := range lists {
		for _, e := range list {
			end[min(e.U, e.V)+1]++
		}
	}
	for v := range n {
		end[v+1] += end[v]
	}
	edges := make([]graph.Edge, end[n])
	for _, list := range lists {
		for _, e := range list {
			e.U, e.V = min(e.U, e.V), max(e.U, e.V)
			edges[end[e.U]] = e
			end[e.U]++
		}
	}
	parallel.Ranges(n, 1024, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			start := 0
			if v > 0 {
				start = end[v-1]
			}
			slices.SortFunc(edges[start:end[v]], func(a, b graph.Edge) int {
				if a.V != b.V {
					return int(a.V - b.V)
				}
				return cmp.Compare(b.W, a.W)
			})
		}
	})
	return slices.CompactFunc(edges, func(a, b graph.Edge) bool { return a.U == b.U && a.V == b.V })
}

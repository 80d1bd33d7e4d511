package assign

import (
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/solver/dual"
)

// Start returns a quick matching, and a dual that covers every edge of the graph. The edges are
// all of those if whole is set, and otherwise the offers of a first scan.
func (p Problem) Start(edges []graph.Edge, whole bool) (first Solution) {
	parallel.Do(
		func() { first.Pairs = p.firstCome(edges) },
		func() { first.Dual = p.firstDual(edges, whole) },
	)
	return first
}

func (p Problem) firstDual(edges []graph.Edge, whole bool) dual.Stack {
	heaviest := make([]float64, len(p.Capacity))
	for _, e := range edges {
		if e.W > heaviest[e.U] {
			heaviest[e.U] = e.W
		}
		if e.W > heaviest[e.V] {
			heaviest[e.V] = e.W
		}
	}
	if !whole {
		for v, w := range heaviest {
			heaviest[v] = roundedUp(w)
		}
	}

	layer := dual.Layer{Certificate: dual.Certificate{Price: p.pricesFrom(heaviest)}}
	return dual.Stack{Layers: []dual.Layer{layer}}
}

// roundedUp returns the largest float of the same rank, since a scan tells no two of those apart.
func roundedUp(w float64) float64 {
	if w == 0 {
		return 0
	}
	return math.Float64frombits(math.Float64bits(w) | tieBits)
}

// pricesFrom has the cheaper side pay for its heaviest edges, or without sides each end pay half.
func (p Problem) pricesFrom(heaviest []float64) []float64 {
	if !p.isTwoSided() {
		for v, w := range heaviest {
			heaviest[v] = max(w/2, w-w/2) // half a denormal may round down
		}
		return heaviest
	}

	cost := func(lo, hi int) (sum float64) {
		for v := lo; v < hi; v++ {
			sum += float64(heaviest[v] * float64(p.Capacity[v]))
		}
		return sum
	}
	if cost(0, p.Lefts) <= cost(p.Lefts, len(heaviest)) {
		clear(heaviest[p.Lefts:])
	} else {
		clear(heaviest[:p.Lefts])
	}
	return heaviest
}

// firstCome lets each vertex in turn take the best of what is left, among a run of edges that start at it.
func (p Problem) firstCome(edges []graph.Edge) []graph.Edge {
	pairs, room := roomForPairs(len(p.Capacity)), slices.Clone(p.Capacity)
	var open []graph.Edge
	for len(edges) > 0 {
		u := edges[0].U
		open = open[:0]
		for ; len(edges) > 0 && edges[0].U == u; edges = edges[1:] {
			if e := edges[0]; room[e.V] > 0 && e.W > -hugeCost {
				open = append(open, e)
			}
		}

		for _, e := range heaviestOf(open, int(room[u])) {
			pairs = append(pairs, e)
			room[e.U]--
			room[e.V]--
		}
	}
	return sorted(pairs)
}

// heaviestOf returns at most count of the edges, which it may reorder.
func heaviestOf(edges []graph.Edge, count int) []graph.Edge {
	switch {
	case count >= len(edges):
		return edges
	case count == 1:
		for _, e := range edges {
			if e.W > edges[0].W {
				edges[0] = e
			}
		}
	case count > 1:
		bringForward(edges, count)
	}
	return edges[:count]
}

// Package graphtest gives tests small random graphs and brute-force answers.
package graphtest

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/solver/dual"
)

// Rand returns a seeded source.
func Rand(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 7)) }

// Weights draws a weight distribution: all equal, ties, integers, fractions or many magnitudes.
func Weights(r *rand.Rand) func() float64 {
	return []func() float64{
		func() float64 { return 1 },
		func() float64 { return float64(1 + r.IntN(3)) },
		func() float64 { return float64(10 + r.IntN(10)) },
		func() float64 { return float64(1 + r.IntN(1000)) },
		func() float64 { return float64(1+r.IntN(30)) / 10 },
		func() float64 { return 1 - r.Float64() },
		func() float64 { return math.Exp(8 * r.NormFloat64()) },
	}[r.IntN(7)]
}

// Random returns at most m distinct edges among n vertices.
func Random(r *rand.Rand, n, m int, weight func() float64) []graph.Edge {
	var edges []graph.Edge
	seen := map[uint64]bool{}
	for range m {
		u, v := r.Int32N(int32(n)), r.Int32N(int32(n))
		if u != v && !seen[mix.Pack(u, v)] {
			seen[mix.Pack(u, v)] = true
			edges = append(edges, graph.Edge{U: u, V: v, W: weight()})
		}
	}
	return edges
}

// Small returns a graph of at most 12 vertices.
func Small(r *rand.Rand) (n int, edges []graph.Edge) {
	n = 2 + r.IntN(11)
	return n, Random(r, n, r.IntN(4*n), Weights(r))
}

// BestBySize returns, by brute force, the greatest weight of a matching of each possible size.
func BestBySize(n int, edges []graph.Edge) []float64 {
	adjacency := graph.NewAdjacency(n, edges)
	perfect := make([]float64, 1<<n) // the best way to match exactly these vertices
	best := []float64{0}
	for set := uint(1); set < 1<<n; set++ {
		perfect[set] = math.Inf(-1)
		u := bits.TrailingZeros(set)
		for _, arc := range adjacency.Arcs(int32(u)) {
			if set>>arc.To&1 == 1 {
				perfect[set] = max(perfect[set], arc.W+perfect[set&^(1<<u|1<<arc.To)])
			}
		}
		if !math.IsInf(perfect[set], -1) {
			size := bits.OnesCount(set) / 2
			if size == len(best) {
				best = append(best, perfect[set])
			}
			best[size] = max(best[size], perfect[set])
		}
	}
	return best
}

// Best returns the weight of the heaviest matching, by brute force.
func Best(n int, edges []graph.Edge) float64 {
	best := 0.0
	for _, weight := range BestBySize(n, edges) {
		best = max(best, weight)
	}
	return best
}

// RandomMatching returns a matching that is seldom maximal.
func RandomMatching(r *rand.Rand, n int, edges []graph.Edge) graph.Matching {
	m := graph.NewMatching(n)
	for _, i := range r.Perm(len(edges)) {
		if r.IntN(4) > 0 {
			m.AddIfFree(edges[i])
		}
	}
	return m
}

// RequireValid fails the test unless m is a matching made of the given edges.
func RequireValid(t testing.TB, edges []graph.Edge, m graph.Matching) {
	t.Helper()
	known := make(map[graph.Edge]bool, 2*len(edges))
	for _, e := range edges {
		known[e], known[graph.Edge{U: e.V, V: e.U, W: e.W}] = true, true
	}
	for u, v := range m.Mate {
		if v == graph.Free {
			require.Zero(t, m.Weight[u], "free vertex %d has a weight", u)
		} else if m.Mate[v] != int32(u) || !known[graph.Edge{U: int32(u), V: v, W: m.Weight[u]}] {
			require.Failf(t, "invalid matching", "vertex %d, mate %d, weight %g", u, v, m.Weight[u])
		}
	}
}

// RequireClose fails the test unless got equals want up to rounding.
func RequireClose(t testing.TB, want, got float64, seed int) {
	t.Helper()
	require.InDelta(t, want, got, 1e-12*math.Abs(want), "seed %d", seed)
}

// RequireCovered fails the test unless the prices of each edge's ends add up to its weight.
func RequireCovered(t testing.TB, edges []graph.Edge, price []float64) {
	t.Helper()
	RequireProof(t, edges, dual.Certificate{Price: price})
}

// RequireProof fails the test unless c is a feasible dual solution for the edges.
func RequireProof(t testing.TB, edges []graph.Edge, c dual.Certificate) {
	t.Helper()
	for _, value := range slices.Concat(c.Price, c.Value) {
		if !(value >= 0) {
			require.Failf(t, "negative dual", "%g", value)
		}
	}
	cover := dual.NewCover(c)
	for _, e := range edges {
		if cover.Excess(e) > 1e-13*e.W {
			require.Failf(t, "uncovered edge", "%v", e)
		}
	}
}

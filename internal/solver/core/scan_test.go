package core

import (
	"cmp"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/scan"
	"example.com/augmatch/internal/solver/scan/scantest"
)

func TestScanRepairsAnyPricesAndIgnoresOrderAndShards(t *testing.T) {
	const n = 60
	for seed := range 100 {
		r := graphtest.Rand(seed)
		weight := graphtest.Weights(r)
		edges := slices.Concat(graphtest.Random(r, n, 1500, weight), graphtest.Random(r, n, 500, weight)) // some pairs repeat
		c := dual.Certificate{Price: make([]float64, n)}
		for v := range c.Price {
			c.Price[v] = weight() * r.Float64()
		}
		d := NewDual(c, true, nil, 1)
		whole := scan.Edges(d, edges)
		covering := c
		covering.Price = slices.Clone(c.Price)
		raised := Cover(covering, edges)
		graphtest.RequireProof(t, edges, covering)
		graphtest.RequireClose(t, c.Bound()+raised, covering.Bound(), seed)
		graphtest.RequireProof(t, edges, Repair(c, whole.Shortfall))

		r.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
		inShards := scantest.InShards(d, edges, 7)
		offers := Union(n, whole.Offers)
		require.Equal(t, offers, Union(n, inShards.Offers), "seed %d", seed)
		require.Equal(t, whole.Shortfall, inShards.Shortfall)
		require.LessOrEqual(t, len(offers), n*(bestOffers+randomOffers))
		require.Subset(t, Union(n, edges), offers, "an offer has its pair's heaviest weight")
	}
}

func TestBySlackPutsTheGuideFirstAndDropsLooseEdges(t *testing.T) {
	edges := []graph.Edge{{U: 0, V: 1, W: 8}, {U: 1, V: 2, W: 1}, {U: 2, V: 3, W: 10}, {U: 0, V: 3, W: 2}, {U: 0, V: 2, W: 9.5}}
	got := BySlack(edges, Order{Price: []float64{5, 5, 5, 5}, First: []int32{3, -1, -1, 0}, Limit: 0.5})
	require.Equal(t, edges[3], got[0])
	require.Len(t, got, 4)
	require.True(t, slices.IsSortedFunc(got[1:], func(a, b graph.Edge) int { return cmp.Compare(b.W, a.W) }))
}

func TestHeaviestEdgesAreRoundedUpByLessThanAMillionth(t *testing.T) {
	const n = 100
	for seed := range 50 {
		r := graphtest.Rand(seed)
		edges := graphtest.Random(r, n, r.IntN(400), graphtest.Weights(r))
		exact := make([]float64, n)
		Heaviest(exact, edges)
		for v, rounded := range HeaviestEdges(n, edges) {
			require.True(t, exact[v] <= rounded && rounded <= exact[v]*(1+1e-6), "%g for %g", rounded, exact[v])
		}
	}
}

package blossom

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
)

func TestProofsUnderNewIDsHoldUnderTheOld(t *testing.T) {
	const n = fewestToOrder
	var reused Solver
	for seed := range 6 {
		r := graphtest.Rand(seed)
		id, reach := r.Perm(n), []int{4, 12, n - 1}[seed%3]
		var edges []graph.Edge
		for range 2 * n {
			u := r.IntN(n)
			edges = append(edges, graph.Edge{U: int32(id[u]), V: int32(id[(u+1+r.IntN(reach))%n]), W: float64(1 + r.IntN(300))})
		}
		edges = core.Union(n, edges)

		solveProven(t, &reused, n, edges, anyStart(r, n, edges), seed)
		require.Equal(t, reach < n-1, reused.newID != nil, "seed %d", seed)

		found, err := SolveLargest(t.Context(), n, edges, 0, Start{})
		require.NoError(t, err)
		graphtest.RequireValid(t, edges, found.Matching)
		require.Equal(t, found.Matching.Size(), int(found.Size.Bound()), "seed %d", seed)
		require.Equal(t, found.Matching.Total(), found.Weight.Bound()-found.Bonus*float64(found.Matching.Size()), "seed %d", seed)
		weight, count := dual.NewCover(found.Weight), dual.NewCover(found.Size)
		for _, e := range edges {
			require.True(t, weight.Excess(e)+found.Bonus <= 0 && count.Excess(graph.Edge{U: e.U, V: e.V, W: 1}) <= 0, "seed %d", seed)
		}
	}
}

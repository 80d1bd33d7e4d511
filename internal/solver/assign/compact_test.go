package assign

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
)

func TestAGrowingCoreAmongManyIdleVerticesIsSolvedAndProven(t *testing.T) {
	const lefts, n = 8, 1000
	for seed := range 40 {
		r := graphtest.Rand(seed)
		var edges []graph.Edge
		for u := range int32(lefts) {
			for _, column := range r.Perm(12)[:r.IntN(5)] {
				edges = append(edges, graph.Edge{U: u, V: int32(lefts + 80*column), W: float64(r.IntN(50) - 60)})
			}
		}
		listed := Problem{Capacity: slices.Repeat([]int32{1}, n), Lefts: lefts, Largest: true}
		want, err := listed.Solve(t.Context(), edges, Solution{})
		require.NoError(t, err)

		computed := listed
		computed.Computed = true
		require.Equal(t, 1, computed.silentSide())
		earlier, err := computed.Solve(t.Context(), edges[:len(edges)/2], Solution{})
		require.NoError(t, err)
		got, err := computed.Solve(t.Context(), edges, earlier)
		require.NoError(t, err)

		require.Subset(t, edges, got.Pairs)
		require.True(t, areAsGood(want.Pairs, got.Pairs))
		require.Zero(t, listed.Gap(got, listed.excess(got.Dual.Layers, edges)))
	}
}

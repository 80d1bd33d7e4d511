package layered

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
)

// guidedRound also requires that every key gain, and that every copy pass the paper's filter.
func guidedRound(t *testing.T, m graph.Matching, guide []graph.Edge, seed uint64) graph.Matching {
	t.Helper()
	edges := slices.AppendSeq(slices.Clone(guide), m.Edges())
	sides := Partition(m, guide, seed)
	plan, err := NewGuidedPlan(t.Context(), Crossing(slices.Clone(guide), m, sides), m, sides)
	require.NoError(t, err)

	copies := plan.FanOut(graph.Adjacency{}, m, sides, 0, plan.Len(), 2)
	for index := 0; index < plan.Len() && len(edges) < 100; index++ {
		require.True(t, plan.Key(index).Gains())
		y := definition(edges, m, func(v int32) Side { return sides[v] }, plan.Key(index))
		for s := range stepsOfKey(copies, index) {
			require.True(t, y[s], "seed %d: %v fails the paper's filter", seed, s)
		}
	}

	found, err := Match(t.Context(), m, copies, BlackBox{})
	require.NoError(t, err)
	return requireNoWorse(t, edges, m, Resolve(m, found))
}

// With weights up to 20, no gainful cycle needs too many laps.
func TestAGuidedRoundFindsTheBestOfBothMatchings(t *testing.T) {
	mixed := 0
	for seed := range 2000 {
		r := graphtest.Rand(seed)
		n := 4 + r.IntN(9)
		edges := graphtest.Random(r, n, 3*n, func() float64 { return float64(1 + seed%2*15 + r.IntN(5+15*(1-seed%2))) })
		m, guide := graphtest.RandomMatching(r, n, edges), graphtest.RandomMatching(r, n, edges)

		best := graphtest.Best(n, slices.AppendSeq(slices.Collect(m.Edges()), guide.Edges()))
		require.Equal(t, best, guidedRound(t, m, slices.Collect(guide.Edges()), uint64(seed)).Total(), "seed %d", seed)
		if best > max(m.Total(), guide.Total()) {
			mixed++
		}
	}
	require.Greater(t, mixed, 100, "the graphs were too easy to show anything")
}

func TestAGuidedRoundFollowsChainsLongerThanAKey(t *testing.T) {
	const n = 6 * MaxLayers
	for _, closed := range []bool{false, true} {
		m := graph.NewMatching(n)
		var guide []graph.Edge
		for v := int32(0); v < n; v += 2 {
			guide = append(guide, edge(v, v+1, 11))
			if v+2 < n || closed {
				m.Add(edge(v+1, (v+2)%n, 10))
			}
		}
		require.Equal(t, guide, slices.Collect(guidedRound(t, m, guide, 1).Edges()))
	}
}

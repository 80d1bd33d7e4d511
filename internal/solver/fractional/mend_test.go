package fractional

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/solver/dual"
)

// guideShare returns the guide's weight over the sum of the prices.
func guideShare(t *testing.T, n int, edges []graph.Edge, gap float64) float64 {
	t.Helper()
	result, err := Run(t.Context(), n, edges, Options{Fineness: 6, Gap: gap})
	require.NoError(t, err)
	guide := graph.NewMatching(n)
	for _, e := range edges {
		if result.Guide[e.U] == e.V {
			guide.Add(e)
		}
	}
	require.Equal(t, result.Guide, guide.Mate, "the guide is a matching of edges")
	return guide.Total() / dual.Certificate{Price: result.Price}.Bound()
}

func TestMendingJoinsTheSinglesOfAMeshOfTriangles(t *testing.T) {
	const side = 100
	for seed := range 5 {
		r := graphtest.Rand(seed)
		var edges []graph.Edge
		for row := range int32(side) {
			for column := range int32(side) {
				for _, to := range [][2]int32{{row, column + 1}, {row + 1, column}, {row + 1, column + 1}} {
					if max(to[0], to[1]) < side {
						edges = append(edges, graph.Edge{U: row*side + column, V: to[0]*side + to[1], W: float64(1000 + r.IntN(100))})
					}
				}
			}
		}
		require.Less(t, guideShare(t, side*side, edges, 0), 0.97)
		require.InDelta(t, 0.98, guideShare(t, side*side, edges, 0.02), 0.001, "it stops at the gap")
		require.Greater(t, guideShare(t, side*side, edges, 0.0085), 0.99)
	}
}

func TestMendingNeverLosesWeight(t *testing.T) {
	gains := 0
	for seed := range 500 {
		r := graphtest.Rand(seed)
		n := 3 + r.IntN(40)
		edges := graphtest.Random(r, n, 1+r.IntN(4*n), graphtest.Weights(r))
		if len(edges) == 0 {
			continue
		}
		rounded, mended := guideShare(t, n, edges, 0), guideShare(t, n, edges, 1e-9)
		require.GreaterOrEqual(t, mended, rounded*(1-1e-7), "seed %d", seed)
		if mended > rounded {
			gains++
		}
	}
	require.Positive(t, gains)
}

package assign

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
)

func TestTheHeaviestAreBroughtForward(t *testing.T) {
	for seed := range 500 {
		r := graphtest.Rand(seed)
		edges := make([]graph.Edge, 2+r.IntN(40))
		for i := range edges {
			edges[i] = graph.Edge{V: int32(i), W: float64(r.IntN(1 + seed))}
		}
		given, count := slices.Clone(edges), 1+r.IntN(len(edges)-1)
		bringForward(edges, count)

		require.ElementsMatch(t, given, edges)
		for _, first := range edges[:count] {
			require.False(t, slices.ContainsFunc(edges[count:], func(e graph.Edge) bool { return e.W > first.W }), "seed %d", seed)
		}
	}
}

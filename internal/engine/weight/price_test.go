package weight

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/fractional"
	"example.com/augmatch/internal/solver/greedy"
)

// In each piece greedy takes two pairs of 10. The optimum gives their first ends to neighbours
// of 9, which frees the second ends for an edge of 4 that looked too light.
func TestPricesAreTightWhereTheOptimumNeedsLightEdges(t *testing.T) {
	const pieces, optimum = 50, 9 + 9 + 4
	var edges []graph.Edge
	for v := int32(0); v < 6*pieces; v += 6 {
		for i, w := range []float64{9, 10, 4, 10, 9} {
			edges = append(edges, graph.Edge{U: v + int32(i), V: v + int32(i) + 1, W: w})
		}
	}
	m := graph.NewMatching(6 * pieces)
	greedy.Extend(m, edges)

	s := engine.NewSolve(engine.Job{Epsilon: 0.01}, engine.State{})
	s.Graph.Vertices = 6 * pieces
	s.Core.Whole = true
	s.Matching.Weight = m.Total()
	result, err := auction(t.Context(), &s, edges, fractional.Options{Fineness: 10, Pairs: m.Weight, SkipsLight: true})
	require.NoError(t, err)

	graphtest.RequireCovered(t, edges, result.Price)
	require.InEpsilon(t, pieces*optimum, dual.Certificate{Price: result.Price}.Bound(), 0.005)
	for v := int32(0); v < 6*pieces; v += 6 {
		require.Equal(t, v+3, result.Guide[v+2])
	}
}

package bmatching

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
)

// Vertices without edges lift a small graph over the size from which it is numbered anew.
func TestNewIDsChangeNeitherTheOptimumNorItsProof(t *testing.T) {
	const side = 40
	for seed := range 60 {
		r := graphtest.Rand(seed)
		g := Graph{Capacity: make([]int32, 2*side)}
		for v := range g.Capacity {
			g.Capacity[v] = []int32{1, r.Int32N(3)}[seed%2]
		}
		for pair := range int32(side * side) {
			if r.IntN(8) == 0 {
				g.Edges = append(g.Edges, graph.Edge{U: pair / side, V: side + pair%side, W: float64(1 + r.IntN(50))})
			}
		}
		padded := Graph{slices.Concat(g.Capacity, make([]int32, fewestToOrder)), g.Edges}

		totals := func(g Graph) (weight, bound float64) {
			result, err := Heaviest(t.Context(), g, 0)
			require.NoError(t, err)
			for v, y := range result.Price {
				bound += y * float64(g.Capacity[v])
			}
			for i, e := range g.Edges {
				bound += max(0, e.W-result.Price[e.U]-result.Price[e.V])
				if result.Held[i] {
					weight += e.W
				}
			}
			return weight, bound
		}
		want, _ := totals(g)
		weight, bound := totals(padded)
		require.Equal(t, [2]float64{want, want}, [2]float64{weight, bound}, "seed %d", seed)
	}
}

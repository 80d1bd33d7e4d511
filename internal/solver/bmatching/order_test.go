package bmatching

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/kernel/interrupt"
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

func TestOnlyAGraphWithLocalityIsNumberedAnew(t *testing.T) {
	stop := interrupt.Watch(t.Context())
	defer stop.Close()
	order := func(g Graph) []int32 {
		n := newNetwork(stop, g)
		n.leastCover(stop, g, nil)
		return n.order()
	}

	const side = 3 * fewestToOrder
	r := graphtest.Rand(1)
	require.Len(t, order(band(r, side, 3)), 2*side)

	scattered := Graph{Capacity: slices.Repeat([]int32{1}, 2*side)}
	for u := range int32(side) {
		for eighth := range int32(8) {
			scattered.Edges = append(scattered.Edges, graph.Edge{U: u, V: side + eighth*side/8 + r.Int32N(side/8), W: 1})
		}
	}
	require.Nil(t, order(scattered))
}

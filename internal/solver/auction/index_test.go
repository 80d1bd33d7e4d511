package auction

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/graphtest"
)

func TestIndexListsEachVertexsArcsInOrder(t *testing.T) {
	unit := newGrid(0)
	for seed, n := range []int{2, 15, 16, 17, 1000, 1 << 14, 1<<14 + 1, 70_000} {
		r := graphtest.Rand(seed)
		edges := []graph.Edge{{U: 0, V: int32(n - 1), W: 1}}
		edges = append(edges, graphtest.Random(r, n, 2*n, func() float64 { return float64(1 + r.IntN(100)) })...)
		want := make([][]arc, n)
		for _, e := range edges {
			want[e.U] = append(want[e.U], arc{e.V, int32(e.W)})
			want[e.V] = append(want[e.V], arc{e.U, int32(e.W)})
		}

		start, arcs := index(n, edges, unit)

		for v := range n {
			require.True(t, slices.Equal(want[v], arcs[start[v]:start[v+1]]), "vertex %d of %d", v, n)
		}
	}
}

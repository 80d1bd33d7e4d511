package fractional

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/kernel/sieve"
)

func TestIndexListsEachVertexsArcsInOrder(t *testing.T) {
	for seed, n := range []int{2, 15, 16, 17, 1000, 1 << 14, 1<<14 + 1, 70_000} {
		r := graphtest.Rand(seed)
		edges := []graph.Edge{{U: 0, V: int32(n - 1), W: 100}}
		edges = append(edges, graphtest.Random(r, n, 2*n, func() float64 { return float64(1 + r.IntN(100)) })...)
		want := make([][]arc, n)
		heavy := func(run []graph.Edge) (chosen uint64) {
			for i, e := range run {
				chosen |= sieve.Bit(e.W > 30) << i
			}
			return chosen
		}

		start, arcs, unit := index(n, edges, heavy)

		for _, e := range slices.DeleteFunc(edges, func(e graph.Edge) bool { return e.W <= 30 }) {
			want[e.U] = append(want[e.U], arc{e.V, int32(e.W / unit.step)})
			want[e.V] = append(want[e.V], arc{e.U, int32(e.W / unit.step)})
		}
		for v := range n {
			require.True(t, slices.Equal(want[v], arcs[start[v]:start[v+1]]), "vertex %d of %d", v, n)
		}
	}
}

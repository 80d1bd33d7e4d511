package bmatching

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/kernel/interrupt"
)

// structured are weights on which coarse phases are slow.
var structured = []func(r *rand.Rand, i, j int) int{
	func(_ *rand.Rand, i, j int) int { return i * j },
	func(_ *rand.Rand, i, j int) int { return 1e6 - (i-j+50)*(i-j+50) },
	func(r *rand.Rand, i, j int) int { return 1000*(i+j) + r.IntN(1000) },
	func(r *rand.Rand, _, _ int) int { return 1 << r.IntN(30) },
	func(_ *rand.Rand, i, j int) int { return (i + j) % 2 },
}

// table keeps about one cell in sparseness.
func table(r *rand.Rand, shape, sparseness int, sizes, capacities [2]int) (g Graph) {
	for side, size := range sizes {
		for range size {
			g.Capacity = append(g.Capacity, int32(capacities[side]))
		}
	}
	for i := range sizes[0] {
		for j := range sizes[1] {
			if r.IntN(sparseness) == 0 {
				g.Edges = append(g.Edges, graph.Edge{U: int32(i), V: int32(sizes[0] + j), W: float64(1 + structured[shape](r, i, j))})
			}
		}
	}
	return g
}

func TestManySeatsAreProven(t *testing.T) {
	for seed := range 200 {
		r := graphtest.Rand(seed)
		g := table(r, seed%len(structured), 1+r.IntN(3), [2]int{6 + r.IntN(70), 6 + r.IntN(70)}, [2]int{5 + r.IntN(40), 5 + r.IntN(40)})
		g.Capacity[r.IntN(len(g.Capacity))] = 1
		result, err := Heaviest(t.Context(), g, 0)
		require.NoError(t, err)
		requireProven(t, g, result, seed)

		g = lowered(g, float64(r.IntN(2e5)))
		result, err = Largest(t.Context(), g, 0, Start{})
		require.NoError(t, err)
		requireProven(t, g, result, seed)
	}
}

func TestSmoothPricesLeaveFewBids(t *testing.T) {
	stop := interrupt.Watch(t.Context())
	defer stop.Close()
	for shape := range 3 {
		for _, columns := range []int{200, 210} {
			g := table(graphtest.Rand(shape), shape, 1, [2]int{200, columns}, [2]int{30, 30})
			m := problem{Graph: g, bids: g.scarcerSide()}.newMarket(stop, precision)
			require.Less(t, m.increment, m.spread/1000, "shape %d", shape)

			m.patience = 0
			m.phase()
			require.Less(t, m.bids, 200*30, "shape %d", shape) // one for each seat
		}
	}
}

package bmatching

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/families/graphtest"
)

func TestTheVectorLoopChoosesAsThePlainOneDoes(t *testing.T) {
	for seed := range 3000 {
		r := graphtest.Rand(seed)
		within := func(limit int64) int64 { return r.Int64N(2*limit+1) - limit }
		limit := []int64{1, 20, 1 << precision, priceLimit + 1<<(precision+6)}[r.IntN(4)]
		price := make([]int64, 50)
		for v := range price {
			price[v] = within(limit)
		}
		arcs := make([]arc, r.IntN(40))
		for i := range arcs {
			arcs[i] = arc{w: within(min(limit, 1<<precision)), to: r.Int32N(50), edge: r.Int32()}
		}
		require.Equal(t, bestTwo(arcs, price), bestOfMany(arcs, price), "seed %d", seed)
	}
}

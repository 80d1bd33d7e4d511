package bmatching

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/interrupt"
)

func TestPricesAreRefinedOnlyForOptimalPairs(t *testing.T) {
	stop := interrupt.Watch(t.Context())
	defer stop.Close()

	// A coarse phase gives object 2 to the first bidder, whatever the second would pay for it.
	for _, second := range []float64{1000, 1002} {
		g := Graph{Capacity: []int32{1, 1, 1, 1}, Edges: []graph.Edge{
			{U: 0, V: 2, W: 1001}, {U: 0, V: 3, W: 1000}, {U: 1, V: 2, W: second}, {U: 1, V: 3, W: 1000},
		}}
		p := problem{Graph: g, bids: g.scarcerSide()}
		m := p.newMarket(stop, precision)
		m.phase()

		isOptimal := second == 1000
		require.Equal(t, isOptimal, m.refinePrices(m.lastIncrement(0)))
		if isOptimal {
			require.True(t, m.roundPrices())
			requireProven(t, g, p.result(m), 0)
		}
	}
}

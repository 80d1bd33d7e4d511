package assign

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/scan"
)

func TestNoRowIsLeftOutThatHasAnUncoveredEdgeOutsideTheCore(t *testing.T) {
	const lefts, rights = 30, 60
	leftOut := 0
	for seed := range 200 {
		r := graphtest.Rand(seed)
		p := Problem{Capacity: slices.Repeat([]int32{1}, lefts+rights), Lefts: lefts, Largest: true}
		var all []graph.Edge
		for u := range int32(lefts) {
			for v := int32(lefts); v < lefts+rights; v++ {
				if r.IntN(10) <= seed%10 {
					all = append(all, graph.Edge{U: u, V: v, W: -float64(r.IntN(1+seed)) / 7})
				}
			}
		}
		first := core.Union(lefts+rights, scan.Edges(p.NewDual(Solution{}, 1), all).Offers)

		price := make([]float64, lefts+rights)
		for v := range price {
			price[v] = -float64(r.IntN(1+seed)) / 7 * []float64{1, 0.1}[p.sideOf(v)]
		}
		searched := slices.Clone(price)
		p.leaveOutCovered(searched, p.Outside(first))
		inCore := newPairSet(lefts+rights, first)
		for _, e := range all {
			if math.IsInf(searched[e.U], 1) && !inCore.has(e) {
				require.LessOrEqual(t, e.W, price[e.U]+price[e.V], "seed %d", seed)
				leftOut++
			}
		}
	}
	require.Positive(t, leftOut)
}

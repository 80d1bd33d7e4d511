package bmatching

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/kernel/interrupt"
)

// scaledRows joins each row to some columns, by weights that are multiplied by a scale of the row's own.
func scaledRows(r *rand.Rand, columns, degree int, weight func(row, column int) int) Graph {
	const rows = 200
	g := Graph{Capacity: slices.Repeat([]int32{1}, rows+columns)}
	for row := range rows {
		scale := 1 << r.IntN(16)
		for _, column := range r.Perm(columns)[:degree] {
			g.Edges = append(g.Edges, graph.Edge{U: int32(row), V: int32(rows + column), W: float64(scale * weight(row, column))})
		}
	}
	return g
}

func TestRowsOfUnlikeScalesAreProven(t *testing.T) {
	stop := interrupt.Watch(t.Context())
	defer stop.Close()

	seatedAll := map[bool]int{}
	for seed := range 60 {
		r := graphtest.Rand(seed)
		weight := func(int, int) int { return 1 + r.IntN(1000) }
		if seed%2 == 0 {
			weight = func(row, column int) int { return (1 + row) * (1 + column) } // all want the same, so paths are long
		}
		g := scaledRows(r, 201+r.IntN(2)*r.IntN(100), 4+r.IntN(80), weight)

		m := problem{Graph: g, bids: g.scarcerSide()}.newMarket(stop, precision)
		if m.hasUnlikeScales() {
			m.searchForAll()
			seatedAll[m.increment == m.lastIncrement(0)]++
		}

		result, err := Heaviest(t.Context(), g, 0)
		require.NoError(t, err)
		requireProven(t, g, result, seed)

		g = lowered(g, float64(r.IntN(2e5)))
		result, err = Largest(t.Context(), g, 0, Start{Held: result.Held, Price: result.Price})
		require.NoError(t, err)
		requireProven(t, g, result, seed)
	}
	require.Positive(t, seatedAll[true], "the searches never finished")
	require.Positive(t, seatedAll[false], "the searches never left bidders to the phases")
}

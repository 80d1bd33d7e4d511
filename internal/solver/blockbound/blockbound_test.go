package blockbound

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/solver/dual"
)

func certify(t *testing.T, edges []graph.Edge, price []float64, size int) dual.Certificate {
	t.Helper()
	blocks := Group(edges, price, nil, size)
	var parts []Solved
	for _, span := range [][2]int{{0, blocks.Len() / 2}, {blocks.Len() / 2, blocks.Len()}} {
		part, err := blocks.Solve(t.Context(), price, span[0], span[1])
		require.NoError(t, err)
		parts = append(parts, part)
	}
	c, _ := blocks.Assemble(parts)
	graphtest.RequireProof(t, edges, c)
	return c
}

func TestAnyPricesGiveAProof(t *testing.T) {
	for seed := range 500 {
		r := graphtest.Rand(seed)
		n, weight := 2+r.IntN(100), graphtest.Weights(r)
		price := make([]float64, n)
		for v := range price {
			price[v] = weight() * r.Float64()
		}
		certify(t, graphtest.Random(r, n, 4*n, weight), price, 1+r.IntN(20))
	}
}

func TestTrianglesNeedOddSets(t *testing.T) {
	var edges []graph.Edge
	var price []float64
	for v := range int32(30) {
		edges, price = append(edges, graph.Edge{U: v, V: v/3*3 + (v+1)%3, W: 2}), append(price, 1)
	}
	require.Equal(t, 20.0, certify(t, edges, price, 4).Bound())
}

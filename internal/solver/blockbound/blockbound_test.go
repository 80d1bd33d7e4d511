package blockbound

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/fractional"
)

func certify(t *testing.T, edges []graph.Edge, price []float64, o Options) (dual.Certificate, []int32) {
	t.Helper()
	blocks := Group(edges, price, o)
	var parts []Solved
	for _, span := range [][2]int{{0, blocks.Len() / 2}, {blocks.Len() / 2, blocks.Len()}} {
		part, err := blocks.Solve(t.Context(), price, span[0], span[1])
		require.NoError(t, err)
		parts = append(parts, part)
	}
	c, mates := blocks.Assemble(parts, o.Mate)
	graphtest.RequireProof(t, edges, c)
	return c, mates
}

func TestAnyPricesGiveAProof(t *testing.T) {
	for seed := range 500 {
		r := graphtest.Rand(seed)
		n, weight := 2+r.IntN(100), graphtest.Weights(r)
		price := make([]float64, n)
		for v := range price {
			price[v] = weight() * r.Float64()
		}
		certify(t, graphtest.Random(r, n, 4*n, weight), price, Options{Size: 1 + r.IntN(20), Mate: graph.NewMatching(n).Mate})
	}
}

func TestTrianglesNeedOddSets(t *testing.T) {
	var edges []graph.Edge
	var price []float64
	for v := range int32(30) {
		edges, price = append(edges, graph.Edge{U: v, V: v/3*3 + (v+1)%3, W: 2}), append(price, 1)
	}
	c, _ := certify(t, edges, price, Options{Size: 4, Mate: graph.NewMatching(30).Mate})
	require.Equal(t, 20.0, c.Bound())
}

func TestSettledGroupsLeaveAProofAndAMatching(t *testing.T) {
	for seed := range 500 {
		r := graphtest.Rand(seed)
		n := 2 + r.IntN(100)
		edges := graphtest.Random(r, n, 2*n, graphtest.Weights(r))
		priced, err := fractional.Run(t.Context(), n, edges, fractional.Options{Fineness: 6})
		require.NoError(t, err)

		_, mates := certify(t, edges, priced.Price, Options{Size: 1 + r.IntN(20), Mate: priced.Guide, Tolerance: r.Float64() / 4})
		for v, mate := range mates {
			require.True(t, mate == graph.Free || mates[mate] == int32(v))
		}
	}
}

func TestOnlyTheGroupWithAGapIsSolved(t *testing.T) {
	edges := []graph.Edge{{U: 0, V: 1, W: 2}, {U: 2, V: 3, W: 2}, {U: 2, V: 4, W: 2}, {U: 3, V: 4, W: 2}, {U: 1, V: 2, W: 1}}
	price := []float64{1, 1, 1, 1, 1}
	o := Options{Size: 3, Mate: []int32{1, 0, 3, 2, graph.Free}, Tolerance: 0.01}
	require.Equal(t, []int32{2, 3, 4}, Group(edges, price, o).Members)

	c, mates := certify(t, edges, price, o)
	require.Equal(t, 4.0, c.Bound())
	require.Equal(t, []int32{1, 0}, mates[:2])
}

package fractional

import (
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/solver/blossom"
	"example.com/augmatch/internal/solver/dual"
)

func TestPricesAreCloseToTheFractionalOptimum(t *testing.T) {
	for seed := range 300 {
		r := graphtest.Rand(seed)
		n, fineness := 2+r.IntN(200), uint(3+r.IntN(8))
		edges := graphtest.Random(r, n, r.IntN(6*n), graphtest.Weights(r))
		for i := range edges {
			edges[i].W *= []float64{1, 1e-290, 1e280}[seed%3]
		}
		o := Options{Fineness: fineness, Seed: 1, Gap: []float64{0, 1e-6, 0.02}[r.IntN(3)]}
		if seed%2 == 0 {
			o.Pairs = graphtest.RandomMatching(r, n, edges).Weight // poor ones only cost time
		}
		result, err := Run(t.Context(), n, edges, o)
		require.NoError(t, err)
		graphtest.RequireCovered(t, edges, result.Price)

		var cover []graph.Edge // the fractional optimum is half that of the bipartite double cover
		guide := graph.NewMatching(n)
		for _, e := range edges {
			cover = append(cover, graph.Edge{U: e.U, V: e.V + int32(n), W: e.W}, graph.Edge{U: e.V, V: e.U + int32(n), W: e.W})
			if result.Guide[e.U] == e.V {
				guide.Add(e)
			}
		}
		doubled, _, err := blossom.Solve(t.Context(), 2*n, cover, blossom.Start{})
		require.NoError(t, err)
		allowed := doubled.Total() / 2 * (1 + 3/float64(int(1)<<fineness))
		require.LessOrEqual(t, dual.Certificate{Price: result.Price}.Bound(), allowed, "seed %d", seed)
		require.Equal(t, result.Guide, guide.Mate, "the guide is a matching of edges")
	}
}

func TestOnlyEdgesFarLighterThanThePairsAtBothEndsAreSkipped(t *testing.T) {
	const n = 300
	skipped := 0
	for seed := range 100 {
		r := graphtest.Rand(seed)
		edges := graphtest.Random(r, n, 6*n, graphtest.Weights(r))
		pairs := graphtest.RandomMatching(r, n, edges).Weight
		result, err := Run(t.Context(), n, edges, Options{Fineness: 6, Pairs: pairs, SkipsLight: true})
		require.NoError(t, err)

		heavy := slices.DeleteFunc(slices.Clone(edges), func(e graph.Edge) bool { return e.W < lightShare*min(pairs[e.U], pairs[e.V]) })
		graphtest.RequireCovered(t, heavy, result.Price)
		skipped += len(edges) - len(newMarket(n, edges, Options{Pairs: pairs, SkipsLight: true}).arcs)/2
	}
	require.Positive(t, skipped)
}

func TestResultDoesNotDependOnTheCores(t *testing.T) {
	r := graphtest.Rand(1)
	edges := graphtest.Random(r, 20000, 60000, func() float64 { return float64(1 + r.IntN(3)) })
	var results []Result
	for _, cores := range []int{1, 5} {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		result, err := Run(t.Context(), 20000, edges, Options{Fineness: 6, Seed: 1, Gap: 0.001})
		require.NoError(t, err)
		results = append(results, result)
	}
	require.Equal(t, results[0], results[1])
}

func TestAnOffsetIsFoundAndPricedAsIfItWereSmall(t *testing.T) {
	const n, constant = 2000, 1e9
	r := graphtest.Rand(1)
	edges := graphtest.Random(r, n, 10*n, func() float64 { return constant + float64(r.IntN(1000)) })
	edges[0].W = 1 // a few others do not hide it
	offsets := Offsets(n, edges)
	require.InDelta(t, constant, 2*offsets[0], 4000)
	requireFinePrices(t, edges[1:], offsets)

	require.Nil(t, Offsets(n, graphtest.Random(r, n, n, r.Float64)))
	require.Nil(t, Offsets(n, graphtest.Random(r, n, 5*n, r.Float64)))
	require.Nil(t, Offsets(n, graphtest.Random(r, n, n, func() float64 { return constant })))
}

func TestScoresOfTheEndsArePricedAsIfTheyWereSmall(t *testing.T) {
	const n = 2000
	for _, noise := range []int{1, 1000} {
		r := graphtest.Rand(noise)
		edges := graphtest.Random(r, n, 10*n, func() float64 { return float64(r.IntN(noise)) })
		for i, e := range edges {
			edges[i].W += 1e6 * float64(e.U+e.V)
		}
		offsets := Offsets(n, edges)
		require.NotNil(t, offsets)
		requireFinePrices(t, edges, offsets)
	}
}

func requireFinePrices(t *testing.T, edges []graph.Edge, offsets []float64) {
	t.Helper()
	result, err := RunWithout(t.Context(), edges, offsets, 1)
	require.NoError(t, err)
	for _, e := range edges {
		slack := result.Price[e.U] + result.Price[e.V] - e.W
		require.GreaterOrEqual(t, slack, -1e-3)
		if result.Guide[e.U] == e.V {
			require.Less(t, slack, 100.0)
		}
	}
}

func TestAVertexThatAnOddCycleLeavesSingleTakesAFreeNeighbour(t *testing.T) {
	// The best fractional matching is half of each edge of the triangle, and has none of the light ones.
	edges := []graph.Edge{{U: 0, V: 1, W: 10}, {U: 1, V: 2, W: 10}, {U: 0, V: 2, W: 10}, {U: 0, V: 3, W: 2}, {U: 1, V: 4, W: 2}, {U: 2, V: 5, W: 2}}
	for seed := range uint64(10) {
		result, err := Run(t.Context(), 6, edges, Options{Fineness: 6, Seed: seed, Gap: 0.01})
		require.NoError(t, err)
		require.NotContains(t, result.Guide[:3], graph.Free)
	}
}

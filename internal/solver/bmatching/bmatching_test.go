package bmatching

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
)

// requireProven checks that r is within the capacities, and that its dual is worth just its weight.
// The weights must be whole. It returns the pairs.
func requireProven(t *testing.T, g Graph, r Result, seed int) (pairs []graph.Edge) {
	t.Helper()
	room := slices.Clone(g.Capacity)
	gap, sizeGap := 0.0, 0.0
	for i, e := range g.Edges {
		gap += max(0, e.W+r.Bonus-r.Price[e.U]-r.Price[e.V])
		if r.Cover != nil {
			sizeGap += max(0, 1-r.Cover[e.U]-r.Cover[e.V])
		}
		if r.Held[i] {
			pairs = append(pairs, e)
			room[e.U]--
			room[e.V]--
			gap -= e.W + r.Bonus
		}
	}

	for v, capacity := range g.Capacity {
		gap += float64(capacity) * r.Price[v]
		if r.Cover != nil {
			sizeGap += float64(capacity) * r.Cover[v]
		}
	}
	require.GreaterOrEqual(t, slices.Min(room), int32(0), "seed %d", seed)
	require.GreaterOrEqual(t, slices.Min(r.Price), 0.0, "seed %d", seed)
	require.Zero(t, gap, "seed %d", seed)
	if r.Cover != nil {
		require.Equal(t, float64(len(pairs)), sizeGap, "seed %d", seed)
	}
	return pairs
}

func wholeWeights(r *rand.Rand) func() float64 {
	most := []int{1, 3, 20, 1e6}[r.IntN(4)]
	return func() float64 { return float64(1 + r.IntN(most)) }
}

func randomGraph(r *rand.Rand, lefts, rights, edges int) Graph {
	capacity := graphtest.Capacities(r, lefts+rights)
	for v := range capacity {
		capacity[v] = max(1, capacity[v])
	}
	return Graph{Capacity: capacity, Edges: graphtest.TwoSided(r, lefts, rights, edges, wholeWeights(r))}
}

func lowered(g Graph, by float64) Graph {
	g.Edges = slices.Clone(g.Edges)
	for i := range g.Edges {
		g.Edges[i].W -= by
	}
	return g
}

func TestSmallGraphsEqualBruteForce(t *testing.T) {
	for seed := range 1500 {
		r := graphtest.Rand(seed)
		g := randomGraph(r, 1+r.IntN(5), 1+r.IntN(5), r.IntN(12))
		result, err := Heaviest(t.Context(), g, 0)
		require.NoError(t, err)
		want := graphtest.BestWithin(g.Capacity, g.Edges, false)
		require.Zero(t, graphtest.ExactTotal(want).Cmp(graphtest.ExactTotal(requireProven(t, g, result, seed))), "seed %d", seed)

		g = lowered(g, float64(r.IntN(30)))
		result, err = Largest(t.Context(), g, 0, Start{})
		require.NoError(t, err)
		want = graphtest.BestWithin(g.Capacity, g.Edges, true)
		require.Zero(t, graphtest.ExactTotal(want).Cmp(graphtest.ExactTotal(requireProven(t, g, result, seed))), "seed %d", seed)
	}
}

// band joins points on a line to those of nearby rank, which makes long chains and so searches.
func band(r *rand.Rand, side, reach int) Graph {
	at := make([]float64, 2*side)
	for v := range at {
		at[v] = r.Float64()
	}
	slices.Sort(at[:side])
	slices.Sort(at[side:])

	g := Graph{Capacity: slices.Repeat([]int32{1 + r.Int32N(2)}, 2*side)}
	for u := range side {
		for v := side + max(0, u-reach); v <= side+min(side-1, u+reach); v++ {
			g.Edges = append(g.Edges, graph.Edge{U: int32(u), V: int32(v), W: math.Ceil(1e5 * (1 - math.Abs(at[u]-at[v])))})
		}
	}
	return g
}

func largerGraph(r *rand.Rand) Graph {
	switch r.IntN(4) {
	case 0:
		return band(r, 400+r.IntN(400), 1+r.IntN(4))
	case 1:
		g := randomGraph(r, 4, 1500, 5500) // a few vertices with heaps
		for v := range 4 {
			g.Capacity[v] = []int32{1, 7, 400, 2000}[r.IntN(4)]
		}
		return g
	case 2:
		return randomGraph(r, 80+r.IntN(20), 80+r.IntN(20), 7000)
	default:
		return randomGraph(r, 300+r.IntN(50), 300+r.IntN(50), 1200)
	}
}

func TestLargerGraphsAreProvenFromAnyStart(t *testing.T) {
	for seed := range 120 {
		r := graphtest.Rand(seed)
		g := largerGraph(r)
		result, err := Heaviest(t.Context(), g, 0)
		require.NoError(t, err)
		requireProven(t, g, result, seed)

		var start Start
		if seed%2 == 0 {
			start = Start{Held: result.Held, Price: result.Price}
			r.Shuffle(len(start.Held), func(i, j int) { start.Held[i], start.Held[j] = start.Held[j], start.Held[i] })
		}
		g = lowered(g, float64(r.IntN(2e5)))
		result, err = Largest(t.Context(), g, 0, start)
		require.NoError(t, err)
		requireProven(t, g, result, seed)
	}
}

func weightAndBound(g Graph, result Result) (weight, bound float64) {
	for i, e := range g.Edges {
		bound += max(0, e.W-result.Price[e.U]-result.Price[e.V])
		if result.Held[i] {
			weight += e.W
		}
	}
	for v, y := range result.Price {
		bound += y * float64(g.Capacity[v])
	}
	return weight, bound
}

func TestEpsilonIsKept(t *testing.T) {
	for seed := range 40 {
		g := largerGraph(graphtest.Rand(seed))
		result, err := Heaviest(t.Context(), g, 0.01)
		require.NoError(t, err)

		weight, bound := weightAndBound(g, result)
		require.GreaterOrEqual(t, weight, 0.99*bound, "seed %d", seed)
	}
}

// Distances on a grid of tenths tie but for rounding. Their sum is that of whole distances, in tenths.
func TestFractionsAreSolvedWithinRounding(t *testing.T) {
	for seed := range 10 {
		r := graphtest.Rand(seed)
		whole := randomGraph(r, 300+r.IntN(50), 300+r.IntN(50), 4000)
		tenths := Graph{Capacity: whole.Capacity}
		for i, e := range whole.Edges {
			from, to := float64(r.IntN(20)), float64(20+r.IntN(20))
			whole.Edges[i].W = to - from
			tenths.Edges = append(tenths.Edges, graph.Edge{U: e.U, V: e.V, W: to/10 - from/10})
		}
		exact, err := Heaviest(t.Context(), whole, 0)
		require.NoError(t, err)
		want := 0.0
		for _, e := range requireProven(t, whole, exact, seed) {
			want += e.W
		}

		result, err := Heaviest(t.Context(), tenths, 0)
		require.NoError(t, err)
		weight, bound := weightAndBound(tenths, result)
		require.InEpsilon(t, want/10, weight, 1e-13, "seed %d", seed)
		require.InEpsilon(t, want/10, bound, 2.5e-13, "seed %d", seed)
	}
}

// The only full matching of a path takes its lighter edges, which needs prices far above any weight.
func TestPricesMayOutgrowTheFirstGrid(t *testing.T) {
	const side = 3000
	g := Graph{Capacity: slices.Repeat([]int32{1}, 2*side)}
	for u := range int32(side) {
		g.Edges = append(g.Edges, graph.Edge{U: u, V: side + u, W: 0})
		if u > 0 {
			g.Edges = append(g.Edges, graph.Edge{U: u, V: side + u - 1, W: 1000})
		}
	}
	result, err := Largest(t.Context(), g, 0, Start{})
	require.NoError(t, err)
	require.Len(t, requireProven(t, g, result, 0), side)
}

func TestCancellationAtAnyMoment(t *testing.T) {
	g := band(graphtest.Rand(1), 1500, 3)
	for wait := time.Microsecond; wait < 20*time.Millisecond; wait += wait / 4 {
		ctx, cancel := context.WithTimeout(t.Context(), wait)
		result, err := Largest(ctx, g, 0, Start{})
		cancel()
		if err == nil {
			requireProven(t, g, result, 0)
		} else {
			require.ErrorIs(t, err, context.DeadlineExceeded)
		}
	}
}

func BenchmarkLargest(b *testing.B) {
	r := graphtest.Rand(1)
	for name, g := range map[string]Graph{"band": band(r, 20_000, 10), "random": randomGraph(r, 3000, 3000, 50_000)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, err := Largest(b.Context(), g, 0, Start{})
				require.NoError(b, err)
			}
		})
	}
}

package blossom

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
	"unsafe"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
)

// solveProven solves and checks the certificate, which proves the matching optimal.
func solveProven(t *testing.T, s *Solver, n int, edges []graph.Edge, start Start, seed int) graph.Matching {
	t.Helper()
	m, certificate, err := s.Solve(t.Context(), n, edges, start)
	require.NoError(t, err)
	graphtest.RequireValid(t, edges, m)
	graphtest.RequireProof(t, edges, certificate)
	graphtest.RequireClose(t, m.Total(), certificate.Bound(), seed)
	return m
}

func anyStart(r *rand.Rand, n int, edges []graph.Edge) Start {
	if r.IntN(2) == 0 || len(edges) == 0 {
		return Start{}
	}
	start := Start{Price: make([]float64, n), Mate: graphtest.RandomMatching(r, n, edges).Mate}
	for v := range n {
		start.Price[v] = r.Float64() * edges[r.IntN(len(edges))].W
	}
	return start
}

func TestSolveEqualsBruteForce(t *testing.T) {
	var reused Solver
	for seed := range 6000 {
		r := graphtest.Rand(seed)
		n, edges := graphtest.Small(r)
		m := solveProven(t, &reused, n, edges, anyStart(r, n, edges), seed)
		graphtest.RequireClose(t, graphtest.Best(n, edges), m.Total(), seed)
	}
}

func TestLargerGraphsAreProven(t *testing.T) {
	for seed := range 500 {
		r := graphtest.Rand(seed)
		n := 20 + r.IntN(300)
		edges := graphtest.Random(r, n, n*[]int{1, 2, 3, 6, 50}[r.IntN(5)], graphtest.Weights(r))
		solveProven(t, new(Solver), n, edges, anyStart(r, n, edges), seed)
	}
}

func TestIntegersBelowTwoToThe53AreExact(t *testing.T) {
	const big = 1 << 51
	edges := []graph.Edge{{U: 0, V: 1, W: big / 2}, {U: 1, V: 2, W: big}, {U: 2, V: 3, W: big/2 + 1}}
	require.Equal(t, float64(big+1), solveProven(t, new(Solver), 4, edges, Start{}, 0).Total())
}

func TestExtremeMagnitudes(t *testing.T) {
	for _, unit := range []float64{1e-306, 1e300} {
		edges := []graph.Edge{{U: 0, V: 1, W: 2 * unit}, {U: 1, V: 2, W: 3 * unit}, {U: 2, V: 3, W: 2 * unit}}
		require.Equal(t, 2, solveProven(t, new(Solver), 4, edges, Start{}, 0).Size())
	}
}

func TestDeepNesting(t *testing.T) {
	// Each pair of vertices closes a slightly lighter odd cycle around all earlier ones.
	const depth = 20000
	var edges []graph.Edge
	for i := range int32(depth) {
		w := float64(2*depth - i)
		edges = append(edges, graph.Edge{U: 2*i + 1, V: 2*i + 2, W: w}, graph.Edge{U: 2 * i, V: 2*i + 1, W: w}, graph.Edge{U: 2 * i, V: 2*i + 2, W: w})
	}
	require.Equal(t, depth, solveProven(t, new(Solver), 2*depth+1, edges, Start{}, 0).Size())
}

func TestSolveLargestEqualsBruteForceFromAnyBonus(t *testing.T) {
	for seed := range 4000 {
		r := graphtest.Rand(seed)
		n, edges := graphtest.Small(r)
		for i := range edges {
			edges[i].W = math.Ceil(min(edges[i].W, 1e6)) * []float64{1, -1, float64(r.IntN(3) - 1)}[seed%3]
		}
		found, err := SolveLargest(t.Context(), n, edges, float64(r.IntN(60)-20), Start{})
		require.NoError(t, err)

		graphtest.RequireValid(t, edges, found.Matching)
		best := graphtest.BestBySize(n, edges)
		size := len(best) - 1
		require.Equal(t, size, found.Matching.Size(), "seed %d", seed)
		require.Equal(t, best[size], found.Matching.Total(), "seed %d", seed)

		require.Equal(t, best[size], found.Weight.Bound()-found.Bonus*float64(size), "seed %d", seed)
		require.Equal(t, size, int(found.Size.Bound()), "seed %d", seed)
		weight, count := dual.NewCover(found.Weight), dual.NewCover(found.Size)
		for _, e := range edges {
			require.LessOrEqual(t, weight.Excess(e)+found.Bonus, 0.0, "seed %d", seed)
			require.LessOrEqual(t, count.Excess(graph.Edge{U: e.U, V: e.V, W: 1}), 0.0, "seed %d", seed)
		}
	}
}

// The only perfect matching of a path takes every other edge, which here needs prices far above any weight.
func TestSolveLargestOutgrowsItsFirstGrid(t *testing.T) {
	const n = 2000
	var edges []graph.Edge
	for v := range int32(n - 1) {
		edges = append(edges, graph.Edge{U: v, V: v + 1, W: 0.1 + float64(v%2)})
	}
	found, err := SolveLargest(t.Context(), n, edges, 0, Start{})
	require.NoError(t, err)
	require.Equal(t, n/2, found.Matching.Size())
}

// Edges between near ids make many blossoms, whose heaps outlast a batch.
func TestEnoughFreeVerticesForBatchesStillGiveTheOptimum(t *testing.T) {
	const n = 8 * fewestBatches * batchRoots
	for seed := range 24 {
		r := graphtest.Rand(seed)
		id := r.Perm(n)
		var edges []graph.Edge
		for range (2 + seed%4) * n {
			u := r.IntN(n)
			v := (u + 1 + r.IntN([]int{4, 12, n - 1}[seed%3])) % n
			edges = append(edges, graph.Edge{U: int32(id[u]), V: int32(id[v]), W: float64(1000 + r.IntN([]int{3, 300}[seed/12]))})
		}
		high := Start{Price: slices.Repeat([]float64{1e6}, n)}
		solveProven(t, new(Solver), n, core.Union(n, edges), []Start{{}, high}[seed%2], 0)
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	triangle := []graph.Edge{{U: 0, V: 1, W: 1}, {U: 1, V: 2, W: 1}, {U: 0, V: 2, W: 1}}
	_, _, err := Solve(ctx, 3, triangle, Start{})
	require.ErrorIs(t, err, context.Canceled)
}

// Wherever the context ends, the solver must stop without tripping over its unfinished work.
func TestCancellationAtAnyMoment(t *testing.T) {
	const n = 3000
	r := graphtest.Rand(1)
	edges := graphtest.Random(r, n, 4*n, func() float64 { return float64(100 + r.IntN(10)) })
	want, _, err := Solve(t.Context(), n, edges, Start{})
	require.NoError(t, err)

	for wait := time.Microsecond; wait < 20*time.Millisecond; wait += wait / 4 {
		ctx, cancel := context.WithTimeout(t.Context(), wait)
		m, _, err := Solve(ctx, n, edges, Start{})
		cancel()
		if err == nil {
			require.Equal(t, want.Total(), m.Total())
		} else {
			require.ErrorIs(t, err, context.DeadlineExceeded)
		}
	}
}

func TestGraphsBeyondTheCacheAreProven(t *testing.T) {
	const n = 2 * fewestToFetch
	var reused Solver
	for seed := range 6 {
		r := graphtest.Rand(seed)
		id, reach := r.Perm(n), []int{4, 12, n - 1}[seed%3]
		var edges []graph.Edge
		for range 2 * n {
			u := r.IntN(n)
			edges = append(edges, graph.Edge{U: int32(id[u]), V: int32(id[(u+1+r.IntN(reach))%n]), W: float64(1 + r.IntN(300))})
		}
		edges = core.Union(n, edges)

		solveProven(t, &reused, n, edges, anyStart(r, n, edges), seed)

		found, err := SolveLargest(t.Context(), n, edges, 0, Start{})
		require.NoError(t, err)
		graphtest.RequireValid(t, edges, found.Matching)
		require.Equal(t, found.Matching.Size(), int(found.Size.Bound()), "seed %d", seed)
		require.Equal(t, found.Matching.Total(), found.Weight.Bound()-found.Bonus*float64(found.Matching.Size()), "seed %d", seed)
		weight, count := dual.NewCover(found.Weight), dual.NewCover(found.Size)
		for _, e := range edges {
			require.True(t, weight.Excess(e)+found.Bonus <= 0 && count.Excess(graph.Edge{U: e.U, V: e.V, W: 1}) <= 0, "seed %d", seed)
		}
	}
}

func TestAVertexFillsOneLineOfTheCache(t *testing.T) {
	require.EqualValues(t, 64, unsafe.Sizeof(vertex{}))
}

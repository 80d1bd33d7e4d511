package stream

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
)

func edge(u, v int32, w float64) graph.Edge { return graph.Edge{U: u, V: v, W: w} }

func ExampleRandomOrder() {
	edges := []graph.Edge{{U: 1, V: 2, W: 5}, {U: 0, V: 1, W: 4.5}, {U: 2, V: 3, W: 4.5}}
	matcher := NewRandomOrder(Options{Edges: int64(len(edges))})
	for _, e := range edges {
		matcher.Feed(e)
	}
	result, err := matcher.Finish(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Matching.Total(), result.UpperBound)
	// Output: 9 9
}

// The paper's streaming figure, with the edges cd and gh marked. Its edge gh weighs nothing,
// so here it is left out.
func ExampleAugPaths_figure() {
	const a, b, c, d, e, f, g, h = 0, 1, 2, 3, 4, 5, 6, 7
	start := graph.NewMatching(8)
	for _, matched := range []graph.Edge{edge(a, b, 10), edge(c, d, 10), edge(e, f, 1)} {
		start.Add(matched)
	}
	paths := newAugPaths(start, Options{}, func(matched graph.Edge) bool { return matched.U == c })
	for _, next := range []graph.Edge{edge(a, d, 20), edge(a, c, 13), edge(c, f, 8), edge(e, g, 1), edge(e, h, 2), edge(f, h, 1)} {
		paths.Feed(next)
	}
	result, err := paths.Finish(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(start.Total(), result.Branches)
	for pair := range result.Matching.Edges() {
		fmt.Printf("%c%c %g\n", 'a'+pair.U, 'a'+pair.V, pair.W)
	}
	// Output:
	// 21 [{excess 22} {three-augmentations 28}]
	// ad 20
	// cf 8
}

func runRandomOrder(t *testing.T, o Options, edges []graph.Edge) Result {
	t.Helper()
	o.Edges = int64(len(edges))
	matcher := NewRandomOrder(o)
	for _, e := range edges {
		matcher.Feed(e)
	}
	result, err := matcher.Finish(t.Context())
	require.NoError(t, err)
	return requireSound(t, edges, result)
}

func runLocalRatio(t *testing.T, slack float64, edges []graph.Edge) Result {
	t.Helper()
	matcher := NewLocalRatio(slack)
	for _, e := range edges {
		matcher.Feed(e)
	}
	return requireSound(t, edges, matcher.Finish())
}

func requireSound(t *testing.T, edges []graph.Edge, result Result) Result {
	t.Helper()
	graphtest.RequireValid(t, edges, result.Matching)
	graphtest.RequireCovered(t, edges, result.Price)
	return result
}

func TestHalfTheOptimumInAnyOrder(t *testing.T) {
	for seed := range 2000 {
		r := graphtest.Rand(seed)
		n, edges := graphtest.Small(r)
		if seed%2 == 0 {
			slices.SortFunc(edges, func(a, b graph.Edge) int { return int(math.Copysign(1, a.W-b.W)) })
		}
		best := graphtest.Best(n, edges) * (1 - 1e-12)
		require.GreaterOrEqual(t, runLocalRatio(t, 0, edges).Matching.Total(), best/2/(1+DefaultSlack), "seed %d", seed)
		require.GreaterOrEqual(t, runRandomOrder(t, Options{Sample: r.Float64(), Seed: r.Uint64()}, edges).Matching.Total(), best/2, "seed %d", seed)
	}
}

// rising is a complete graph whose every edge outweighs all before it by a factor.
func rising(n int32, factor float64) (edges []graph.Edge) {
	for u := range n {
		for v := range u {
			edges = append(edges, edge(v, u, math.Exp(float64(len(edges))*math.Log(factor)-600)))
		}
	}
	return edges
}

func TestLocalRatioBoundsItsMemoryOnRisingWeights(t *testing.T) {
	const n = 100
	edges := rising(n, 1.2)
	result := runLocalRatio(t, 0.3, edges)
	require.LessOrEqual(t, result.Stored, n*NewLocalRatio(0.3).keep+1)
	require.Less(t, result.Stored, len(edges)/3)
	require.Greater(t, result.Matching.Total(), result.UpperBound/3)
}

func TestRandomOrderSurvivesASortedStream(t *testing.T) {
	const n, budget = 100, 1000
	for _, sample := range []float64{0.1, 0.9} {
		edges := rising(n, 1.1)
		sorted := runRandomOrder(t, Options{Budget: budget, Sample: sample}, edges)
		require.True(t, sorted.OverBudget)
		require.LessOrEqual(t, sorted.Stored, budget+20*n)
		require.Greater(t, sorted.Matching.Total(), sorted.UpperBound/2.5)

		graphtest.Rand(2).Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
		require.False(t, runRandomOrder(t, Options{Budget: budget, Sample: sample}, edges).OverBudget)
	}
}

func TestEachBranchCanWin(t *testing.T) {
	var paths []graph.Edge
	const count = 400 // a class large enough for the unweighted black box
	for i := range int32(count) {
		paths = slices.Insert(paths, 0, edge(4*i+1, 4*i+2, 10))
		paths = append(paths, edge(4*i, 4*i+1, 9), edge(4*i+2, 4*i+3, 9))
	}
	for _, c := range []struct {
		winner string
		sample float64
		edges  []graph.Edge
	}{
		{"residual", 0.01, []graph.Edge{edge(1, 2, 5), edge(0, 1, 4), edge(2, 3, 4)}},
		// The edge 0–1 is dropped from the first matching, but leaves its potential on 0.
		{excessBranch, 0.67, []graph.Edge{edge(0, 1, 4), edge(1, 2, 5), edge(0, 3, 3)}},
		{threeBranch, 1.0/3 + 1e-9, paths},
		{threeBranch, 1.0/3 + 1e-9, paths[count-20 : count+40]},
	} {
		result := runRandomOrder(t, Options{Sample: c.sample}, c.edges)
		for _, branch := range result.Branches {
			require.Equal(t, branch.Name == c.winner, branch.Weight == result.Matching.Total(), "%s: %v", c.winner, result.Branches)
		}
	}
}

// The filter's promise: whatever the unweighted black box finds, gains weight.
func TestAugPathsNeverLosesWeight(t *testing.T) {
	gains := 0
	for seed := range 300 {
		r := graphtest.Rand(seed)
		n := []int{30, 1500}[seed%10/9]
		edges := graphtest.Random(r, n, 4*n, graphtest.Weights(r))
		start := graphtest.RandomMatching(r, n, edges)
		paths := NewAugPaths(start, Options{Seed: uint64(seed), Beta: 1})
		for _, e := range edges {
			paths.Feed(e)
		}
		excess, three, err := paths.branches(t.Context())
		require.NoError(t, err)
		for _, m := range []graph.Matching{excess, three} {
			graphtest.RequireValid(t, edges, m)
			require.GreaterOrEqual(t, m.Total(), start.Total(), "seed %d", seed)
		}
		if three.Total() > start.Total() {
			gains++
		}
		result, err := paths.Finish(t.Context())
		require.NoError(t, err)
		requireSound(t, edges, result)
	}
	require.Greater(t, gains, 50)
}

// Wings of weight 7 lie in another class than their middle of weight 8. The listing would lose them.
func TestAnEdgeGoesToTheClassOfItsMiddle(t *testing.T) {
	start := graph.NewMatching(4)
	start.Add(edge(1, 2, 8))
	paths := newAugPaths(start, Options{}, func(graph.Edge) bool { return true })
	paths.Feed(edge(0, 1, 7))
	paths.Feed(edge(2, 3, 7))
	result, err := paths.Finish(t.Context())
	require.NoError(t, err)
	require.Equal(t, 14.0, result.Matching.Total())
}

func TestAHeavierRepeatSetsThePairsWeight(t *testing.T) {
	edges := []graph.Edge{edge(0, 1, 2), edge(1, 0, 3), edge(0, 1, 1)}
	require.Equal(t, 3.0, runLocalRatio(t, 0, edges).Matching.Total())
	for _, branch := range runRandomOrder(t, Options{Sample: 0.34}, edges).Branches {
		require.Equal(t, 3.0, branch.Weight, branch.Name)
	}
}

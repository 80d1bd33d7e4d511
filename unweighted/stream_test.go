package unweighted

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
)

// Lemma 3.1, with the planted paths fed last, after decoys that use up the support.
func TestThreeAugPathsMeetsTheLemma(t *testing.T) {
	for seed := range 200 {
		r := graphtest.Rand(seed)
		size := int32(50 + r.IntN(200))
		planted := 1 + r.Int32N(size)
		beta := float64(planted) / float64(size)
		var matching []Pair
		for i := range size {
			matching = append(matching, Pair{2 * i, 2*i + 1})
		}
		finder, fed := NewThreeAugPaths(matching, beta), map[Pair]bool{}
		feed := func(matched, free int32) {
			fed[Pair{matched, free}] = true
			finder.Feed(free, matched)
		}
		for range 10 * size {
			feed(r.Int32N(2*size), 2*size+r.Int32N(1+int32(seed%8)))
		}
		for v := range 2 * planted {
			feed(v, 2*size+v)
		}
		paths, used := finder.Finish(), map[int32]bool{}
		require.GreaterOrEqual(t, float64(len(paths)), beta*beta/32*float64(size), "seed %d", seed)
		require.LessOrEqual(t, finder.Stored(), 4*int(size))
		for _, p := range paths {
			require.True(t, fed[Pair{p[1], p[0]}] && fed[Pair{p[2], p[3]}] && p[1]^1 == p[2])
			for _, v := range p {
				require.False(t, used[v])
				used[v] = true
			}
		}
	}
}

func TestATriangleIsNoAugmentingPath(t *testing.T) {
	finder := NewThreeAugPaths([]Pair{{0, 1}}, 1)
	require.True(t, finder.Feed(0, 2) && finder.Feed(1, 2))
	require.False(t, finder.Feed(0, 2) || finder.Feed(2, 3) || finder.Feed(0, 1))
	require.Empty(t, finder.Finish())
}

func runRandomOrder(t *testing.T, o StreamOptions, edges []graph.Edge) StreamResult {
	t.Helper()
	o.Edges = int64(len(edges))
	matcher := NewRandomOrder(o)
	for _, e := range edges {
		matcher.Feed(e.U, e.V)
	}
	result, err := matcher.Finish(t.Context())
	require.NoError(t, err)
	graphtest.RequireValid(t, edges, result.Matching)
	graphtest.RequireCovered(t, edges, result.Price)
	return result
}

func unit(ends ...int32) (edges []graph.Edge) {
	for i := 0; i < len(ends); i += 2 {
		edges = append(edges, graph.Edge{U: ends[i], V: ends[i+1], W: 1})
	}
	return edges
}

func TestEachBranchCanWin(t *testing.T) {
	for winner, c := range map[string]struct {
		options StreamOptions
		edges   []graph.Edge
	}{
		"free-vertices":       {StreamOptions{Sample: 0.01}, unit(1, 2, 0, 1, 2, 3)},
		"three-augmentations": {StreamOptions{Sample: 0.34}, unit(1, 2, 0, 1, 2, 3)},
		// Within its budget, the first branch is never worse than greedy.
		"greedy": {StreamOptions{Sample: 0.01, Budget: 1}, unit(0, 1, 2, 3)},
	} {
		result := runRandomOrder(t, c.options, c.edges)
		for _, branch := range result.Branches {
			require.Equal(t, branch.Name == winner, branch.Weight == 2, "%s: %v", winner, result.Branches)
		}
		require.Equal(t, 2, result.Matching.Size())
		require.Equal(t, winner == "greedy", result.OverBudget)
	}
}

// Each left vertex of a half graph has one partner that greedy tends to lose to a dense part.
func TestRandomOrderBeatsTheTheoremOnAGraphHardForGreedy(t *testing.T) {
	const half = 150
	var edges []graph.Edge
	for i := range int32(half) {
		edges = append(edges, unit(i, 2*half+i, half+i, 3*half+i)...)
		for j := range int32(half) {
			edges = append(edges, unit(i, half+j)...)
		}
	}
	var greedy, best float64
	const runs = 10
	for seed := range runs {
		graphtest.Rand(seed).Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
		result := runRandomOrder(t, StreamOptions{}, edges)
		greedy, best = greedy+result.Branches[1].Weight/(2*half*runs), best+result.Matching.Total()/(2*half*runs)
	}
	require.Less(t, greedy, 0.53)
	require.Greater(t, best, max(0.506, greedy+0.1))
}

package unweighted

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/solver/blossom"
)

func randomBipartite(r *rand.Rand, side, degree int) Bipartite {
	g := Bipartite{Lefts: 1 + r.IntN(side), Rights: 1 + r.IntN(side)}
	for range r.IntN(degree*side + 1) {
		g.Edges = append(g.Edges, Edge{r.Int32N(int32(g.Lefts)), r.Int32N(int32(g.Rights))})
	}
	return g
}

// sizeAfter runs a matcher from a random matching, checks the outcome, and returns its size.
func sizeAfter(t *testing.T, r *rand.Rand, matcher Matcher, g Bipartite) int {
	t.Helper()
	mate, before := slices.Repeat([]int32{graph.Free}, g.Lefts), 0
	for _, e := range g.Edges {
		if r.IntN(3) == 0 && mate[e.Left] == graph.Free && !slices.Contains(mate, e.Right) {
			mate[e.Left], before = e.Right, before+1
		}
	}
	matcher.Match(g, mate)
	taken := map[int32]bool{}
	for left, right := range mate {
		if right != graph.Free {
			require.True(t, slices.Contains(g.Edges, Edge{int32(left), right}) && !taken[right])
			taken[right] = true
		}
	}
	require.GreaterOrEqual(t, len(taken), before)
	return len(taken)
}

func TestHopcroftKarpIsMaximum(t *testing.T) {
	var reused HopcroftKarp
	for seed := range 1500 {
		r := graphtest.Rand(seed)
		g := randomBipartite(r, []int{6, 60}[seed%2], 3)
		var edges []graph.Edge
		for _, e := range g.Edges {
			edges = append(edges, graph.Edge{U: e.Left, V: int32(g.Lefts) + e.Right, W: 1})
		}
		best, _, err := blossom.Solve(t.Context(), g.Lefts+g.Rights, edges, blossom.Start{})
		require.NoError(t, err)
		require.Equal(t, best.Size(), sizeAfter(t, r, &reused, g), "seed %d", seed)
	}
}

func TestBlackBoxesKeepTheirGuarantees(t *testing.T) {
	for name, box := range map[string]struct {
		matcher Matcher
		share   float64
	}{
		"coresets":       {Coresets{Parts: 4, Degree: 6, Seed: 1}, 2.0 / 3},
		"auction":        {Auction{}, 0.98},
		"coarse auction": {Auction{Delta: 0.3}, 0.7},
	} {
		for seed := range 200 {
			r := graphtest.Rand(seed)
			g := randomBipartite(r, 150, []int{2, 4, 30}[seed%3])
			best := sizeAfter(t, r, new(HopcroftKarp), g)
			require.GreaterOrEqual(t, float64(sizeAfter(t, r, box.matcher, g)), box.share*float64(best), "%s, seed %d", name, seed)
		}
	}
}

func TestCoresetMeetsBothDegreeConstraints(t *testing.T) {
	for seed := range 100 {
		r := graphtest.Rand(seed)
		g, degree := randomBipartite(r, 40, 40), 2+r.IntN(10)
		marked, left, right := Coreset(g, degree), make([]int, g.Lefts), make([]int, g.Rights)
		for i, e := range g.Edges {
			if marked[i] {
				left[e.Left]++
				right[e.Right]++
			}
		}
		for i, e := range g.Edges {
			sum := left[e.Left] + right[e.Right]
			require.True(t, marked[i] && sum <= degree || !marked[i] && sum >= degree-1, "seed %d", seed)
		}
	}
}

func TestAuctionCountsItsPasses(t *testing.T) {
	edges, reads := []Edge{{0, 0}, {0, 1}, {1, 0}}, 0
	mate := []int32{0, graph.Free}
	passes := Auction{}.Stream(2, func(yield func(Edge) bool) {
		reads++
		slices.Values(edges)(yield)
	}, mate)
	require.Equal(t, []int32{1, 0}, mate)
	require.Equal(t, reads, passes)
}

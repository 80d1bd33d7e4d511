package assign

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/scan"
	"example.com/augmatch/internal/solver/scan/scantest"
)

// randomProblem returns a problem of any kind, and its edges as a scan would see them.
func randomProblem(r *rand.Rand, side, count int) (Problem, []graph.Edge) {
	lefts, rights := side/2+1+r.IntN(side), side/2+1+r.IntN(side)
	p := Problem{Lefts: lefts, Capacity: graphtest.Capacities(r, lefts+rights), Largest: r.IntN(3) > 0}
	edges := graphtest.TwoSided(r, lefts, rights, count, graphtest.Gains(r))
	if r.IntN(3) == 0 {
		p = Problem{Capacity: slices.Repeat([]int32{1}, lefts+rights), Largest: p.Largest}
		edges = graphtest.Random(r, lefts+rights, count, graphtest.Gains(r))
	}
	return p, slices.DeleteFunc(core.Union(lefts+rights, edges), func(e graph.Edge) bool {
		return p.Capacity[e.U] == 0 || p.Capacity[e.V] == 0 || e.W <= 0 && !p.Largest
	})
}

func requireWithinCapacities(t *testing.T, p Problem, pairs []graph.Edge) {
	t.Helper()
	room := slices.Clone(p.Capacity)
	for _, e := range pairs {
		room[e.U]--
		room[e.V]--
	}
	require.GreaterOrEqual(t, slices.Min(room), int32(0))
}

func requireAsGood(t *testing.T, p Problem, want, got []graph.Edge, seed int) {
	t.Helper()
	requireWithinCapacities(t, p, got)
	if p.Largest {
		require.Len(t, got, len(want), "seed %d", seed)
	}
	short, _ := new(big.Float).Sub(graphtest.ExactTotal(want), graphtest.ExactTotal(got)).Float64()
	require.True(t, p.IsOptimal(got, short), "seed %d: %g short", seed, short)
}

func TestSolveEqualsBruteForceAndProvesIt(t *testing.T) {
	for seed := range 5000 {
		r := graphtest.Rand(seed)
		p, edges := randomProblem(r, 4, r.IntN(13))
		s, err := p.Solve(t.Context(), edges, Solution{})
		require.NoError(t, err)

		requireAsGood(t, p, graphtest.BestWithin(p.Capacity, edges, p.Largest), s.Pairs, seed)
		gap := p.Gap(s, scan.SumOf(p.Measure(s, edges).Excess))
		require.True(t, gap >= 0 && p.IsOptimal(s.Pairs, gap), "seed %d: a gap of %g", seed, gap)
	}
}

func TestWeightsOfEverySizeAtOnce(t *testing.T) {
	for seed := range 200 {
		r := graphtest.Rand(seed)
		p, edges := randomProblem(r, 4, 12)
		for i := range edges {
			edges[i].W = math.Copysign(math.Ldexp(float64(1+r.Int64N(1<<52)), 100*r.IntN(9)), edges[i].W)
		}
		s, err := p.Solve(t.Context(), edges, Solution{})
		require.NoError(t, err)
		requireAsGood(t, p, graphtest.BestWithin(p.Capacity, edges, p.Largest), s.Pairs, seed)
	}
}

func scanInShards(p Problem, s Solution, edges []graph.Edge, shards int, seed uint64) scan.Result {
	found := scantest.InShards(p.NewDual(s, seed), edges, shards)
	found.Offers = core.Union(len(p.Capacity), found.Offers)
	return found
}

func TestScansLeadToTheOptimumInAnyShards(t *testing.T) {
	rescans := 0
	for seed := range 60 {
		r := graphtest.Rand(seed)
		p, edges := randomProblem(r, 80, 6000)
		for i, e := range edges {
			if seed%2 == 0 && math.Abs(e.W) < hugeCost {
				edges[i].W = math.Copysign(float64((e.U+1)*(e.V+1)), e.W) // everyone prefers the same few
			}
		}
		want, err := p.Solve(t.Context(), edges, Solution{})
		require.NoError(t, err)

		var s Solution
		held := scanInShards(p, s, edges, 1, 0).Offers
		for pass, grew := uint64(1), true; grew; pass++ {
			s, err = p.Solve(t.Context(), held, s)
			require.NoError(t, err)

			found, inShards := scanInShards(p, s, edges, 1, pass), scanInShards(p, s, edges, 3, pass)
			require.Equal(t, found.Offers, inShards.Offers, "seed %d", seed)
			require.Equal(t, found.Augmenting, inShards.Augmenting, "seed %d", seed)
			require.Equal(t, p.Gap(s, scan.SumOf(found.Excess)), p.Gap(s, scan.SumOf(inShards.Excess)), "seed %d", seed)

			held, grew = p.Revise(held, s, found.Offers, pass < 10, pass)
			if !grew {
				require.Zero(t, found.Augmenting, "seed %d", seed)
				require.True(t, p.IsOptimal(s.Pairs, p.Gap(s, scan.SumOf(found.Excess))), "seed %d", seed)
			}
			rescans++
		}
		requireAsGood(t, p, want.Pairs, s.Pairs, seed)
	}
	require.Greater(t, rescans, 70)
}

func TestTheBudgetFollowsThePairsAndNotTheCapacities(t *testing.T) {
	const lefts, rights = 50_000, 50_000
	p := Problem{Lefts: lefts, Capacity: slices.Repeat([]int32{1}, lefts+rights)}
	plain := p.Budget()
	for v := range rights {
		p.Capacity[lefts+v] = 5000
	}
	require.Less(t, p.Budget(), 2*plain)
}
